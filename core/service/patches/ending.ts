import { abortAm, continueAm, skipAm } from '../../operations/patches/am';
import type { AmRun, AmStop } from '../../operations/patches/am-importer';
import type { Outcome } from '../contract/merging';
import type { ParsedInputOf } from '../contract';
import type { WriteScope } from '../operations/writing';

/** A mail without a patch is a cover letter or a reply, and is passed over. */
export function amRunFor({ onOutput, report }: WriteScope): AmRun {
  return {
    ...{ onOutput, empty: 'drop', threeWay: true, isLenient: true },
    onPatch: ({ number, total }) => report({ label: 'Applying patches', done: number - 1, total }),
  };
}

export function outcomeOfAm(stop: AmStop | null): Outcome {
  if (!stop) return { kind: 'done' };
  if (stop.reason === 'conflicts') return { kind: 'conflicted' };
  return { kind: 'paused', refusal: stop.reason === 'failed' ? stop.failure : undefined };
}

export function endImport(scope: WriteScope, { how }: ParsedInputOf<'operation.end'>): Outcome {
  const { worktree } = scope;
  if (how !== 'abort')
    return outcomeOfAm((how === 'skip' ? skipAm : continueAm)(worktree, amRunFor(scope)));
  abortAm(worktree);
  return { kind: 'done' };
}
