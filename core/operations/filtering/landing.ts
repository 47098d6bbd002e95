import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isSameVersion } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { plainRefName } from '../../store/refs/ref-names';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { listWorktrees, worktreesUsingBranch } from '../../store/worktrees';
import { applyCheckout } from '../../worktree/checkout';
import { planSwitch } from '../../worktree/checkout-plans';
import type { Worktree } from '../../worktree/worktree';
import { moveWithIndex } from '../move-head';
import type { RefMove } from './ref-moves';

interface TreeChange {
  from: ObjectId;
  to: ObjectId;
}

/** Refuses moves that would leave a worktree behind. Gives what this one has to follow, if anything. */
export function checkMoves(
  repository: Repository,
  moves: readonly RefMove[],
  treeOf: (commit: ObjectId) => ObjectId,
): TreeChange | null {
  const current = repository.refs.currentBranch() ?? 'HEAD';
  const hasOthers = listWorktrees(repository).length > 1;
  let change: TreeChange | null = null;
  for (const { name, from, to } of moves) {
    if (from === null || (name !== current && !name.startsWith('refs/heads/'))) continue;
    const shown = toDisplayText(plainRefName(name));
    const trees = to === null ? null : { from: treeOf(from), to: treeOf(to) };
    const keepsFiles = trees !== null && trees.from === trees.to;
    const other = (hasOthers ? worktreesUsingBranch(repository, name) : []).find(
      ({ isCurrent, head }) => !isCurrent && (!keepsFiles || head.branch !== name),
    );
    if (other) {
      const message = `${shown} is in use in the worktree ${other.path}, whose files would not follow. Leave that branch out, or detach that worktree first.`;
      throw new PlaitError('in-use', message);
    }
    if (name !== current) continue;
    if (!trees) {
      const message = `No commit of ${shown}, where you are, would be left. Remove less, or switch to another branch first.`;
      throw new PlaitError('bad-argument', message);
    }
    if (!keepsFiles && repository.workTree !== null) change = trees;
  }
  return change;
}

/** A staged change to one of the files stays staged. */
function untrack({ objects }: Repository, index: Index, { from, to }: TreeChange): Index {
  const gone = diffTrees(objects, from, to).map(({ before }) => before);
  return index.remove(
    gone.filter((file) => isSameVersion(index.get(file.path), file)).map(({ path }) => path),
  );
}

/**
 * Moves all refs or none. The files follow `change`, and local changes come along or refuse it.
 * `keepsFiles` is for a change that only removes: no file is touched, and those become untracked.
 */
export function land(
  repository: Repository,
  scope: { readonly worktree: Worktree },
  updates: readonly RefUpdate[],
  change: TreeChange | null,
  keepsFiles = false,
): void {
  if (!change) return updateRefs(repository, updates);
  const { worktree } = scope;
  moveWithIndex(repository, updates, (index) =>
    keepsFiles
      ? untrack(repository, index, change)
      : applyCheckout(worktree, planSwitch(worktree, index, change)),
  );
}
