import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Mode, objectTypeOfMode, type TreeEntry } from '../../format/tree';
import { assertTreeWithinLimits, countTreeEntries } from '../index-tree';
import type { ObjectDatabase } from './object-database';

interface TreeListingOptions {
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
  const counts = new Map<ObjectId, number>();
  if (recursive && paths.includes('')) countTreeEntries(objects, tree, counts);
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
    const isListedWhole = recursive && paths.some((wanted) => isSelected(path, entry.mode, wanted));
    const count = isListedWhole ? countTreeEntries(objects, entry.id, counts) : 0;
    assertTreeWithinLimits(tree, open.length, count);
    open.push({ folder: `${path}/`, entries: objects.readTree(entry.id).reverse() });
  }
}
