import type { ObjectId } from '../format/hash';
import { literalPathspec } from '../format/patterns/pathspec';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { FileChange, FileVersion } from './change';
import { diffTreesWithRenames, type TreeRenameOptions } from './renames';
import { diffTrees } from './tree-diff';

/** A file of a merge that is as in none of its parents. */
export interface CombinedChange {
  result: FileVersion;
  /** The change from each parent. */
  fromParents: FileChange[];
}

export interface CombinedChanges {
  changes: CombinedChange[];
  /** Everything that differs from the first parent, which is what a merge's statistics count. */
  fromFirstParent: FileChange[];
}

export function combineTrees(
  objects: ObjectDatabase,
  parentTrees: ObjectId[],
  tree: ObjectId,
  options: TreeRenameOptions = {},
): CombinedChanges {
  const fromFirstParent = diffTreesWithRenames(objects, parentTrees[0], tree, options).changes;
  let changes = fromFirstParent.map((change) => ({ result: change.after, fromParents: [change] }));
  for (const parent of parentTrees.slice(1)) {
    if (changes.length === 0) break;
    const found = changesAmong(changes, objects, parent, tree, options);
    const byPath = new Map(found.map((change) => [change.after.path, change]));
    changes = changes.flatMap(({ result, fromParents }) => {
      const change = byPath.get(result.path);
      return change ? [{ result, fromParents: [...fromParents, change] }] : [];
    });
  }
  if (!options.renames) for (const it of changes) it.fromParents = it.fromParents.map(withoutType);
  return { changes, fromFirstParent };
}

/** In a merge, Git tells a change of type from an edit only when it looks for renames. */
function withoutType(change: FileChange): FileChange {
  return change.status === 'T' ? { ...change, status: 'M' } : change;
}

/** A side branch may be far behind, so it is compared whole only where a rename could be involved. */
function changesAmong(
  wanted: CombinedChange[],
  objects: ObjectDatabase,
  parent: ObjectId,
  tree: ObjectId,
  options: TreeRenameOptions,
): FileChange[] {
  const paths = new Set(wanted.map(({ result }) => result.path));
  const pathspec = literalPathspec([...paths]);
  const changes = diffTrees(objects, parent, tree, { ...options, pathspec });
  const mayHaveMoved = changes.some(({ status }) => status === 'A' || status === 'D');
  if (!options.renames || !mayHaveMoved) return changes;
  return diffTreesWithRenames(objects, parent, tree, options).changes;
}
