import type { ByteString } from '../bytes';
import type { ObjectId } from '../hash';

/** A line of FETCH_HEAD. */
export interface FetchedHead {
  id: ObjectId;
  isForMerge: boolean;
  /** As the remote names it: `HEAD`, or a full name. */
  name: ByteString;
  /** Where it came from; `.` is this repository. */
  source: ByteString;
}

const kinds = [
  ['refs/heads/', 'branch '],
  ['refs/tags/', 'tag '],
  ['refs/remotes/', 'remote-tracking branch '],
  ['', ''],
];

/** A URL as FETCH_HEAD and merge messages give it. */
export function sourceName(url: ByteString): ByteString {
  return url.replace(/(?<=.)\/+$/, '').replace(/(?<=..)\.git$/, '');
}

export function formatFetchHead(heads: FetchedHead[]): ByteString {
  const lines = heads.map(({ id, isForMerge, name, source }) => {
    const [prefix, word] = kinds.find(([start]) => name.startsWith(start))!;
    const what = name === 'HEAD' ? '' : `${word}'${name.slice(prefix.length)}' of `;
    return `${id}\t${isForMerge ? '' : 'not-for-merge'}\t${what}${source}\n`;
  });
  return lines.join('');
}

/** Passes over lines that it does not understand. */
export function parseFetchHead(text: ByteString): FetchedHead[] {
  const lines = text.matchAll(/^([0-9a-f]+)\t(not-for-merge)?\t(?:([a-z -]*)'(\S+)' of )?(.*)$/gm);
  return [...lines].map(([, id, mark, word, short, source]) => {
    const prefix = kinds.find((kind) => kind[1] === word)?.[0] ?? '';
    return { id, isForMerge: !mark, name: short ? prefix + short : 'HEAD', source };
  });
}
