import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { assertHooksMayRun } from '../../operations/hooks';
import { abortMerge, continueMerge } from '../../operations/merging/conclude';
import { merge } from '../../operations/merging/merge';
import { inCommitEncoding } from '../../operations/message';
import {
  abortPick,
  continuePick,
  pickCommits,
  skipPick,
  type PickStop,
} from '../../operations/picking/pick';
import { switchTo } from '../../operations/switch';
import { plainRefName } from '../../store/ref-names';
import type { Repository } from '../../store/repository';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import type { ParsedInputOf } from '../contract';
import type { mergeCalls, MergeRequest, OperationStatus, Outcome } from '../contract/merging';
import type { Handlers } from '../handler';
import { writing, type WriteScope } from '../operations/writing';
import { forecastMerge, forecastPick } from './forecasts';
import { mergeRequestOf, seriesOf } from './requests';
import { operationStatus } from './status';

const done: Outcome = { kind: 'done' };
const mergeHooks = ['pre-merge-commit', 'prepare-commit-msg', 'commit-msg', 'post-merge'];
const endingVerbs = { continue: 'Continue', skip: 'Skip a step of', abort: 'Abort' };

function encoded({ config }: Repository, message?: string) {
  return message === undefined ? undefined : inCommitEncoding(config, message);
}

function outcomeOf(stop: PickStop | null): Outcome {
  if (!stop) return done;
  if (stop.reason === 'refused') return { kind: 'staged', refusal: stop.refusal };
  return { kind: stop.reason === 'empty' ? 'empty' : 'conflicted' };
}

/** What would refuse the merge has to refuse the switch before it. */
function switchForMerge(scope: WriteScope, input: MergeRequest, name: string): void {
  const { problem, obstacles } = forecastMerge(scope.repository, input, scope.throwIfCancelled);
  if (problem) throw new PlaitError(problem.code, problem.message, problem.data);
  assertNoObstacles(obstacles);
  assertHooksMayRun(scope, mergeHooks);
  switchTo(scope.worktree, { kind: 'branch', name }, { onOutput: scope.onOutput });
}

function end(
  { worktree, onOutput }: WriteScope,
  kind: OperationStatus['kind'] | undefined,
  how: ParsedInputOf<'operation.end'>['how'],
): Outcome {
  if (kind === 'cherry-pick' || kind === 'revert') {
    const listener = { onOutput, hasNoEditor: true };
    if (how !== 'abort')
      return outcomeOf((how === 'skip' ? skipPick : continuePick)(worktree, listener));
    abortPick(worktree);
  } else if ((kind !== 'merge' && kind !== 'squash') || how === 'skip') {
    throw new PlaitError('changed-meanwhile', `There is nothing here that Plait can ${how}.`);
  } else if (how === 'abort') {
    abortMerge(worktree);
  } else {
    continueMerge(worktree, { onOutput });
  }
  return done;
}

export const handlers: Handlers<keyof typeof mergeCalls> = {
  'merge.start'(input, context) {
    const names = input.sources.map((it) =>
      it.startsWith('refs/') ? plainRefName(it) : it.slice(0, 7),
    );
    return writing(input, context, `Merge ${toDisplayText(names.join(', '))}`, (scope): Outcome => {
      const { repository, worktree, onOutput } = scope;
      const { signOff, commit, autostash, into } = input;
      const message = encoded(repository, input.message);
      if (into !== undefined) switchForMerge(scope, input, into);
      // An edited message began as the default one, with any list of commits in it.
      const log = message === undefined ? undefined : 0;
      const request = {
        ...mergeRequestOf(repository, input),
        signOff,
        commit,
        autostash,
        message,
        log,
      };
      const { kind, refusal } = merge(worktree, request, onOutput);
      return { kind: kind === 'committed' ? 'done' : kind, refusal };
    });
  },

  'pick.start'(input, context) {
    const { steps, options } = seriesOf(context.repository, input);
    const what = steps.length > 1 ? `${steps.length} commits` : steps[0].id.slice(0, 7);
    const title = `${input.kind === 'revert' ? 'Revert' : 'Cherry-pick'} ${what}`;
    return writing(
      input,
      context,
      title,
      ({ repository, worktree, onOutput, throwIfCancelled }): Outcome => {
        const { signOff, recordsOrigin, commit = true } = input;
        if (steps.length > 1)
          assertNoObstacles(forecastPick(repository, input, throwIfCancelled).obstacles);
        const message = steps.length === 1 ? encoded(repository, input.message) : undefined;
        const chosen = {
          ...options,
          signOff,
          recordsOrigin,
          message,
          noCommit: !commit || undefined,
        };
        const stop = pickCommits(worktree, { steps, options: chosen }, { onOutput });
        return stop || commit ? outcomeOf(stop) : { kind: 'staged' };
      },
    );
  },

  'operation.end'(input, context) {
    const kind = operationStatus(context.repository)?.kind;
    const title = `${endingVerbs[input.how]} the ${kind ?? 'operation'}`;
    return writing(input, context, title, (scope) => end(scope, kind, input.how));
  },
};
