import { messageOf } from '../../merge/messages';
import type { StrategyResult } from '../../merge/strategies';
import { rerereMessages, type RerereResult } from '../../operations/rerere/rerere';
import type { Context } from '../context';

const stepWords = {
  'up-to-date': 'Already up to date with',
  'fast-forward': 'Fast-forwarding to:',
  merged: 'Trying simple merge with',
};

export function printMergeNotes(
  { stdout }: Context,
  { steps = [], notes, labels }: StrategyResult,
) {
  for (const { how, head } of steps) stdout.line(`${stepWords[how]} ${head.label}`);
  for (const note of notes) stdout.line(messageOf(note, labels).text);
}

export function printRerere(context: Context, result?: RerereResult): void {
  for (const line of result ? rerereMessages(result) : []) context.writeError(`${line}\n`);
}
