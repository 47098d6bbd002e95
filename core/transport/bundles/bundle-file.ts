import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { bundleSignature, parseBundleHeader, type BundleHeader } from '../../format/bundle';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { MalformedData } from '../../format/malformed-data';
import { isConnected } from '../../history/objects/connectivity';
import { unlessAbsent } from '../../store/disk/files';
import type { PackJob } from '../../store/packing/job';
import { chunksOfFile } from '../../store/packing/pack-input';
import type { Repository } from '../../store/repository';
import type { ChunkSource } from '../packet-reader';
import { receivePack } from '../packs/incoming';

export interface Bundle extends BundleHeader {
  path: string;
  packStart: number;
}

const maxHeaderLength = 256 << 20;

export function isBundleFile(path: string): boolean {
  if (!unlessAbsent(() => statSync(path))?.isFile()) return false;
  return bundleSignature.test(chunksOfFile(path, 0, 32)()?.toString('latin1') ?? '');
}

export function openBundle(path: string): Bundle {
  if (!unlessAbsent(() => statSync(path))) {
    throw new PlaitError('not-found', `There is no file ${path}. Check the path.`, { path });
  }
  try {
    if (!isBundleFile(path)) throw new MalformedData('it does not start as a bundle does');
    const chunks = chunksOfFile(path, 0, maxHeaderLength);
    let text = '';
    for (let chunk = chunks(); chunk; chunk = chunks()) {
      const searched = text.length - 1;
      text += chunk.toString('latin1');
      const end = text.indexOf('\n\n', searched);
      if (end >= 0)
        return { ...parseBundleHeader(text.slice(0, end + 1)), path, packStart: end + 2 };
    }
    throw new MalformedData('it is cut short');
  } catch (error) {
    throw error instanceof MalformedData ? unreadable(path, error.message) : error;
  }
}

function unreadable(path: string, reason: string): PlaitError {
  const message = `${path} cannot be read as a bundle: ${reason}. Get another copy of it.`;
  return new PlaitError('corrupt-file', message, { path });
}

export function bundlePack({ path, packStart }: Bundle): ChunkSource {
  return chunksOfFile(path, packStart);
}

/** Throws unless the repository has all that the bundle builds on. */
export function verifyBundle(repository: Repository, { path, hash, prerequisites }: Bundle): void {
  if (hash !== repository.hash) {
    throw new PlaitError(
      'unsupported-repository',
      `${path} has ${hash.name} ids and this repository has ${repository.hash.name} ids. Clone the bundle instead.`,
    );
  }
  if (
    isConnected(
      repository,
      prerequisites.map(({ id }) => id),
    )
  )
    return;
  const lacking = prerequisites.filter(({ id }) => !isConnected(repository, [id]));
  const lines = lacking.map(
    ({ id, comment }) => `\n${id} ${toDisplayText(comment).replace(/[\x00-\x1f\x7f-\x9f]/g, '?')}`,
  );
  throw new PlaitError(
    'missing-object',
    `${path} builds on commits that this repository lacks. Fetch them first:${lines.join('')}`,
    { ids: lacking.map(({ id }) => id) },
  );
}

/** Finds a file that was cut short or damaged on its way, without unpacking it. */
export function verifyBundleChecksum({ path, hash, packStart }: Bundle): void {
  const end = Math.max(packStart, statSync(path).size - hash.byteLength);
  const digest = createHash(hash.name);
  const chunks = chunksOfFile(path, packStart, end);
  for (let chunk = chunks(); chunk; chunk = chunks()) digest.update(chunk);
  if (chunksOfFile(path, end)()?.equals(digest.digest())) return;
  throw unreadable(path, 'its checksum is wrong, so it is cut short or damaged');
}

/** Stores the bundle's objects. No ref is made. */
export function unbundle(repository: Repository, bundle: Bundle, job: PackJob = {}): void {
  verifyBundle(repository, bundle);
  const promisor = bundle.filter === null ? undefined : 'from-bundle\n';
  const incoming = receivePack(repository, bundlePack(bundle), { ...job, promisor });
  try {
    incoming.checkConnected(
      bundle.refs.map(({ id }) => id),
      job,
    );
    incoming.accept();
  } finally {
    incoming.close();
  }
}
