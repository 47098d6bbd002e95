import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId } from '../../format/hash';
import { assertHooksMayRun } from '../../operations/hooks';
import { merge } from '../../operations/merging/merge';
import { inCommitEncoding } from '../../operations/message';
import { pickCommits } from '../../operations/picking/pick';
import { switchTo } from '../../operations/switch';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import type { mergeCalls, MergeRequest, Outcome } from '../contract/merging';
import type { Handlers } from '../handler';
import { operationNouns } from '../model/operation-nouns';
import { writing, type WriteScope } from '../operations/writing';
import { endings, endNothing, outcomeOfPick } from './endings';
import { forecastMerge, forecastPick } from './forecasts';
import { mergeRequestOf, seriesOf } from './requests';
import { operationStatus } from './status';

const mergeHooks = ['pre-merge-commit', 'prepare-commit-msg', 'commit-msg', 'post-merge'];
const endingVerbs = { continue: 'Continue', skip: 'Skip a step of', abort: 'Abort' };

function encoded({ config }: Repository, message?: string) {
  return message === undefined ? undefined : inCommitEncoding(config, message);
}

/** What would refuse the merge has to refuse the switch before it. */
function switchForMerge(scope: WriteScope, input: MergeRequest, name: string): void {
  const { problem, obstacles } = forecastMerge(scope.repository, input, scope.throwIfCancelled);
  if (problem) throw new PlaitError(problem.code, problem.message, problem.data);
  assertNoObstacles(obstacles);
  assertHooksMayRun(scope, mergeHooks);
  switchTo(scope.worktree, { kind: 'branch', name }, { onOutput: scope.onOutput });
}

export const handlers: Handlers<keyof typeof mergeCalls> = {
  'merge.start'(input, context) {
    const names = input.sources.map((it) =>
      it.startsWith('refs/') ? plainRefName(it) : shortId(it),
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
    const what = steps.length > 1 ? `${steps.length} commits` : shortId(steps[0].id);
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
        return stop || commit ? outcomeOfPick(stop) : { kind: 'staged' };
      },
    );
  },

  'operation.end'(input, context) {
    const kind = operationStatus(context.repository)?.kind;
    const title = `${endingVerbs[input.how]} the ${kind ? operationNouns[kind] : 'operation'}`;
    const end = kind ? endings[kind] : endNothing;
    return writing(input, context, title, (scope) => end(scope, input));
  },
};
