import { abortRebase, continueRebase, skipRebase } from '../../operations/rebase/ending';
import type { RebaseListener, RebaseOutcome } from '../../operations/rebase/session';
import type { Outcome } from '../contract/merging';
import type { Ending } from '../merging/endings';
import type { WriteScope } from '../operations/writing';

export function listenerFor(
  { onOutput, report }: WriteScope,
  commands: string[] = [],
): RebaseListener {
  return {
    onOutput,
    commands,
    onStep: (step, total) => report({ label: 'Rebasing', done: step - 1, total }),
  };
}

export function outcomeOfRebase(outcome: RebaseOutcome): Outcome {
  if (outcome.kind !== 'stopped') return { kind: outcome.kind };
  const { reason, refusal } = outcome.stop;
  const kinds = {
    conflicts: 'conflicted',
    refused: 'staged',
    edit: 'staged',
    split: 'staged',
    empty: 'empty',
    break: 'paused',
    exec: 'paused',
  } as const;
  return { kind: kinds[reason], refusal };
}

export const endRebase: Ending = (scope, { how, commands }) => {
  if (how !== 'abort') {
    const goOn = how === 'skip' ? skipRebase : continueRebase;
    return outcomeOfRebase(goOn(scope.worktree, listenerFor(scope, commands)));
  }
  abortRebase(scope.worktree);
  return { kind: 'done' };
};
