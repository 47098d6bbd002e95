import { checkTerms, usualTerms, type Answer } from '../../format/bisect-log';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure, type Failure } from '../../format/errors';
import { isObjectId, type ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import { literalPathspec, parsePathspec } from '../../format/patterns/pathspec';
import { mergeTrees } from '../../merge/trees';
import { readIndex } from '../../store/index-file';
import { writeTree } from '../../store/index-tree';
import { isValidRefName, plainRefName } from '../../store/refs/ref-names';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { TransportHooks } from '../../transport/scope';
import type { Worktree } from '../../worktree/worktree';
import { assertNoOperation } from '../in-progress';
import { setupForMerge } from '../merge-setup';
import { popStash } from '../stash/apply';
import { listStashes, readStash, type StashEntry } from '../stash/entries';
import { pushStash } from '../stash/push';
import { switchTo, type Destination, type SwitchOptions } from '../switch';
import { writeAnswers } from './answers';
import { readExtras, writeExtras } from './extras';
import { outlookOf, type Outlook } from './outlook';
import {
  appendToLog,
  clearBisect,
  commitLabel,
  readBisect,
  requireBisect,
  writeBisectFile,
  writeLimits,
  type BisectSettings,
  type BisectState,
} from './state';
import { bringSubmodules } from './submodules';

export interface BisectScope extends Pick<SwitchOptions, 'onOutput'> {
  readonly repository: Repository;
  /** Taken only to check something out, so that a bare repository can be bisected. */
  readonly worktree: Worktree;
  readonly throwIfCancelled?: () => void;
  /** For submodules that have to fetch. */
  readonly transport?: TransportHooks;
}

export interface BisectPlan extends BisectSettings {
  answers: Answer[];
  /** The arguments of `start` as they were given, for the log. */
  typed?: ByteString[];
  /** Tests in a temporary worktree. To Git, that is a bisect with no checkout. */
  usesWorktree?: boolean;
  updatesSubmodules?: boolean;
}

/** Records a new bisect in place of any other. `advance` then goes to the first commit to test. */
export function startBisect(scope: BisectScope, plan: BisectPlan): void {
  const { repository } = scope;
  const { usesWorktree = false, updatesSubmodules = false } = plan;
  const noCheckout = plan.noCheckout || usesWorktree || repository.workTree === null;
  if (plan.terms) checkTerms(plan.terms, (word) => isValidRefName(`refs/bisect/${word}`));
  parsePathspec(plan.paths, '', repository);
  if (!noCheckout) assertNoOperation(repository, 'bisect');
  const former = readBisect(repository);
  const stashes = former ? readExtras(repository).stashes : [];
  if (former && !former.noCheckout) goBack(scope, former);
  const { branch, id } = repository.refs.head();
  if (id === null) throw new PlaitError('nothing-to-do', 'This branch has no commits to bisect.');
  clearBisect(repository);
  writeBisectFile(repository, 'START', `${branch === null ? id : plainRefName(branch)}\n`);
  writeExtras(repository, { stashes, usesWorktree, updatesSubmodules });
  writeLimits(repository, plan);
  if (noCheckout) updateRef(repository, { name: 'BISECT_HEAD', to: id, noDeref: true });
  writeAnswers(repository, { ...plan, noCheckout }, plan.answers, plan.typed);
}

/** Makes a commit the one under test. */
export function visit(scope: BisectScope, id: ObjectId): void {
  const { repository, onOutput } = scope;
  const { noCheckout } = requireBisect(repository);
  if (noCheckout) {
    updateRef(repository, { name: 'BISECT_HEAD', to: id, noDeref: true });
  } else {
    switchTo(scope.worktree, { kind: 'detached', commit: id }, { onOutput });
  }
  updateRef(repository, { name: 'BISECT_EXPECTED_REV', to: id, noDeref: true });
  settleSubmodules(scope);
}

/** Updates the submodules of the commit under test, if this bisect was asked to. */
export function settleSubmodules(scope: BisectScope): void {
  const { repository } = scope;
  if (requireBisect(repository).noCheckout || !readExtras(repository).updatesSubmodules) return;
  bringSubmodules(scope.worktree, scope.transport);
}

/** Git's words for a bisect that lacks one of its ends. */
export function waitingStatus({ bad, good }: BisectState): ByteString {
  if (bad !== null) return 'status: waiting for good commit(s), bad commit known';
  if (good.length === 0) return 'status: waiting for both good and bad commits';
  return `status: waiting for bad commit, ${good.length} good commit${good.length > 1 ? 's' : ''} known`;
}

function remarksOn(repository: Repository, state: BisectState, outlook: Outlook): ByteString[] {
  const named = (what: string) => (id: ObjectId) =>
    `${what} ${(state.terms ?? usualTerms).bad} commit: ${commitLabel(repository, id)}`;
  if (outlook.kind === 'waiting') return [waitingStatus(state)];
  if (outlook.kind === 'found') return outlook.candidates.map(named('first'));
  if (outlook.kind !== 'ambiguous') return [];
  return ['only skipped commits left to test', ...outlook.candidates.map(named('possible first'))];
}

/** Goes to the next commit to test, if there is one. If that is refused, the answers still stand. */
export function advance(scope: BisectScope): Outlook {
  const { repository } = scope;
  const state = requireBisect(repository);
  const outlook = outlookOf(repository, state, scope.throwIfCancelled);
  const remarks = remarksOn(repository, state, outlook).map((line) => `# ${line}`);
  if (remarks.length > 0) appendToLog(repository, remarks);
  const areEndsSound = 'suspects' in outlook && outlook.kind !== 'merge-base';
  writeBisectFile(repository, 'ANCESTORS_OK', areEndsSound ? '' : null);
  if ('next' in outlook) visit(scope, outlook.next);
  return outlook;
}

/** Stashes these files, or all changes to tracked ones, until the bisect ends. */
export function setAside(worktree: Worktree, paths?: readonly ByteString[]): void {
  const { repository } = worktree;
  const extras = readExtras(repository);
  const selection = paths && {
    pathspec: literalPathspec(paths),
    untracked: true,
    onlyMatching: true,
  };
  const stash = pushStash(worktree, { message: 'Set aside for a bisect', ...selection });
  if (stash) writeExtras(repository, { ...extras, stashes: [...extras.stashes, stash.id] });
}

function goBack(scope: BisectScope, { start }: BisectState): void {
  const { repository, onOutput } = scope;
  const destination: Destination = isObjectId(start, repository.hash)
    ? { kind: 'detached', commit: start }
    : { kind: 'branch', name: start };
  switchTo(scope.worktree, destination, { onOutput });
}

/** What became of the changes that were set aside. */
export interface Finished {
  hasRestored: boolean;
  /** Why some are still in the list of stashes. */
  refusal?: Failure;
}

/** An edit made on some old commit should not leave the user's branch in conflict. */
function bringBack(worktree: Worktree, entry: StashEntry): void {
  const { repository } = worktree;
  const { base, working: theirs } = readStash(repository.objects, entry.id);
  const ours = writeTree(repository.objects, readIndex(repository)).id;
  const { conflicts } = mergeTrees(repository, { base, ours, theirs }, setupForMerge(worktree));
  if (conflicts.size > 0) {
    const message = `They conflict in ${describePaths([...conflicts.keys()])}. Apply the stash if you want them here.`;
    throw new PlaitError('not-merged', message);
  }
  popStash(worktree, entry, { index: 'if-possible' });
}

/** Goes back to where the bisect began, or elsewhere. If that is refused, the bisect goes on. */
export function finishBisect(scope: BisectScope, destination?: Destination | 'here'): Finished {
  const { repository, onOutput } = scope;
  const state = requireBisect(repository);
  const { stashes, updatesSubmodules } = readExtras(repository);
  if (typeof destination === 'object') switchTo(scope.worktree, destination, { onOutput });
  else if (!destination && !state.noCheckout) goBack(scope, state);
  clearBisect(repository);
  const finished: Finished = { hasRestored: false };
  for (const id of stashes) {
    const entry = listStashes(repository).find((it) => it.id === id);
    if (!entry) continue;
    try {
      bringBack(scope.worktree, entry);
      finished.hasRestored = true;
    } catch (error) {
      if (!hasErrorCode(error, 'would-overwrite', 'unmerged-paths', 'not-merged')) throw error;
      finished.refusal = toFailure(error);
    }
  }
  if (updatesSubmodules && !state.noCheckout) {
    try {
      bringSubmodules(scope.worktree, scope.transport);
    } catch (error) {
      if (!(error instanceof PlaitError) || error.code === 'untrusted') throw error;
      scope.worktree.options.onWarning?.(error.message);
    }
  }
  return finished;
}
