import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { environmentBytes } from '../store/environment';
import { plainRefName } from '../store/refs/ref-names';
import type { Head } from '../store/refs/ref-store';
import { updateRefs, type RefUpdate } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import type { RemoteBranch } from '../store/upstream';
import { applyCheckout } from '../worktree/checkout';
import { planReset, planSwitch } from '../worktree/checkout-plans';
import type { Worktree } from '../worktree/worktree';
import {
  assertBranchIsFree,
  branchExists,
  branchRef,
  noSuchBranch,
  planBranch,
  type BranchPlan,
  type NewBranch,
} from './branches';
import { clearMergeState } from './ended-state';
import { assertHooksMayRun, notifyHook, type ProgramScope } from './hooks';
import { assertNoOperation } from './in-progress';
import { moveWithIndex } from './move-head';
import { setUpstream } from './tracking';

/** Branch names are short. */
export type Destination =
  | { kind: 'branch'; name: ByteString }
  /** `label` is what the reflog calls the commit; its id by default. */
  | { kind: 'detached'; commit: ObjectId; label?: ByteString }
  | ({ kind: 'new' } & NewBranch)
  /** A branch with no history, whose files are those of `commit`, or none. */
  | { kind: 'orphan'; name: ByteString; commit: ObjectId | null };

export interface SwitchOptions extends Pick<ProgramScope, 'onOutput'> {
  /** Overwrites local changes, which are otherwise carried along or refuse the switch. */
  discardChanges?: boolean;
  ignoreOtherWorktrees?: boolean;
  /** Goes ahead during a merge or the like, as `git checkout` does and `git switch` does not. */
  evenInOperation?: boolean;
}

export interface Switched {
  from: Head;
  to: Head;
  /** What a new branch was set to follow. */
  upstream: RemoteBranch | null;
  /** Of the post-checkout hook, which cannot undo the switch. */
  hookStatus: number;
}

interface Route {
  branch: ByteString | null;
  /** Whose files to check out. */
  commit: ObjectId | null;
  label: ByteString;
  creation?: BranchPlan;
}

function routeTo(repository: Repository, destination: Destination): Route {
  const { refs } = repository;
  if (destination.kind === 'detached') {
    const { commit, label = commit } = destination;
    return { branch: null, commit, label };
  }
  const label = destination.name;
  if (destination.kind === 'branch') {
    const branch = `refs/heads/${label}`;
    const commit = refs.resolve(branch);
    if (commit === null) throw noSuchBranch(label);
    return { branch, commit, label };
  }
  const branch = branchRef(label);
  if (destination.kind === 'new' && (destination.start !== undefined || refs.head().id !== null)) {
    const creation = planBranch(repository, destination);
    return { branch, commit: creation.commit, label, creation };
  }
  if (refs.exists(branch)) throw branchExists(label);
  return { branch, commit: destination.kind === 'orphan' ? destination.commit : null, label };
}

function headUpdate({ env }: Repository, from: Head, { branch, commit, label }: Route): RefUpdate {
  const origin = from.branch === null ? from.id : plainRefName(from.branch);
  return {
    name: 'HEAD',
    from: from.branch === null ? from.id : { target: from.branch },
    to: branch === null ? commit : { target: branch },
    noDeref: true,
    message:
      environmentBytes(env, 'GIT_REFLOG_ACTION') ?? `checkout: moving from ${origin} to ${label}`,
  };
}

/** As `git switch`. If it throws, nothing has changed; `would-overwrite` names the files in the way. */
export function switchTo(
  worktree: Worktree,
  destination: Destination,
  options: SwitchOptions = {},
): Switched {
  const { repository, programs } = worktree;
  const { refs, objects, hash } = repository;
  const { onOutput, discardChanges } = options;
  if (!options.evenInOperation) assertNoOperation(repository, 'switch branches');
  const from = refs.head();
  const route = routeTo(repository, destination);
  const { branch, creation } = route;
  if (branch !== null && branch !== from.branch && !options.ignoreOtherWorktrees) {
    assertBranchIsFree(repository, branch, ({ isCurrent }) => !isCurrent);
  }
  assertHooksMayRun(worktree, ['post-checkout']);

  const updates = [...(creation ? [creation.update] : []), headUpdate(repository, from, route)];
  // Moving the current branch writes to HEAD's log too, so HEAD's own entry has to follow it.
  const afterwards = creation && branch === from.branch ? updates.splice(1) : [];
  const [oldTree, tree] = [from.id, route.commit].map((id) => id && objects.peelTo(id, 'tree'));
  if (destination.kind === 'new' && destination.start === undefined && !discardChanges) {
    updateRefs(repository, updates);
  } else {
    moveWithIndex(repository, updates, (index) => {
      const plan = discardChanges
        ? planReset(worktree, index, tree)
        : planSwitch(worktree, index, { from: oldTree, to: tree });
      return applyCheckout(worktree, plan);
    });
  }
  if (afterwards.length > 0) updateRefs(repository, afterwards);
  const upstream = creation?.upstream ?? null;
  if (upstream) setUpstream(repository, route.label, upstream);
  clearMergeState(repository);

  const scope = {
    repository,
    programs,
    onOutput,
    throwIfCancelled: worktree.options.throwIfCancelled,
  };
  const args = [from.id ?? hash.nullId, route.commit ?? hash.nullId, '1'];
  return {
    from,
    to: refs.head(),
    upstream,
    hookStatus: notifyHook(scope, 'post-checkout', { args }),
  };
}
