import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { cleanMessage, saysNothing } from '../../format/commit-message';
import { hasErrorCode, PlaitError, toFailure, type Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { StrategyResult } from '../../merge/strategies';
import { environmentBytes } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { indexPathOf, readIndex } from '../../store/index-file';
import { assertNoConflicts } from '../../store/index-tree';
import { updateRef, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { readStateFile, writeStateFile } from '../../store/state-files';
import { applyCheckout } from '../../worktree/checkout';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import { planSwitch } from '../../worktree/checkout-plans';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { commitSigningOf, createCommit, mergeTagHeaders } from '../commit/create';
import { clearMergeState } from '../ended-state';
import {
  assertHooksMayRun,
  notifyHook,
  pathForHook,
  programScopeFor,
  runHook,
  type OutputListener,
  type ProgramScope,
} from '../hooks';
import { assertNoOperation } from '../in-progress';
import { setupForMerge } from '../merge-setup';
import { cleanupModeOf, commentPrefixOf, runEditor } from '../message';
import { moveWithIndex } from '../move-head';
import { runRerere, type RerereResult } from '../rerere/rerere';
import { assertMaySign } from '../signing/sign';
import { verifyCommit } from '../signing/verify';
import { beginAutostash, endAutostash } from './autostash';
import { conflictComment } from './conflict-comment';
import { mergeMessage, signedOffIf, squashMessage } from './default-message';
import { isStashable, land, obstaclesTo, type Landing } from './landing';
import { assertPlanPossible, computeMerge, planMerge } from './plan';
import type { MergePlan, MergeRequest } from './plan';

export interface MergeOutcome {
  /** `staged` waits for a commit: as asked, or because of `refusal`. */
  kind: 'up-to-date' | 'fast-forward' | 'committed' | 'staged' | 'conflicted';
  plan: MergePlan;
  result?: StrategyResult;
  /** Where HEAD is now, if it moved. */
  commit?: ObjectId;
  rerere?: RerereResult;
  refusal?: Failure;
  autostash?: ObjectId | null;
}

/** A failure that keeps a commit from being made, but leaves its changes staged to try again. */
export function refusalOf(error: unknown): Failure {
  if (hasErrorCode(error, 'hook-failed', 'program-failed', 'signing-failed', 'nothing-to-do')) {
    return toFailure(error);
  }
  throw error;
}

/** In the words of the reflog, and of the command's output. */
export function describeMove({ kind, strategy, request }: MergePlan): string {
  if (kind === 'merge') return `Merge made by the '${strategy}' strategy.`;
  const isIgnored = request.message !== undefined;
  return `Fast-forward${isIgnored ? ' (no commit created; -m option ignored)' : ''}`;
}

function moveOfHead({ env }: Repository, plan: MergePlan, to: ObjectId): RefUpdate {
  const action =
    plan.request.reflogAction ??
    environmentBytes(env, 'GIT_REFLOG_ACTION') ??
    `merge ${plan.heads.map(({ label }) => label).join(' ')}`;
  const from = plan.into.id;
  return {
    name: 'HEAD',
    from,
    to,
    message: from ? `${action}: ${describeMove(plan)}` : 'initial pull',
  };
}

function assertMayProceed(scope: ProgramScope, { kind, request, heads }: MergePlan): void {
  const { repository } = scope;
  const commits = kind === 'merge' && !request.squash && request.commit !== false;
  const verifying = request.verify === false ? [] : ['pre-merge-commit', 'commit-msg'];
  assertHooksMayRun(scope, [
    'post-merge',
    ...(commits ? ['prepare-commit-msg', ...verifying] : []),
  ]);
  if (commits) {
    for (const role of ['author', 'committer'] as const) identityOf(repository, role);
    if (commitSigningOf(repository.config, request.sign) !== false) assertMaySign(scope);
  }
  const unsigned =
    request.verifySignatures && heads.find(({ id }) => !verifyCommit(scope, id)?.isAccepted);
  if (!unsigned) return;
  const message = `${toDisplayText(unsigned.label)} has no good signature, which this merge requires. Have it signed, or turn off merge.verifySignatures.`;
  throw new PlaitError('signing-failed', message);
}

/** Takes MERGE_MSG through the hooks and the editor. */
function settleMergeMessage(scope: ProgramScope, request: MergeRequest): ByteString {
  const { repository } = scope;
  const { config, gitDir } = repository;
  const file = join(gitDir, 'MERGE_MSG');
  const env = {
    GIT_INDEX_FILE: pathForHook(repository, indexPathOf(repository)),
    ...(request.edit ? {} : { GIT_EDITOR: ':' }),
  };
  const run = (hook: string, ...args: string[]) =>
    runHook(scope, hook, 'the merge is staged but not committed', { args, env });
  if (request.verify !== false) run('pre-merge-commit');
  run('prepare-commit-msg', pathForHook(repository, file), 'merge');
  if (request.edit) runEditor(scope, file, env);
  if (request.verify !== false) run('commit-msg', pathForHook(repository, file));
  const mode = cleanupModeOf(config, !!request.edit, request.cleanup);
  const written = readStateFile(repository, 'MERGE_MSG') ?? '';
  const message = cleanMessage(written, mode, commentPrefixOf(config));
  if (!saysNothing(message)) return message;
  throw new PlaitError('nothing-to-do', 'The message is empty, so the merge is not committed.');
}

function commitMerge(scope: ProgramScope, plan: MergePlan, tree: ObjectId): ObjectId {
  const { repository } = scope;
  const { request, heads, into, isBehind, fastForward } = plan;
  const message = settleMergeMessage(scope, request);
  const here = isBehind && fastForward !== 'never' ? [] : [into.id!];
  const parents = [...here, ...heads.map(({ id }) => id)];
  const merged = heads.map(({ object }) => object);
  const extraHeaders = mergeTagHeaders(repository.objects, merged);
  const id = createCommit(scope, { tree, parents, message, extraHeaders }, request.sign);
  updateRef(repository, moveOfHead(repository, plan, id));
  return id;
}

function writeMergeState(
  repository: Repository,
  { request, heads, fastForward }: MergePlan,
  message: ByteString,
  conflicts: ByteString,
): void {
  if (request.squash) {
    writeStateFile(repository, 'SQUASH_MSG', message);
    if (conflicts) writeStateFile(repository, 'MERGE_MSG', conflicts);
    return;
  }
  writeStateFile(repository, 'MERGE_MSG', message + conflicts);
  writeStateFile(repository, 'MERGE_MODE', fastForward === 'never' ? 'no-ff' : '');
  writeStateFile(repository, 'MERGE_HEAD', heads.map(({ object }) => `${object}\n`).join(''));
}

function fastForward(worktree: Worktree, plan: MergePlan, { from, tree }: Landing): ObjectId {
  const { repository } = worktree;
  const [{ id }] = plan.heads;
  moveWithIndex(repository, [moveOfHead(repository, plan, id)], (index) =>
    applyCheckout(worktree, planSwitch(worktree, index, { from, to: tree })),
  );
  return id;
}

/** Leaves the result staged, with Git's state files, and commits it where nothing says otherwise. */
function stageAndCommit(
  worktree: Worktree,
  scope: ProgramScope,
  { plan, result }: Pick<MergeOutcome, 'plan' | 'result'>,
  message: ByteString,
): Omit<MergeOutcome, 'plan'> {
  const { repository } = worktree;
  const { request } = plan;
  const conflicts = conflictComment(repository, result?.conflicts.keys() ?? []);
  writeMergeState(repository, plan, message, conflicts);
  if (result?.isClean === false)
    return { kind: 'conflicted', rerere: runRerere(worktree, request) };
  if (!result || request.squash || request.commit === false) return { kind: 'staged' };
  try {
    return { kind: 'committed', commit: commitMerge(scope, plan, result.tree) };
  } catch (error) {
    return { kind: 'staged', refusal: refusalOf(error) };
  }
}

export function landingOf(
  repository: Repository,
  plan: MergePlan,
  result?: StrategyResult,
): Landing {
  const tree = result?.tree ?? repository.objects.peelTo(plan.heads[0].id, 'tree');
  const from = headTreeOf(repository);
  return { from, tree, conflicts: result?.conflicts, needsCleanIndex: result !== undefined };
}

/**
 * As `git merge`. Conflicts are an outcome, and so is a hook that refuses the commit. Local changes
 * in the way refuse it before anything changes.
 */
export function merge(
  worktree: Worktree,
  asked: MergeRequest,
  onOutput?: OutputListener,
): MergeOutcome {
  const { repository } = worktree;
  const scope = programScopeFor(worktree, onOutput);
  assertNoOperation(repository, 'merge', { except: ['bisect', 'rebase'] });
  assertNoConflicts(readIndex(repository));
  const plan = planMerge(repository, asked);
  const { kind, request, into } = plan;
  const noteStart = () =>
    into.id && updateRef(repository, { name: 'ORIG_HEAD', to: into.id, noDeref: true });
  assertPlanPossible(plan);
  if (kind === 'up-to-date') {
    noteStart();
    return { kind, plan };
  }
  assertMayProceed(scope, plan);
  const result =
    kind === 'merge' ? computeMerge(repository, plan, setupForMerge(worktree)) : undefined;
  const landing = landingOf(repository, plan, result);
  const onlyMoves = !result && !request.squash;
  const message = request.squash
    ? squashMessage(repository, plan)
    : signedOffIf(request.signOff, repository, mergeMessage(repository, plan));
  const stashes = request.autostash && into.id !== null;
  assertNoObstacles(obstaclesTo(worktree, landing).filter((it) => !(stashes && isStashable(it))));
  noteStart();
  const autostash = stashes ? beginAutostash(worktree) : null;
  let moved: ObjectId | undefined;
  try {
    if (onlyMoves) moved = fastForward(worktree, plan, landing);
    else land(worktree, landing);
  } catch (error) {
    if (autostash) endAutostash(worktree, clearMergeState(repository), { index: 'if-possible' });
    throw error;
  }
  const outcome: Omit<MergeOutcome, 'plan'> = moved
    ? { kind: 'fast-forward', commit: moved }
    : stageAndCommit(worktree, scope, { plan, result }, message);
  if (outcome.commit || (request.squash && outcome.kind === 'staged')) {
    notifyHook(scope, 'post-merge', { args: [request.squash ? '1' : '0'] });
  }
  if (outcome.commit) endAutostash(worktree, clearMergeState(repository));
  return { ...outcome, plan, result, autostash };
}
