import { toDisplayText } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { Index } from '../format/index-file/index-state';
import { describePaths } from '../format/path';
import type { Pathspec, PathspecItem } from '../format/patterns/pathspec';
import { updateIndex } from '../store/index-file';
import { flattenTree } from '../store/index-tree';
import { applyCheckout } from '../worktree/checkout';
import { planRestore, type RestoreRequest } from '../worktree/checkout-plans';
import { SparseCheckout } from '../worktree/sparse';
import { refreshIndex, unstagePaths } from '../worktree/staging';
import type { Worktree } from '../worktree/worktree';
import { assertHooksMayRun, notifyHook } from './hooks';

export function assertAllMatched(unmatched: readonly PathspecItem[]): void {
  if (unmatched.length === 0) return;
  const names = unmatched.map(({ original }) => `'${toDisplayText(original)}'`).join(', ');
  throw new PlaitError('bad-pathspec', `No file known to Git matches ${names}.`);
}

function assertSideExists(index: Index, { pathspec, conflicts, overlay }: RestoreRequest): void {
  if (!overlay || (conflicts !== 'ours' && conflicts !== 'theirs')) return;
  const paths = [...index.conflicts()]
    .filter(([path, stages]) => pathspec.matches(path) && !stages[conflicts === 'ours' ? 1 : 2])
    .map(([path]) => path);
  if (paths.length === 0) return;
  const message = `That side has no version of ${describePaths(paths)}. Remove the file to take its side.`;
  throw new PlaitError('not-found', message, { paths });
}

/** Overwrites working files from the index or a tree. Gives how many, and post-checkout's status. */
export function restoreFiles(worktree: Worktree, request: RestoreRequest) {
  const { repository } = worktree;
  assertHooksMayRun(worktree, ['post-checkout']);
  let count = 0;
  updateIndex(repository, (index) => {
    assertSideExists(index, request);
    const plan = planRestore(worktree, index, request);
    assertAllMatched(plan.unmatched);
    count = plan.writes.length + plan.removals.length;
    return applyCheckout(worktree, plan);
  });
  const head = repository.refs.head().id ?? repository.hash.nullId;
  return { count, hookStatus: notifyHook(worktree, 'post-checkout', { args: [head, head, '0'] }) };
}

/** Stages a tree's versions of the paths, and leaves the files alone. */
export function restoreStaged(
  worktree: Worktree,
  pathspec: Pathspec,
  source: ObjectId,
  { mustMatch = true } = {},
): void {
  const { objects } = worktree.repository;
  updateIndex(worktree.repository, (index) => {
    if (mustMatch) {
      const known = [
        ...index.matching(pathspec),
        ...flattenTree(objects, source, '', pathspec).entries,
      ];
      assertAllMatched(pathspec.unmatched(known.map(({ path }) => path)));
    }
    const sparse = SparseCheckout.of(worktree.repository);
    return refreshIndex(worktree, unstagePaths(objects, index, source, pathspec, sparse));
  });
}
