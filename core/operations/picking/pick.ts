import { PlaitError, type Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { MergeResult } from '../../merge/result';
import { environmentBytes } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts, writeTree } from '../../store/index-tree';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { writeStateFile } from '../../store/state-files';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { commit, type CommitOptions, type Committed } from '../commit/commit';
import { commitSigningOf } from '../commit/create';
import { clearMergeState } from '../ended-state';
import { assertHooksMayRun, programScopeFor, type OutputListener } from '../hooks';
import { assertNoOperation, operationsInProgress } from '../in-progress';
import { setupForMerge } from '../merge-setup';
import { conflictComment, dropConflictComment } from '../merging/conflict-comment';
import { land } from '../merging/landing';
import { refusalOf } from '../merging/merge';
import { runRerere, type RerereResult } from '../rerere/rerere';
import { reset } from '../reset';
import { assertMaySign } from '../signing/sign';
import { dropSeries, formatStep, markProgress, readSeries } from './sequencer';
import { readSeriesMark, readTodoLines, saveSeries, type Series } from './sequencer';
import { computeStep, parentFor, stepMessage, type PickOptions, type Step } from './step';

/** Why a series waits at a step. */
export type PickStop = { step: Step } & (
  | { reason: 'conflicts'; rerere: RerereResult }
  | { reason: 'empty' }
  | { reason: 'refused'; refusal: Failure }
);

export interface PickListener {
  onOutput?: OutputListener;
  /** Commits with the message as it is, also in a series begun with `--edit`. */
  hasNoEditor?: boolean;
  onMerged?(result: MergeResult): void;
  onCommitted?(committed: Committed): void;
}

const headNames = { 'cherry-pick': 'CHERRY_PICK_HEAD', revert: 'REVERT_HEAD' } as const;

function requirePick(repository: Repository) {
  const operation = operationsInProgress(repository).find((it) => 'commit' in it);
  if (operation) return operation;
  throw new PlaitError('not-found', 'No cherry-pick or revert is in progress.');
}

function commitOptionsFor(options: PickOptions, { onOutput }: PickListener): CommitOptions {
  const { sign, cleanup, allowEmptyMessage } = options;
  const edit = options.edit ? () => ({ comments: [] }) : undefined;
  return { sign, cleanup, allowEmptyMessage, edit, onOutput };
}

/** Applies steps one after another, until one needs the user. */
class Picker {
  private readonly repository: Repository;

  constructor(
    private readonly worktree: Worktree,
    private readonly options: PickOptions,
    private readonly listener: PickListener,
  ) {
    this.repository = worktree.repository;
  }

  /** Whatever would refuse a commit half-way is found out first. */
  assertMayCommit(): void {
    const { repository, options } = this;
    if (options.noCommit) return;
    const scope = programScopeFor(this.worktree);
    assertHooksMayRun(scope, ['prepare-commit-msg', 'post-commit']);
    identityOf(repository, 'committer');
    if (commitSigningOf(repository.config, options.sign) !== false) assertMaySign(scope);
  }

  run(steps: Step[], isSeries: boolean): PickStop | null {
    const { repository, options } = this;
    const start = repository.refs.head().id;
    const lines = isSeries ? steps.map((step) => formatStep(repository, step)) : [];
    for (const [at, step] of steps.entries()) {
      this.worktree.options.throwIfCancelled?.();
      // A step tops the list only once it has landed, since continuing passes over the top one.
      const stop = this.apply(step, () => {
        if (isSeries) saveSeries(repository, lines.slice(at).join(''), options, start);
      });
      if (stop) return stop;
      if (isSeries) markProgress(repository);
    }
    if (isSeries) dropSeries(repository);
    return null;
  }

  private apply(step: Step, onLanded: () => void): PickStop | null {
    const { repository, worktree, options } = this;
    const { objects, refs, hash } = repository;
    const from = options.noCommit
      ? writeTree(objects, readIndex(repository)).id
      : headTreeOf(repository);
    const ours = from ?? hash.emptyTree;
    const result = computeStep(repository, step, ours, options, setupForMerge(worktree));
    const message = stepMessage(repository, step, options);
    land(worktree, { ...result, from, needsCleanIndex: !options.noCommit });
    onLanded();
    const parent = parentFor(repository, step.id, options.mainline);
    if (options.fastForwards && parent === refs.head().id) {
      const reflog = `${this.actionOf(step)}: fast-forward`;
      updateRef(repository, { name: 'HEAD', from: parent, to: step.id, message: reflog });
      clearMergeState(repository);
      return null;
    }
    this.listener.onMerged?.(result);
    writeStateFile(
      repository,
      'MERGE_MSG',
      message + conflictComment(repository, result.conflicts.keys()),
    );
    if (step.kind === 'revert' || !options.noCommit) {
      updateRef(repository, { name: headNames[step.kind], to: step.id, noDeref: true });
    }
    if (!result.isClean) return { step, reason: 'conflicts', rerere: runRerere(worktree, options) };
    if (options.noCommit) return null;
    const fate = result.tree === ours ? this.fateOfEmpty(step, parent) : 'keep';
    if (fate === 'stop') return { step, reason: 'empty' };
    if (fate === 'keep') return this.commit(step, message);
    clearMergeState(repository);
    return null;
  }

