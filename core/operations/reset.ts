import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { Index } from '../format/index-file/index-state';
import { everyPath } from '../format/patterns/pathspec';
import { environmentBytes } from '../store/environment';
import { readIndex } from '../store/index-file';
import { updateRefs, type RefUpdate } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import { applyCheckout } from '../worktree/checkout';
import { planReset, planSwitch } from '../worktree/checkout-plans';
import { Inspector } from '../worktree/inspector';
import { mergeTreesIntoIndex } from '../worktree/read-tree';
import { SparseCheckout } from '../worktree/sparse';
import { entryFromFile, refreshIndex, unstagePaths } from '../worktree/staging';
import { headTreeOf } from '../worktree/working-changes';
import type { Worktree } from '../worktree/worktree';
import { clearMergeState } from './ended-state';
import { operationsInProgress } from './in-progress';
import { moveWithIndex } from './move-head';

export type ResetMode = 'soft' | 'mixed' | 'hard' | 'merge' | 'keep';

interface ResetTarget {
  /** HEAD by default. */
  commit?: ObjectId;
  /** What the reflog calls the commit; its id by default. */
  label?: ByteString;
}

/** The moves of ORIG_HEAD and HEAD that record a reset. */
export function resetUpdates({ refs, env }: Repository, target: ResetTarget = {}): RefUpdate[] {
  const from = refs.head().id;
  const to = target.commit ?? from;
  if (to === null) return [];
  const action = environmentBytes(env, 'GIT_REFLOG_ACTION');
  const label = target.label ?? target.commit ?? 'HEAD';
  const message = action ? `${action}: updating HEAD` : `reset: moving to ${label}`;
  return [
    { name: 'ORIG_HEAD', to: from, noDeref: true },
    { name: 'HEAD', from, to, message },
  ];
}

function assertNotMerging(repository: Repository, mode: ResetMode): void {
  const isMerging = operationsInProgress(repository).some(({ kind }) => kind === 'merge');
  if (!isMerging && readIndex(repository).conflicts().size === 0) return;
  const message = `A ${mode} reset cannot be made in the middle of a merge. Finish or abort the merge first.`;
  throw new PlaitError('operation-in-progress', message, { kind: 'merge' });
}

/** Conflicted files count as staged just as they are, so that they may be overwritten. */
export function withConflictsAsFiles(worktree: Worktree, index: Index): Index {
  const inspector = new Inspector(worktree, index);
  const paths = [...index.conflicts().keys()];
  return index.remove(paths).add(paths.flatMap((path) => entryFromFile(inspector, path) ?? []));
}

function resetIndex(worktree: Worktree, index: Index, mode: ResetMode, tree: ObjectId): Index {
  const { repository } = worktree;
  if (mode === 'hard') return applyCheckout(worktree, planReset(worktree, index, tree));
  if (mode === 'merge') {
    return mergeTreesIntoIndex(worktree, withConflictsAsFiles(worktree, index), [tree], true);
  }
  const kept =
    mode === 'keep'
      ? applyCheckout(
          worktree,
          planSwitch(worktree, index, { from: headTreeOf(repository), to: tree }),
        )
      : index;
  const unstaged = unstagePaths(
    repository.objects,
    kept,
    tree,
    everyPath,
    SparseCheckout.of(repository),
  );
  return refreshIndex(worktree, unstaged.withDetails({ resolveUndo: new Map() }));
}

/** Moves only HEAD, so it needs no working tree. */
export function resetSoftly(repository: Repository, target: ResetTarget = {}): void {
  assertNotMerging(repository, 'soft');
  updateRefs(repository, resetUpdates(repository, target));
  clearMergeState(repository);
}

/** As `git reset --<mode>`. It ends a merge, pick or revert under way. */
export function reset(worktree: Worktree, mode: ResetMode, target: ResetTarget = {}): void {
  const { repository } = worktree;
  if (mode === 'soft') return resetSoftly(repository, target);
  if (mode === 'keep') assertNotMerging(repository, mode);
  const { objects, refs, hash } = repository;
  const tree = objects.peelTo(target.commit ?? refs.head().id ?? hash.emptyTree, 'tree');
  moveWithIndex(repository, resetUpdates(repository, target), (index) =>
    resetIndex(worktree, index, mode, tree),
  );
  clearMergeState(repository);
}
