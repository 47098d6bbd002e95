import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts } from '../../store/index-tree';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import { assertBranchIsFree } from '../branches';
import { commitSigningOf } from '../commit/create';
import { programScopeFor, runHook } from '../hooks';
import { assertNoOperation } from '../in-progress';
import { switchTo } from '../switch';
import { editSteps } from './editing';
import { assertNoChanges, localChanges } from './local-changes';
import { isUpToDate, planRebase, type RebasePlan, type RebaseRequest } from './plan';
import {
  assertMayReplay,
  runSessions,
  RebaseSession,
  type RebaseListener,
  type RebaseOutcome,
} from './session';
import { freshState, noteBranchUpdates, type RebaseState } from './state';
import { strategyOf } from './step-merges';
import { writeRootStandIn } from './tip';
import { problemWith, unrunnable, type TodoLine } from './todo';

/** Stores the stand-in for a root, where the plan needs one. */
export function stateFor(repository: Repository, plan: RebasePlan, todo: TodoLine[]): RebaseState {
  const { request, branch, tip } = plan;
  const onto = plan.onto?.id ?? writeRootStandIn(repository);
  const options = { ...request, sign: commitSigningOf(repository.config, request.sign) };
  const origin = { branch, onto, origHead: tip, autostash: null, options };
  const state = freshState({ ...origin, rootStandIn: plan.onto ? null : onto }, [...todo]);
  noteBranchUpdates(repository, state);
  return state;
}

export function assertMayBegin(repository: Repository, { branch, request }: RebasePlan): void {
  assertNoOperation(repository, 'rebase');
  assertNoConflicts(readIndex(repository));
  if (branch) assertBranchIsFree(repository, branch, ({ isCurrent }) => !isCurrent);
  strategyOf(request);
}

/** An editor can stay open for long, and a commit made meanwhile is in no step. */
function assertUnmoved({ refs }: Repository, { branch, tip, request }: RebasePlan): void {
  const name = branch ?? (request.branch === undefined ? 'HEAD' : null);
  if (name === null || refs.resolve(name) === tip) return;
  const message = `${toDisplayText(plainRefName(name))} has moved since its steps were listed, so nothing was rebased. Begin again.`;
  throw new PlaitError('changed-meanwhile', message);
}

function stayInPlace(
  worktree: Worktree,
  { branch, tip, request }: RebasePlan,
  { onOutput }: RebaseListener,
): RebaseOutcome {
  const head = worktree.repository.refs.head();
  if (head.branch !== branch || head.id !== tip) {
    const place = branch
      ? ({ kind: 'branch', name: plainRefName(branch) } as const)
      : ({ kind: 'detached', commit: tip, label: request.branch } as const);
    switchTo(worktree, place, { onOutput });
  }
  return { kind: 'up-to-date', branch };
}

/** Runs a plan, whose list may have been rearranged. If it throws before a first stop, nothing has changed. */
export function beginRebase(
  worktree: Worktree,
  plan: RebasePlan,
  listener: RebaseListener = {},
  takesApart?: ObjectId,
): RebaseOutcome {
  const { repository } = worktree;
  const { request, upstream, onto, tip } = plan;
  const scope = programScopeFor(worktree, listener.onOutput);
  assertMayBegin(repository, plan);
  const changes = localChanges(worktree);
  if (!request.autostash) assertNoChanges(changes, 'Commit or stash them before you rebase.');
  if (isUpToDate(plan)) return stayInPlace(worktree, plan, listener);
  const sign = commitSigningOf(repository.config, request.sign);
  assertMayReplay(scope, { todo: plan.todo, options: { sign } }, listener);
  // Before any program runs, so that a stacked branch that moves meanwhile is known to have.
  const state = stateFor(repository, plan, plan.todo);
  if (request.verify !== false) {
    const args = [upstream?.name ?? '--root', request.branch ?? []].flat().map(toDisplayText);
    runHook(scope, 'pre-rebase', 'nothing was rebased', { args });
  }
  let { todo } = plan;
  const isEdited = request.interactive && listener.hasEditor;
  if (isEdited) {
    const heading = `Rebase ${shortId(tip)} onto ${onto?.id.slice(0, 7) ?? 'a new root'}. An empty list cancels it.`;
    todo = editSteps(scope, todo, heading, worktree.options.onWarning);
    if (todo.length === 0)
      throw new PlaitError('nothing-to-do', 'The list is empty, so nothing was done.');
  }
  const problem = problemWith(todo, false);
  if (problem && !isEdited) throw new PlaitError('bad-argument', problem);
  assertUnmoved(repository, plan);
  state.todo = [...todo];
  noteBranchUpdates(repository, state);
  const session = new RebaseSession(worktree, state, listener, {
    ontoName: onto?.name ?? state.onto,
    action: request.reflogAction,
    // The user may have gone on working while the editor was open.
    hasLocalChanges: !!request.autostash && (isEdited || changes.length > 0),
    takesApart,
  });
  if (isEdited && !request.autostash)
    assertNoChanges(localChanges(worktree), 'Commit or stash them before you rebase.');
  if (!problem) return runSessions(session);
  // The list was work too, so the rebase begins, for it to be corrected.
  session.checkpoint();
  throw unrunnable(problem);
}

/** As `git rebase`. A stop is an outcome. */
export function rebase(worktree: Worktree, request: RebaseRequest, listener: RebaseListener = {}) {
  const { repository, options } = worktree;
  assertNoOperation(repository, 'rebase');
  return beginRebase(worktree, planRebase(repository, request, options.throwIfCancelled), listener);
}
