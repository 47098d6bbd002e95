import { diffTrees } from '../diff/tree-diff';
import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { indexEntry, type StoredFile } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { describePaths } from '../format/path';
import { Mode } from '../format/tree';
import { flattenTree, writeTree } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import { applyCheckout } from './checkout';
import {
  assertNoObstacles,
  CheckoutPlanner,
  type CheckoutPlan,
  type Target,
} from './checkout-planner';
import { planSwitch } from './checkout-plans';
import { switchVerdict } from './checkout-rules';
import { Inspector } from './inspector';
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

/** What moving from one tree to another makes of the index, whatever the files hold. */
export function twoWayTargets(
  objects: ObjectDatabase,
  index: Index,
  [from, to]: ObjectId[],
): Target[] {
  const orNull = (file: StoredFile) => (file.mode === Mode.absent ? null : file);
  return diffTrees(objects, index.entries.length > 0 ? from : null, to).flatMap(
    ({ before, after }) => {
      const { path } = after;
      const file = orNull(after);
      const verdict = switchVerdict(index.entriesAt(path), orNull(before), file);
      if (verdict === 'refuse') assertNoObstacles([{ path, reason: 'staged' }]);
      return verdict === 'take'
        ? { path, file, entries: file ? [indexEntry(path, file)] : [] }
        : [];
    },
  );
}

/** A file that gets stages must be unchanged, since a merge program is about to write over it. */
export function planTargets(
  worktree: Worktree,
  index: Index,
  targets: Target[],
  isForced: boolean,
): CheckoutPlan {
  const inspector = new Inspector(worktree, index);
  const planner = new CheckoutPlanner(inspector, isForced);
  for (const { path, file } of targets) {
    const entry = file === 'untouched' && !isForced && index.get(path);
    const stats = entry && inspector.disk.stat(path);
    if (entry && stats && !inspector.matches(entry, stats)) planner.refuse(path, 'modified');
  }
  return planner.plan(targets);
}

/** Gives the planned index, refusing to strand a changed file. */
export function landPlan(
  worktree: Worktree,
  plan: CheckoutPlan,
  { updatesFiles, checksUntracked }: { updatesFiles: boolean; checksUntracked: boolean },
): Index {
  if (updatesFiles) return applyCheckout(worktree, plan);
  assertNoObstacles(
    plan.obstacles.filter(({ reason }) => checksUntracked || reason !== 'untracked'),
  );
  return plan.index;
}

/** Moves the index to the last of one or two trees. One tree is reached from whatever the index holds. */
export function mergeTreesIntoIndex(
  worktree: Worktree,
  index: Index,
  trees: ObjectId[],
  updatesFiles: boolean,
  checksUntracked = updatesFiles,
): Index {
  const [from, to] =
    trees.length === 1 ? [writeTree(worktree.repository.objects, index).id, trees[0]] : trees;
  return landPlan(worktree, planSwitch(worktree, index, { from, to }), {
    updatesFiles,
    checksUntracked,
  });
}
