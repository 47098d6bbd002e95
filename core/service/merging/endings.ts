import { PlaitError } from '../../format/errors';
import { abortMerge, continueMerge } from '../../operations/merging/conclude';
import { abortPick, continuePick, skipPick, type PickStop } from '../../operations/picking/pick';
import type { ParsedInputOf } from '../contract';
import type { OperationStatus, Outcome } from '../contract/merging';
import type { WriteScope } from '../operations/writing';

/** Continues, skips or aborts one kind of operation. */
export type Ending = (
  scope: WriteScope,
  input: ParsedInputOf<'operation.end'>,
) => Outcome | Promise<Outcome>;

const done: Outcome = { kind: 'done' };

export function outcomeOfPick(stop: PickStop | null): Outcome {
  if (!stop) return done;
  if (stop.reason === 'refused') return { kind: 'staged', refusal: stop.refusal };
  return { kind: stop.reason === 'empty' ? 'empty' : 'conflicted' };
}

export const endNothing: Ending = (_, { how }) => {
  throw new PlaitError('changed-meanwhile', `There is nothing here that Plait can ${how}.`);
};

const endPick: Ending = ({ worktree, onOutput }, { how }) => {
  const listener = { onOutput, hasNoEditor: true };
  if (how !== 'abort')
    return outcomeOfPick((how === 'skip' ? skipPick : continuePick)(worktree, listener));
  abortPick(worktree);
  return done;
};

const endMerge: Ending = (scope, input) => {
  const { worktree, onOutput } = scope;
  if (input.how === 'skip') return endNothing(scope, input);
  if (input.how === 'abort') abortMerge(worktree);
  else continueMerge(worktree, { onOutput });
  return done;
};

export const endings: Record<OperationStatus['kind'], Ending> = {
  merge: endMerge,
  squash: endMerge,
  rebase: async (scope, input) => (await import('../rebase/ending')).endRebase(scope, input),
  'cherry-pick': endPick,
  revert: endPick,
  am: async (scope, input) => (await import('../patches/ending')).endImport(scope, input),
};
