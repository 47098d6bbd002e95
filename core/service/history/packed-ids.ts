import type { CommitTable } from '../../history/table/commit-table';

/** Many commits as one string, so that every commit of a long history can travel in a message. */
export function packIds({ columns: { ids, idLength } }: CommitTable, commits: number[]): string {
  const packed = Buffer.allocUnsafe(commits.length * idLength);
  for (let nth = 0, at = 0; nth < commits.length; nth++) {
    for (let byte = 0; byte < idLength; byte++) packed[at++] = ids[commits[nth] * idLength + byte];
  }
  return packed.toString('base64');
}

/** As rows of this table, in which those that it has not met are added. */
export function unpackIds({ columns }: CommitTable, packs: readonly string[]): number[] {
  const commits: number[] = [];
  for (const pack of packs) {
    const ids = Buffer.from(pack, 'base64');
    for (let at = 0; at + columns.idLength <= ids.length; at += columns.idLength) {
      commits.push(columns.intern(ids, at));
    }
  }
  return commits;
}
