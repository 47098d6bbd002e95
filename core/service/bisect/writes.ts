import { usualTerms, wordFor } from '../../format/bisect-log';
import { toByteString, toDisplayText } from '../../format/bytes';
import { hasErrorCode, toFailure } from '../../format/errors';
import { commitTableOf } from '../../history/commit-table';
import { resolveCommit } from '../../history/revision';
import { setAnswers } from '../../operations/bisect/answers';
import { endsAsAnswers, planFromLog } from '../../operations/bisect/plans';
import {
  advance,
  finishBisect,
  setAside,
  startBisect,
  visit,
} from '../../operations/bisect/session';
import { requireBisect } from '../../operations/bisect/state';
import type { bisectCalls, Blocked } from '../contract/bisect';
import type { CallContext, Handlers } from '../handler';
import { writing, type WriteScope } from '../operations/writing';

function unlessBlocked(checkOut: () => unknown): Blocked {
  try {
    checkOut();
    return null;
  } catch (error) {
    if (!hasErrorCode(error, 'would-overwrite', 'unmerged-paths', 'operation-in-progress'))
      throw error;
    return toFailure(error);
  }
}

function goOn(scope: WriteScope, { repository, cacheFolder }: CallContext<never>): Blocked {
  commitTableOf(repository, cacheFolder);
  return unlessBlocked(() => advance(scope));
}

export const handlers: Handlers<keyof typeof bisectCalls> = {
  'bisect.start': (input, context) =>
    writing(input, context, 'Start a bisect', (scope) => {
      const { paths, firstParent, terms, place } = input;
      startBisect(scope, {
        ...{ paths, firstParent, terms },
        answers: endsAsAnswers(
          input.revisions.map((it) => resolveCommit(scope.repository, toByteString(it))),
        ),
        noCheckout: place !== 'here',
        usesWorktree: place === 'worktree',
      });
      if (input.stash && place === 'here') setAside(scope.worktree);
      return goOn(scope, context);
    }),

  'bisect.replay': (input, context) =>
    writing(input, context, 'Replay a bisect', (scope) => {
      const plan = planFromLog(scope.repository, toByteString(input.log));
      // That is how the log of a bisect in a temporary worktree reads.
      startBisect(scope, { ...plan, usesWorktree: plan.noCheckout });
      return goOn(scope, context);
    }),

  'bisect.answer'(input, context) {
    const { changes } = input;
    const [{ id, verdict }] = changes;
    const terms = requireBisect(context.repository).terms ?? usualTerms;
    const title =
      changes.length > 1
        ? `Bisect: answer for ${changes.length} commits`
        : `Bisect: ${id.slice(0, 7)} ${verdict ? `marked ${toDisplayText(wordFor(verdict, terms))}` : 'unmarked'}`;
    return writing(input, context, title, (scope) => {
      commitTableOf(context.repository, context.cacheFolder);
      setAnswers(scope.repository, changes);
      return goOn(scope, context);
    });
  },

  'bisect.visit': (input, context) =>
    writing(input, context, `Bisect: go to ${input.id.slice(0, 7)}`, (scope) => {
      if (input.setAside.length > 0) setAside(scope.worktree, input.setAside);
      return unlessBlocked(() => visit(scope, input.id));
    }),

  'bisect.finish': (input, context) =>
    writing(input, context, 'Finish the bisect', (scope) => {
      if (input.setAside.length > 0) setAside(scope.worktree, input.setAside);
      return finishBisect(scope, input.staysHere ? 'here' : undefined);
    }),
};
