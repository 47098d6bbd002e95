import { toByteString, toDisplayText } from '../../format/bytes';
import { shortId } from '../../format/hash';
import type { RebaseListener, RebaseOutcome, RebaseStop } from '../../operations/rebase/session';
import { commitOf } from '../../operations/rebase/todo';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import type { Context } from '../context';
import { printMergeNotes, printRerere } from '../merging/report';
import { programScopeOf } from '../signing';

export function rebaseListener(context: Context, quiet = false): RebaseListener {
  const say = (text: string) => quiet || context.writeError(`${text}\n`);
  return {
    hasEditor: true,
    onOutput: programScopeOf(context).onOutput,
    onStep: (_step, _total, { verb, text }) => verb === 'exec' && say(`Executing: ${text}`),
    onMerged: (result) => result.isClean || printMergeNotes(context, result),
    onDropped: ({ id, text }) =>
      say(`Dropping ${shortId(id)} ${text}: its changes are there already.`),
    onStashed: (id) =>
      context.stdout.line(`Created autostash: ${abbreviator(context.repository)(id)}`),
  };
}

/** Stopping where the list says to is no failure. */
function reportStop(context: Context, { reason, line, rerere, refusal }: RebaseStop): number {
  const step = line
    ? `${commitOf(line)?.slice(0, 7) ?? line.verb} ${toDisplayText(line.text)}`.trim()
    : 'this step';
  const isPlanned = reason === 'edit' || reason === 'break' || reason === 'split';
  printRerere(context, rerere);
  if (isPlanned) {
    context.writeError(`Stopped at ${line?.verb === 'break' ? 'a break' : toByteString(step)}.\n`);
    context.report('hint', "Amend or add commits, then go on with 'rebase --continue'.");
    return 0;
  }
  const cause =
    reason === 'empty'
      ? `Replaying ${step} leaves an empty commit. To keep it, commit with --allow-empty.`
      : `Replaying ${step} has conflicts. Resolve and stage them.`;
  context.report('error', refusal?.message ?? cause);
  context.report('hint', "Go on with 'rebase --continue', '--skip' or '--abort'.");
  return 1;
}

/** Gives the exit status. */
export function reportRebase(context: Context, outcome: RebaseOutcome, quiet = false): number {
  if (outcome.kind === 'stopped') return reportStop(context, outcome.stop);
  const { branch } = outcome;
  if (quiet) return 0;
  if (outcome.kind === 'up-to-date') {
    context.stdout.line(
      `${branch ? `Current branch ${plainRefName(branch)}` : 'HEAD'} is up to date.`,
    );
    return 0;
  }
  context.writeError(`Successfully rebased and updated ${branch ?? 'detached HEAD'}.\n`);
  for (const name of outcome.updated) context.writeError(`Also updated ${name}.\n`);
  return 0;
}
