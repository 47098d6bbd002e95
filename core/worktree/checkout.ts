import type { ObjectId } from '../format/hash';
import { isSameVersion } from '../format/index-file/index-entry';
import type { Index, IndexEdits } from '../format/index-file/index-state';
import { isRegularFile, Mode } from '../format/tree';
import { updateIndex } from '../store/index-file';
import { repairCacheTree } from '../store/index-tree';
import { assertNoObstacles, type CheckoutPlan } from './checkout-planner';
import { planReset, planSwitch, type SwitchRequest } from './checkout-plans';
import type { Worktree } from './worktree';

const manyFiles = 200;
/** Generous sizes of what follows the files: the index, then refs, their logs and the step of undo. */
const roomNeeded = { perIndexEntry: 200, besides: 32 * 1024 };

/**
 * Changes the files as planned, or refuses with none changed. Call it under the index's lock, and
 * write the index that it gives.
 */
export function applyCheckout(worktree: Worktree, plan: CheckoutPlan): Index {
  assertNoObstacles(plan.obstacles);
  const { objects } = worktree.repository;
  const { index, removals, seen } = plan;
  objects.prefetch(plan.writes.filter(({ mode }) => mode !== Mode.submodule).map(({ id }) => id));
  const converter = worktree.converter(index, {
    from: 'checkout',
    index,
    removals: new Set(removals),
  });
  const isLarge = plan.writes.length > manyFiles;
  const writes = plan.writes.map(({ path, mode, id, replaces }) => ({
    path,
    mode,
    replaces: isLarge ? replaces : undefined,
    verbatimId: isLarge && isRegularFile(mode) && converter.isVerbatim(path) ? id : undefined,
    content() {
      const blob = objects.readBlob(id);
      return isRegularFile(mode) ? converter.toWorkingFile(path, blob) : blob;
    },
  }));
  const { throwIfCancelled } = worktree.options;
  const roomAfter = index.entries.length * roomNeeded.perIndexEntry + roomNeeded.besides;
  const stats = worktree.files.apply({ removals, writes, seen, roomAfter, throwIfCancelled });
  const edits: IndexEdits = new Map();
  plan.writes.forEach((file, at) => {
    const entry = index.get(file.path);
    if (entry && isSameVersion(entry, file)) edits.set(file.path, [{ ...entry, stat: stats[at] }]);
  });
  return index.edit(edits);
}

function checkOut(worktree: Worktree, planOf: (index: Index) => CheckoutPlan): Index {
  const { repository } = worktree;
  return updateIndex(repository, (index) =>
    repairCacheTree(repository.objects, applyCheckout(worktree, planOf(index))),
  );
}

/** Locks the index, and plans and makes a switch or a move to a merge's result. HEAD stays. */
export function switchTrees(worktree: Worktree, request: SwitchRequest): Index {
  return checkOut(worktree, (index) => planSwitch(worktree, index, request));
}

/** Locks the index, and forces it and the files to a tree. HEAD stays. */
export function resetToTree(worktree: Worktree, tree: ObjectId | null): Index {
  return checkOut(worktree, (index) => planReset(worktree, index, tree));
}
