import type { Outcome } from '../../core/service/contract/merging';
import { operationNouns } from '../../core/service/model/operation-nouns';
import { revealControls } from '../../core/service/model/text';
import { showView, useApp } from '../app/store';
import { viewId as changesView } from '../changes/store';
import { perform } from '../operations/perform';
import { unresolved, useConflicts } from '../resolver/store';
import { notify } from '../ui/toasts';
import { mayRunCommands } from './commands';
import { useOperation } from './store';

/** Leads to where the work goes on. */
export function followOutcome({ kind, refusal }: Outcome): void {
  // Local changes that come back from an autostash can conflict too.
  if (kind === 'conflicted' || unresolved(useConflicts.getState().files).length > 0)
    showView('resolver');
  else if (kind === 'staged') showView(changesView);
  else if (useApp.getState().viewId === 'resolver') showView('history');
  if (!refusal) return;
  const output = typeof refusal.data?.output === 'string' ? refusal.data.output.trim() : '';
  notify({ message: revealControls(`${refusal.message}\n${output}`.trim()), isFailure: true });
}

/** The toast of an operation that is over. While one waits, the banner speaks for it. */
export function whenOver(text: string) {
  return ({ kind }: Outcome) => (kind === 'done' || kind === 'fast-forward' ? text : null);
}

const endings = {
  continue: { label: 'Committing', verb: 'Finished' },
  skip: { label: 'Skipping', verb: 'Skipped a step of' },
  abort: { label: 'Aborting', verb: 'Aborted' },
};

export async function endOperation(how: keyof typeof endings): Promise<void> {
  const { label, verb } = endings[how];
  const { status } = useOperation.getState();
  if (!status) return;
  const done = whenOver(`${verb} the ${operationNouns[status.kind]}`);
  const commands = how === 'abort' ? [] : (status.rebase?.commands ?? []);
  if (!(await mayRunCommands(commands))) return;
  followOutcome(await perform('operation.end', { how, commands }, { label, done }));
}
