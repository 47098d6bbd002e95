import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { isAncestor } from '../history/ancestry';
import { resolveCommit } from '../history/revisions/revision';
import { refsNamedBy } from '../history/revisions/revision-refs';
import { editConfig } from '../store/config/config-writer';
import { renameRef } from '../store/refs/ref-maintenance';
import { invalidRefName, isValidBranchName, plainRefName } from '../store/refs/ref-names';
import { updateRef, type RefUpdate } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';
import { upstreamOf, type RemoteBranch } from '../store/upstream';
import { worktreesUsingBranch, type ListedWorktree } from '../store/worktrees';
import { setUpstream, upstreamOfNewBranch, type Tracking } from './tracking';

export interface NewBranch {
  /** Short, as all branch names here are. */
  name: ByteString;
  /** Any revision; HEAD by default. The reflog quotes it. */
  start?: ByteString;
  /** Moves a branch that has the name already. */
  force?: boolean;
  track?: Tracking;
}

export interface BranchPlan {
  commit: ObjectId;
  update: RefUpdate;
  upstream: RemoteBranch | null;
}

/** The full name, once `name` is known to be fit for a branch. */
export function branchRef(name: ByteString): ByteString {
  if (!isValidBranchName(name)) throw invalidRefName(name, 'branch');
  return `refs/heads/${name}`;
}

export function noSuchBranch(name: ByteString): PlaitError {
  return new PlaitError('not-found', `There is no branch called ${toDisplayText(name)}.`, { name });
}

export function branchExists(name: ByteString): PlaitError {
  const message = `There is a branch called ${toDisplayText(name)} already. Choose another name.`;
  return new PlaitError('already-exists', message, { name });
}

/** Refuses a branch that a worktree, among those that `counts`, is on. The data has its `path`. */
export function assertBranchIsFree(
  repository: Repository,
  ref: ByteString,
  counts: (worktree: ListedWorktree) => boolean = () => true,
): void {
  const user = worktreesUsingBranch(repository, ref).find(counts);
  if (!user) return;
  const { path, isCurrent, head } = user;
  const where = isCurrent ? 'here' : `in the worktree at ${path}`;
  const problem =
    head.branch === ref
      ? `is checked out ${where}. Switch to another branch${isCurrent ? '' : ' there'} first`
      : `is being rebased or bisected ${where}. Finish that first`;
  throw new PlaitError('in-use', `${toDisplayText(plainRefName(ref))} ${problem}.`, { path });
}

/** Checks everything but whether a branch to be moved is in use, and changes nothing. */
export function planBranch(repository: Repository, branch: NewBranch): BranchPlan {
  const { name, start = 'HEAD', force, track } = branch;
  const ref = branchRef(name);
  const from = repository.refs.resolve(ref);
  if (from !== null && !force) throw branchExists(name);
  const commit = resolveCommit(repository, start);
  const startRef = refsNamedBy(repository, start).at(0) ?? null;
  const message = `branch: ${from === null ? 'Created from' : 'Reset to'} ${start}`;
  return {
    commit,
    update: { name: ref, from, to: commit, message },
    upstream: upstreamOfNewBranch(repository, name, startRef, track),
  };
}

export function createBranch(repository: Repository, branch: NewBranch): BranchPlan {
  const plan = planBranch(repository, branch);
  if (plan.update.from !== null) assertBranchIsFree(repository, plan.update.name);
  updateRef(repository, plan.update);
  if (plan.upstream) setUpstream(repository, branch.name, plan.upstream);
  return plan;
}

/** Its reflog, its settings and the worktrees that are on it go along. */
export function renameBranch(
  repository: Repository,
  from: ByteString,
  to: ByteString,
  { force = false } = {},
): void {
  const [oldRef, newRef] = [`refs/heads/${from}`, branchRef(to)];
  const { refs } = repository;
  if (!refs.exists(oldRef) && refs.currentBranch() !== oldRef) throw noSuchBranch(from);
  if (from === to) return;
  assertBranchIsFree(repository, oldRef, ({ head }) => head.branch !== oldRef);
  // Where names differ only in case, the file system may find the old branch under the new name.
  if (refs.list(newRef).some(({ name }) => name === newRef)) {
    if (!force) throw branchExists(to);
    assertBranchIsFree(repository, newRef);
  }
  renameRef(repository, oldRef, newRef, {
    message: `Branch: renamed ${oldRef} to ${newRef}`,
    force,
  });
  editConfig(repository, 'local', (config) =>
    config.renameSection(`branch.${from}`, `branch.${to}`),
  );
}

/** What a branch must be merged into before it may go: its upstream, or else HEAD. */
function mergeTargetOf(repository: Repository, ref: ByteString): ByteString {
  const upstream = upstreamOf(repository, ref);
  return upstream !== null && repository.refs.exists(upstream) ? upstream : 'HEAD';
}

function assertMerged(repository: Repository, ref: ByteString, id: ObjectId): void {
  const target = mergeTargetOf(repository, ref);
  const tip = repository.refs.resolve(target);
  if (tip !== null && isAncestor(repository, id, tip)) return;
  const message = `${plainRefName(ref)} has commits that ${plainRefName(target)} lacks. Merge it first, or force the deletion.`;
  throw new PlaitError('not-merged', toDisplayText(message), { name: ref });
}

/** Takes the full name of a local or remote branch. Gives what it was: an id, or a symbolic target. */
export function deleteBranch(repository: Repository, ref: ByteString, { force = false } = {}) {
  const name = plainRefName(ref);
  const isLocal = ref.startsWith('refs/heads/');
  assertBranchIsFree(repository, ref);
  const value = repository.refs.read(ref);
  if (!value) throw noSuchBranch(name);
  if (value.id && isLocal && !force) assertMerged(repository, ref, value.id);
  const from = value.target === undefined ? value.id : { target: value.target };
  updateRef(repository, { name: ref, from, to: null, noDeref: true });
  if (isLocal) editConfig(repository, 'local', (config) => config.removeSection(`branch.${name}`));
  return from;
}
