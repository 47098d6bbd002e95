import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { maxTreeDepth, Mode, objectTypeOfMode, type TreeEntry } from '../format/tree';
import type { ObjectDatabase } from './object-database';

export interface TreeListingOptions {
  /** Literal, from the top. With a final slash, what is in the folder; the empty path is the top. */
  paths: ByteString[];
  recursive?: boolean;
  /** Also list the folders that are entered. */
  showTrees?: boolean;
}

function isSelected(path: ByteString, mode: number, wanted: ByteString): boolean {
  if (wanted === '' || wanted === path) return true;
  if (wanted === `${path}/`) return objectTypeOfMode(mode) !== 'blob';
  return path.startsWith(wanted.endsWith('/') ? wanted : `${wanted}/`);
}

/** The entries that `git ls-tree` lists, each named by its path from the top. */
export function* listTree(
  objects: ObjectDatabase,
  tree: ObjectId,
  { paths, recursive, showTrees }: TreeListingOptions,
): Generator<TreeEntry> {
  const open = [{ folder: '', entries: objects.readTree(tree).reverse() }];
  while (open.length > 0) {
    const { folder, entries } = open[open.length - 1];
    const entry = entries.pop();
    if (!entry) {
      open.pop();
      continue;
    }
    const path = folder + entry.name;
    const isTree = entry.mode === Mode.tree;
    const isOnTheWay = isTree && paths.some((wanted) => wanted.startsWith(`${path}/`));
    if (!isOnTheWay && !paths.some((wanted) => isSelected(path, entry.mode, wanted))) continue;
    const enters = isOnTheWay || (isTree && recursive);
    if (!enters || showTrees) yield { ...entry, name: path };
    if (!enters) continue;
    if (open.length > maxTreeDepth) {
      throw new PlaitError('limit-exceeded', `Tree ${tree} is over ${maxTreeDepth} folders deep.`);
    }
    open.push({ folder: `${path}/`, entries: objects.readTree(entry.id).reverse() });
  }
}
