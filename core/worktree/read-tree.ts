import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { Index } from '../format/index-state';
import { describePaths } from '../format/path';
import { flattenTree, writeTree } from '../store/index-tree';
import type { ObjectDatabase } from '../store/object-database';
import { assertNoObstacles } from './checkout-planner';
import { planSwitch } from './checkout-plans';
import { applyCheckout } from './checkout';
import type { Worktree } from './worktree';

/** The index with a tree's files added under a folder, where none of them may be yet. */
export function withTreeAt(
  objects: ObjectDatabase,
  index: Index,
  tree: ObjectId,
  folder: ByteString,
) {
  const { entries } = flattenTree(objects, tree, folder.replace(/([^/])$/, '$1/'));
  const paths = entries
    .map(({ path }) => path)
    .filter((path) => index.has(path) || index.collisionsWith(path).length > 0);
  if (paths.length === 0) return index.add(entries);
  const message = `The index already has ${describePaths(paths)}. Choose another folder.`;
  throw new PlaitError('already-exists', message, { paths });
}

/**
 * Moves the index to the last of one or two trees, refusing to strand a changed file. One tree is
 * reached from whatever the index holds. Files follow only with `updatesFiles`.
 */
export function mergeTreesIntoIndex(
  worktree: Worktree,
  index: Index,
  trees: ObjectId[],
  updatesFiles: boolean,
): Index {
  const [from, to] =
    trees.length === 1 ? [writeTree(worktree.repository.objects, index).id, trees[0]] : trees;
  const plan = planSwitch(worktree, index, { from, to });
  if (updatesFiles) return applyCheckout(worktree, plan);
  assertNoObstacles(plan.obstacles.filter(({ reason }) => reason !== 'untracked'));
  return plan.index;
}