  private fateOfEmpty({ id }: Step, parent: ObjectId | null): 'keep' | 'drop' | 'stop' {
    const { objects, hash } = this.repository;
    const { allowEmpty, keepsRedundant, dropsRedundant } = this.options;
    const wasEmpty =
      objects.peelTo(id, 'tree') === objects.peelTo(parent ?? hash.emptyTree, 'tree');
    if (keepsRedundant || (wasEmpty && allowEmpty)) return 'keep';
    return dropsRedundant && !wasEmpty ? 'drop' : 'stop';
  }

  private commit(step: Step, message: string): PickStop | null {
    const { options, listener, repository } = this;
    const isCopied = step.kind === 'cherry-pick' && options.message === undefined;
    const isTidied =
      !isCopied ||
      options.edit ||
      options.signOff ||
      options.recordsOrigin ||
      repository.config.entry('commit.cleanup');
    try {
      const committed = commit(this.worktree, {
        ...commitOptionsFor(options, listener),
        cleanup: options.cleanup ?? (isTidied ? undefined : 'verbatim'),
        ...{ message, allowEmpty: true, noVerify: true, reflogAction: this.actionOf(step) },
      });
      listener.onCommitted?.({ ...committed, keepsDate: committed.keepsDate || !options.edit });
      return null;
    } catch (error) {
      return { step, reason: 'refused', refusal: refusalOf(error) };
    }
  }

  private actionOf({ kind }: Step) {
    return environmentBytes(this.repository.env, 'GIT_REFLOG_ACTION') ?? kind;
  }
}

/** As `git cherry-pick` and `git revert`. Null when every step went through. */
export function pickCommits(
  worktree: Worktree,
  { steps, options }: Series,
  listener: PickListener = {},
  isSeries = steps.length > 1,
): PickStop | null {
  const { repository } = worktree;
  if (steps.length === 0) throw new PlaitError('not-found', 'That range has no commits.');
  // Reverts that are only staged may pile up, one command after another.
  const pilesUp = options.noCommit && readTodoLines(repository).length === 0;
  assertNoOperation(repository, steps[0].kind, {
    except: pilesUp ? ['bisect', 'rebase', 'revert'] : ['bisect', 'rebase'],
  });
  assertNoConflicts(readIndex(repository));
  for (const { id } of steps) parentFor(repository, id, options.mainline);
  const picker = new Picker(worktree, options, listener);
  picker.assertMayCommit();
  return picker.run(steps, isSeries);
}

/** Ends the step that waits, and goes on with the rest. */
function goOn(worktree: Worktree, listener: PickListener, endStep: (options: PickOptions) => void) {
  const { repository } = worktree;
  const { steps, options: saved } = readSeries(repository) ?? { steps: [], options: {} };
  const options = listener.hasNoEditor ? { ...saved, edit: false } : saved;
  const picker = new Picker(worktree, options, listener);
  if (steps.length > 1) picker.assertMayCommit();
  endStep(options);
  markProgress(repository);
  return picker.run(steps.slice(1), steps.length > 0);
}

export function continuePick(worktree: Worktree, listener: PickListener = {}) {
  const { repository } = worktree;
  const waiting = requirePick(repository).commit;
  assertNoConflicts(readIndex(repository));
  return goOn(worktree, listener, (options) => {
    if (waiting === null) return;
    if (!options.edit) dropConflictComment(repository);
    const committed = commit(worktree, commitOptionsFor(options, listener));
    listener.onCommitted?.(committed);
  });
}

const hasMoved = (repository: Repository) =>
  readSeriesMark(repository, 'abort-safety') !== repository.refs.head().id;

export function skipPick(worktree: Worktree, listener: PickListener = {}) {
  const { repository } = worktree;
  if (requirePick(repository).commit === null && hasMoved(repository)) {
    throw new PlaitError('not-found', 'That step is committed already. Continue instead.');
  }
  return goOn(worktree, listener, () =>
    reset(worktree, 'merge', { commit: repository.refs.head().id ?? undefined }),
  );
}

/** Goes back to before the first step, unless that would drop commits made by hand since. */
export function abortPick(worktree: Worktree): void {
  const { repository } = worktree;
  requirePick(repository);
  const isSeries = readTodoLines(repository).length > 0;
  if (isSeries && hasMoved(repository)) {
    worktree.options.onWarning?.(
      'The branch has moved since the last step, so it stays where it is.',
    );
  } else {
    const start = isSeries ? readSeriesMark(repository, 'head') : repository.refs.head().id;
    reset(worktree, 'merge', { commit: start ?? undefined });
  }
  quitPick(repository);
}

/** Forgets the operation, and leaves the branch, the index and the files as they are. */
export function quitPick(repository: Repository): void {
  dropSeries(repository);
  clearMergeState(repository);
}
