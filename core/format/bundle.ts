import { toBuffer, toDisplayText, type ByteString } from './bytes';
import { isObjectId, sha1, sha256, type HashAlgorithm, type ObjectId } from './hash';
import { MalformedData } from './malformed-data';

/** What comes before a bundle's pack, as in Git's `gitformat-bundle`. */
export interface BundleHeader {
  hash: HashAlgorithm;
  /** What the pack leaves out, as a partial clone's would. */
  filter: ByteString | null;
  /** Commits that the pack builds on and does not hold. */
  prerequisites: { id: ObjectId; comment: ByteString }[];
  refs: { name: ByteString; id: ObjectId }[];
}

export const bundleSignature = /^# v([23]) git bundle\n/;

/** The version is the lowest that can say it all, unless one is given. */
export function formatBundleHeader(header: BundleHeader, version?: 2 | 3): Buffer {
  const { hash, filter, prerequisites, refs } = header;
  const hasCapabilities = version === 3 || hash !== sha1 || filter !== null;
  const lines = [
    `# v${hasCapabilities ? 3 : 2} git bundle`,
    ...(hasCapabilities ? [`@object-format=${hash.name}`] : []),
    ...(filter === null ? [] : [`@filter=${filter}`]),
    ...prerequisites.map(({ id, comment }) => `-${id} ${comment}`),
    ...refs.map(({ name, id }) => `${id} ${name}`),
  ];
  return toBuffer(`${lines.join('\n')}\n\n`);
}

/** `text` runs up to the blank line that ends the header. */
export function parseBundleHeader(text: ByteString): BundleHeader {
  const version = bundleSignature.exec(text)?.[1];
  if (!version) throw new MalformedData('it does not start as a bundle does');
  const header: BundleHeader = { hash: sha1, filter: null, prerequisites: [], refs: [] };
  for (const line of text.split('\n').slice(1, -1)) {
    const shown = JSON.stringify(toDisplayText(line.slice(0, 100)));
    const mayBeCapability =
      version === '3' && header.refs.length + header.prerequisites.length === 0;
    if (mayBeCapability && line.startsWith('@')) {
      const hash = [sha1, sha256].find(({ name }) => line === `@object-format=${name}`);
      if (hash) header.hash = hash;
      else if (line.startsWith('@filter=')) header.filter = line.slice('@filter='.length);
      else throw new MalformedData(`it needs ${shown}, which Plait does not know`);
      continue;
    }
    const [, dash, id = '', rest = ''] = /^(-?)(\w+)(?: (.*))?$/s.exec(line) ?? [];
    if (!isObjectId(id, header.hash) || (!dash && rest === '')) {
      throw new MalformedData(`its header holds the line ${shown}`);
    }
    if (dash) header.prerequisites.push({ id, comment: rest });
    else header.refs.push({ name: rest, id });
  }
  return header;
}
