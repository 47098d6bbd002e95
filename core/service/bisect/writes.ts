import { usualTerms, wordFor } from '../../format/bisect-log';
import { toByteString, toDisplayText } from '../../format/bytes';
import { hasErrorCode, toFailure } from '../../format/errors';
import { shortId } from '../../format/hash';
import { resolveCommit } from '../../history/revisions/revision';
import { commitTableOf } from '../../history/table/commit-table';
import { setAnswers } from '../../operations/bisect/answers';
import { endsAsAnswers, planFromLog } from '../../operations/bisect/plans';
import {
  advance,
  finishBisect,
  setAside,
  settleSubmodules,
  startBisect,
  visit,
} from '../../operations/bisect/session';
import { requireBisect } from '../../operations/bisect/state';
import { setUpdatesSubmodules } from '../../operations/bisect/submodules';
import type { bisectCalls, Blocked } from '../contract/bisect';
import type { CallContext, Handlers } from '../handler';
import { writing, type WriteScope } from '../operations/writing';
import { WindowPrompter } from '../remotes/prompter';

/** A submodule may have to fetch, and so to ask for a login. */
const bisecting: typeof writing = (input, context, title, work) =>
  writing(input, context, title, (scope) => {
    const transport = { prompter: new WindowPrompter(context.ask), onProgress: scope.report };
    return work(Object.assign(scope, { transport }));
  });

function unlessBlocked(checkOut: () => unknown): Blocked {
  try {
    checkOut();
    return null;
  } catch (error) {
    const isInTheWay = hasErrorCode(
      error,
      'would-overwrite',
      'unmerged-paths',
      'operation-in-progress',
    );
    if (!isInTheWay && toFailure(error).data?.reason !== 'submodules') throw error;
    return toFailure(error);
  }
}

function goOn(scope: WriteScope, { repository, cacheFolder }: CallContext<never>): Blocked {
  commitTableOf(repository, cacheFolder);
  return unlessBlocked(() => advance(scope));
}

export const handlers: Handlers<keyof typeof bisectCalls> = {
  'bisect.start': (input, context) =>
    bisecting(input, context, 'Start a bisect', (scope) => {
      const { paths, firstParent, terms, place, updatesSubmodules } = input;
      startBisect(scope, {
        ...{ paths, firstParent, terms, updatesSubmodules },
        answers: endsAsAnswers(
          input.revisions.map((it) => resolveCommit(scope.repository, toByteString(it))),
        ),
        noCheckout: place !== 'here',
        usesWorktree: place === 'worktree',
      });
      if (input.stash && place === 'here') setAside(scope.worktree);
      return goOn(scope, context);
    }),

  'bisect.updateSubmodules': (input, context) =>
    bisecting(input, context, `Bisect: ${input.isOn ? 'update' : 'leave'} submodules`, (scope) => {
      requireBisect(scope.repository);
      setUpdatesSubmodules(scope.repository, input.isOn);
      return unlessBlocked(() => settleSubmodules(scope));
    }),

  'bisect.replay': (input, context) =>
    bisecting(input, context, 'Replay a bisect', (scope) => {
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
        : `Bisect: ${shortId(id)} ${verdict ? `marked ${toDisplayText(wordFor(verdict, terms))}` : 'unmarked'}`;
    return bisecting(input, context, title, (scope) => {
      commitTableOf(context.repository, context.cacheFolder);
      setAnswers(scope.repository, changes);
      return goOn(scope, context);
    });
  },

  'bisect.visit': (input, context) =>
    bisecting(input, context, `Bisect: go to ${shortId(input.id)}`, (scope) => {
      if (input.setAside.length > 0) setAside(scope.worktree, input.setAside);
      return unlessBlocked(() => visit(scope, input.id));
    }),

  'bisect.finish': (input, context) =>
    bisecting(input, context, 'Finish the bisect', (scope) => {
      if (input.setAside.length > 0) setAside(scope.worktree, input.setAside);
      return finishBisect(scope, input.staysHere ? 'here' : undefined);
    }),
};
