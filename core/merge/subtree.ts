import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { isSameVersion } from '../format/index-file/index-entry';
import { Mode, type TreeEntry } from '../format/tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { Three } from './sides';
import { editTree } from './tree/edit';

/** A tree is either our folder `path`, or holds all of our tree in its own folder `path`. */
interface Fit {
  role: 'part' | 'whole';
  path: ByteString;
  likeness: number;
}

const guessDepth = 3;

/** Gives the base and their tree the shape of ours. With an empty `path`, the folder is guessed. */
export function alignTrees(
  objects: ObjectDatabase,
  trees: Three<ObjectId>,
  path: ByteString,
): Three<ObjectId> {
  const { ours } = trees;
  const theirFit = bestFit(objects, ours, trees.theirs, path);
  // An empty base resembles nothing, and must not make some other folder look newly added.
  const isEmpty = trees.base === objects.hash.emptyTree;
  const baseFit = isEmpty ? theirFit : bestFit(objects, ours, trees.base, path);
  return {
    base: reshape(objects, ours, trees.base, baseFit),
    ours,
    theirs: reshape(objects, ours, trees.theirs, theirFit),
  };
}

function reshape(objects: ObjectDatabase, ours: ObjectId, tree: ObjectId, fit?: Fit): ObjectId {
  if (!fit) return tree;
  if (fit.role === 'whole') return objects.entryAt(tree, fit.path)?.id ?? tree;
  const { emptyTree } = objects.hash;
  const folder = tree === emptyTree ? null : { mode: Mode.tree, id: tree };
  return editTree(objects, ours, [[fit.path, folder]]) ?? emptyTree;
}

/** Undefined when the tree is best left as it is. */
function bestFit(objects: ObjectDatabase, ours: ObjectId, tree: ObjectId, path: ByteString) {
  const fitsOf = (role: Fit['role'], outer: ObjectId, inner: ObjectId): Fit[] => {
    const entries = objects.readTree(inner);
    const folders = path === '' ? foldersIn(objects, outer) : folderAt(objects, outer, path);
    return folders.map(([at, id]) => ({
      role,
      path: at,
      likeness: likenessOf(objects.readTree(id), entries),
    }));
  };
  const fits = [...fitsOf('part', ours, tree), ...fitsOf('whole', tree, ours)];
  const [best]: (Fit | undefined)[] = fits.sort((a, b) => b.likeness - a.likeness);
  if (path !== '' && fits.length === 1) return best;
  const asItIs = likenessOf(objects.readTree(ours), objects.readTree(tree));
  return best && best.likeness > asItIs ? best : undefined;
}

type Folder = [path: ByteString, id: ObjectId];

function folderAt(objects: ObjectDatabase, tree: ObjectId, path: ByteString): Folder[] {
  const entry = objects.entryAt(tree, path);
  return entry?.mode === Mode.tree ? [[path, entry.id]] : [];
}

function foldersIn(objects: ObjectDatabase, tree: ObjectId, depth = guessDepth): Folder[] {
  if (depth === 0) return [];
  const folders = objects.readTree(tree).filter(({ mode }) => mode === Mode.tree);
  return folders.flatMap(({ name, id }): Folder[] => [
    [name, id],
    ...foldersIn(objects, id, depth - 1).map(([path, inner]): Folder => [`${name}/${path}`, inner]),
  ]);
}

/** From 0 to 1: the share of names that both have, where a changed entry counts half. */
function likenessOf(one: TreeEntry[], other: TreeEntry[]): number {
  const byName = new Map(one.map((entry) => [entry.name, entry]));
  const shared = other.filter(({ name }) => byName.has(name));
  const same = shared.filter((entry) => isSameVersion(entry, byName.get(entry.name)));
  return (shared.length + same.length) / Math.max(one.length + other.length, 1);
}
