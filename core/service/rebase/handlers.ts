import { commit } from '../../operations/commit/commit';
import { createCommit } from '../../operations/commit/create';
import { settleMessage } from '../../operations/commit/drafting';
import { assertNoOperation } from '../../operations/in-progress';
import { inCommitEncoding } from '../../operations/message';
import { subjectOf } from '../../operations/rebase/arrange';
import { beginRebase } from '../../operations/rebase/start';
import { isRebasing } from '../../operations/rebase/state';
import type { CommitDraft } from '../../store/objects/commit-writer';
import { updateRef } from '../../store/refs/ref-transaction';
import type { ParsedInputOf } from '../contract';
import type { rebaseCalls, RebaseStep } from '../contract/rebase';
import type { Handlers } from '../handler';
import { groupSteps } from '../model/rebase-steps';
import { writing, type WriteScope } from '../operations/writing';
import { listenerFor, outcomeOfRebase } from './ending';
import { assertTipIs, planForSteps } from './range';
import { todoOfSteps } from './todo-of-steps';

type Input = ParsedInputOf<'rebase.start'>;

/** As `commit --fixup` would, so that the hooks see the changes, and an abort keeps them. */
function commitStaged({ repository, worktree, onOutput }: WriteScope, steps: RebaseStep[]) {
  const { groups } = groupSteps(steps);
  const target = steps.find(({ key }) =>
    groups.get(key)?.some(({ verb }) => verb === 'staged'),
  )?.id;
  return (
    target &&
    commit(worktree, { message: `fixup! ${subjectOf(repository, target)}\n`, onOutput }).id
  );
}

function run(scope: WriteScope, input: Input, staged?: string) {
  const { repository, worktree, throwIfCancelled } = scope;
  const { steps } = input;
  const plan = planForSteps(repository, input, throwIfCancelled);
  const settle = (text: string) =>
    settleMessage(
      scope,
      { message: inCommitEncoding(repository.config, text), cleanup: 'whitespace' },
      { GIT_EDITOR: ':' },
    );
  const store = (draft: CommitDraft) => createCommit(scope, draft);
  const todo = todoOfSteps({ repository, settle, store, staged }, steps).map(({ line }) => line);
  // The user has typed these just now.
  const commands = steps.filter(({ verb }) => verb === 'exec').map(({ text }) => text.trim());
  const byHand = steps.find(({ verb, firstPart }) => verb === 'split' && !firstPart)?.id;
  return outcomeOfRebase(
    beginRebase(worktree, { ...plan, todo }, listenerFor(scope, commands), byHand),
  );
}

export const handlers: Handlers<keyof typeof rebaseCalls> = {
  'rebase.start': (input, context) =>
    writing(input, context, input.title, (scope) => {
      const { repository } = scope;
      assertNoOperation(repository, 'rebase');
      assertTipIs(repository, input, input.tip);
      const staged = commitStaged(scope, input.steps);
      try {
        return run(scope, input, staged);
      } catch (error) {
        if (staged && !isRebasing(repository) && repository.refs.head().id === staged)
          updateRef(repository, {
            name: 'HEAD',
            from: staged,
            to: input.tip,
            message: 'rebase: refused',
          });
        throw error;
      }
    }),
};
