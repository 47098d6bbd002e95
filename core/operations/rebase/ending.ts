import { toDisplayText } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts, writeTree } from '../../store/index-tree';
import { plainRefName } from '../../store/refs/ref-names';
import { updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { applyCheckout } from '../../worktree/checkout';
import { planReset } from '../../worktree/checkout-plans';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { clearMergeState } from '../ended-state';
import { programScopeFor } from '../hooks';
import { operationsInProgress } from '../in-progress';
import { endAutostash } from '../merging/autostash';
import { moveWithIndex } from '../move-head';
import { clearRerere, learnResolutions, runRerere } from '../rerere/rerere';
import { editSteps } from './editing';
import { adoptFiles, isInterrupted, landAgain, readInterrupted, type Landing } from './landing';
import { assertNoChanges, listAutostash, localChanges } from './local-changes';
import { assertMayReplay, concludeRebase, RebaseSession, runSessions } from './session';
import type { RebaseListener, RebaseOutcome } from './session';
import { noteBranchUpdates } from './state';
import { stateFolder, type RebaseState } from './state';
import { removeStateFolder, writeStateFiles } from './state-folder';
import { progressFiles } from './state-format';
import { readOrigin, readState, StateReader } from './state-parse';
import { assertRunnable, labelRef } from './todo';
import { operationWithinRebase } from './within';

function assertNothingWithin(repository: Repository): void {
  const kind = operationWithinRebase(repository)?.kind;
  if (!kind) return;
  const message = `A ${kind} is in progress within this rebase. Finish or abort that first.`;
  throw new PlaitError('operation-in-progress', message, { kind });
}

/** Null if nothing was interrupted, or the steps go on from there. */
function recover(worktree: Worktree, listener: RebaseListener): RebaseOutcome | null {
  const { repository } = worktree;
  const landing = readInterrupted(repository);
  if (!landing) return null;
  const { autostash, options } = readOrigin(repository);
  landAgain(worktree, landing);
  if (!landing.files)
    return concludeRebase(
      worktree,
      programScopeFor(worktree, listener.onOutput),
      landing,
      autostash,
    );
  if (landing.goesOn) return null;
  const stop =
    landing.conflicts.length > 0
      ? ({ reason: 'conflicts', rerere: runRerere(worktree, options) } as const)
      : ({ reason: 'break' } as const);
  return { kind: 'stopped', stop: { ...stop, line: null } };
}

function assertStagedBelong({ waiting }: RebaseState, head: ObjectId | null): void {
  if (waiting && (waiting.amends ?? head) === head) return;
  const message =
    'Changes are staged that belong to no step of the rebase. Commit them, or amend the last commit, and continue.';
  throw new PlaitError('would-overwrite', message);
}

function stateToGoOnFrom(worktree: Worktree, listener: RebaseListener): RebaseState {
  const { repository } = worktree;
  const state = readState(repository);
  assertNothingWithin(repository);
  assertRunnable(state.todo, state.done.length > 0);
  assertMayReplay(programScopeFor(worktree), state, listener);
  return state;
}

function goOn(worktree: Worktree, state: RebaseState, listener: RebaseListener): RebaseOutcome {
  const { repository } = worktree;
  const { objects, refs } = repository;
  const staged = writeTree(objects, readIndex(repository)).id;
  if (staged !== headTreeOf(repository)) assertStagedBelong(state, refs.head().id);
  learnResolutions(worktree);
  const merged = operationsInProgress(repository).find((it) => it.kind === 'merge')?.heads;
  const session = new RebaseSession(worktree, state, listener);
  session.resume(staged, merged);
  return runSessions(session);
}

/** Commits what is staged as the step that waits, and goes on. Whoever began the rebase. */
export function continueRebase(worktree: Worktree, listener: RebaseListener = {}): RebaseOutcome {
  const recovered = recover(worktree, listener);
  if (recovered) return recovered;
  const state = stateToGoOnFrom(worktree, listener);
  assertNoConflicts(readIndex(worktree.repository));
  const unstaged = localChanges(worktree).filter(({ reason }) => reason === 'modified');
  assertNoChanges(unstaged, 'Stage or discard them before you continue.');
  return goOn(worktree, state, listener);
}

/** Overwrites changes to tracked files. An untracked one is in the way, unless it is as the tree has it. */
function discardChanges(worktree: Worktree, index: Index, tree: ObjectId | null): Index {
  const planFor = (it: Index) => planReset(worktree, it, tree, { sparesUntracked: true });
  const plan = planFor(index);
  const isClear = plan.obstacles.length === 0;
  return applyCheckout(worktree, isClear ? plan : planFor(adoptFiles(worktree, index, tree)));
}

/** Discards the changes of the step that waits, and goes on. */
export function skipRebase(worktree: Worktree, listener: RebaseListener = {}): RebaseOutcome {
  const { repository } = worktree;
  if (isInterrupted(repository)) return continueRebase(worktree, listener);
  const state = stateToGoOnFrom(worktree, listener);
  moveWithIndex(repository, [], (index) => discardChanges(worktree, index, headTreeOf(repository)));
  clearRerere(repository);
  clearMergeState(repository);
  return goOn(worktree, state, listener);
}

function dropNotes(repository: Repository): void {
  const { refs } = repository;
  const labels = refs.list(labelRef('')).map(({ name }) => name);
  const names = [...labels, 'REBASE_HEAD'].filter((name) => refs.exists(name));
  if (names.length > 0)
    updateRefs(
      repository,
      names.map((name) => ({ name, to: null, noDeref: true })),
    );
}

function interruptedIfLegible(repository: Repository): Landing | null {
  try {
    return readInterrupted(repository);
  } catch (error) {
    if (hasErrorCode(error, 'corrupt-file')) return null;
    throw error;
  }
}

/** Goes back to the branch, and brings back what was stashed. It takes back only the rebase's own moves. */
export function abortRebase(worktree: Worktree): void {
  const { repository } = worktree;
  const { refs, objects } = repository;
  const { branch, origHead, autostash } = readOrigin(repository);
  const landing = interruptedIfLegible(repository);
  const message = `rebase (abort): returning to ${branch ?? origHead}`;
  const movedAlready = (landing?.refs ?? []).filter(
    ({ name, from, to }) => from !== undefined && refs.resolve(name) === to,
  );
  const isOwnMove = movedAlready.some(({ name }) => name === branch);
  const tip = (branch && !isOwnMove && refs.resolve(branch)) || origHead;
  const updates: RefUpdate[] = [
    ...movedAlready
      .filter(({ name }) => name !== branch)
      .map(({ name, from }) => ({ name, to: from, message })),
    ...(branch ? [{ name: branch, to: tip, message }] : []),
    { name: 'HEAD', to: branch ? { target: branch } : origHead, noDeref: true, message },
  ];
  moveWithIndex(repository, updates, (index) => {
    const adopted = adoptFiles(worktree, index, landing?.tree ?? null);
    return discardChanges(worktree, adopted, objects.peelTo(tip, 'tree'));
  });
  if (branch && tip !== origHead) {
    worktree.options.onWarning?.(
      `${toDisplayText(plainRefName(branch))} has moved since this rebase began at ${shortId(origHead)}, so it stays where it is.`,
    );
  }
  clearRerere(repository);
  clearMergeState(repository);
  quitRebase(repository);
  endAutostash(worktree, autostash);
}

/** Forgets the rebase, and leaves HEAD and the files as they are. Gives the stash that it had made. */
export function quitRebase(repository: Repository): ObjectId | null {
  const word = new StateReader(repository).word('autostash');
  const autostash = repository.objects.info(word)?.type === 'commit' ? word : null;
  listAutostash(repository, autostash);
  dropNotes(repository);
  removeStateFolder(repository);
  return autostash;
}

/** Opens the steps that are left in the user's editor. */
export function editRemainingSteps(worktree: Worktree): void {
  const { repository } = worktree;
  if (isInterrupted(repository) || new StateReader(repository).folder !== stateFolder) {
    throw new PlaitError(
      'not-found',
      'This rebase has no list to edit just now. Continue it first.',
    );
  }
  const state = readState(repository);
  const heading = 'The steps that are left. Continue the rebase when you have edited them.';
  state.todo = editSteps(
    programScopeFor(worktree),
    state.todo,
    heading,
    worktree.options.onWarning,
  );
  noteBranchUpdates(repository, state);
  writeStateFiles(repository, stateFolder, progressFiles(repository, state));
  assertRunnable(state.todo, state.done.length > 0);
}
