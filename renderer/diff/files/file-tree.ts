import type { ChangedFile } from '../../../core/service/contract/diff';
import { decodeName } from '../../../core/service/model/text';

export type FileRow =
  /** `file` is a place in the list of files. */
  | { file: number; depth: number; name: string }
  /** `folder` is its whole path, with the final slash. */
  | { folder: string; depth: number; name: string; isOpen: boolean; fileCount: number };

/** The files whose path, old or new, holds every word of the filter. */
export function filterFiles(files: readonly ChangedFile[], filter: string): number[] {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const passes = ({ path, oldPath = '' }: ChangedFile) => {
    const text = `${decodeName(path)}\n${decodeName(oldPath)}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const listed: number[] = [];
  files.forEach((file, index) => (words.length === 0 || passes(file)) && listed.push(index));
  return listed;
}

/**
 * Folders stay in Git's order among the files, so that the tree reads down as the diff does. A
 * folder that holds only another shares its row.
 */
export function treeRows(
  files: readonly ChangedFile[],
  listed: readonly number[],
  isClosed: (folder: string) => boolean,
): FileRow[] {
  const rows: FileRow[] = [];
  const pathAt = (place: number) => files[listed[place]].path;
  const addRows = (start: number, end: number, prefixLength: number, depth: number) => {
    for (let first = start, next; first < end; first = next) {
      const path = pathAt(first);
      const top = path.slice(0, path.indexOf('/', prefixLength) + 1);
      next = first + 1;
      if (top === '') {
        rows.push({ file: listed[first], depth, name: path.slice(prefixLength) });
        continue;
      }
      while (next < end && pathAt(next).startsWith(top)) next++;
      const folder = commonFolder(path, pathAt(next - 1));
      const isOpen = !isClosed(folder);
      rows.push({
        folder,
        depth,
        name: folder.slice(prefixLength, -1),
        isOpen,
        fileCount: next - first,
      });
      if (isOpen) addRows(first, next, folder.length, depth + 1);
    }
  };
  addRows(0, listed.length, 0, 0);
  return rows;
}

function commonFolder(first: string, last: string): string {
  let length = 0;
  while (length < first.length && first[length] === last[length]) length++;
  return first.slice(0, first.lastIndexOf('/', length - 1) + 1);
}

/** Each with its final slash. */
export function foldersAbove(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1));
}
