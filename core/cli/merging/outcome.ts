import { diffTreesWithRenames } from '../../diff/renames';
import { describeMove, type MergeOutcome } from '../../operations/merging/merge';
import { abbreviator } from '../../store/objects/abbreviation';
import { formatChanges } from '../commit/report';
import type { Context } from '../context';
import { printMergeNotes, printRerere } from './report';

function printStat({ repository, stdout }: Context, { plan, commit }: MergeOutcome): void {
  const { objects } = repository;
  const [from, to] = [plan.into.id!, commit ?? plan.heads[0].id].map((id) =>
    objects.peelTo(id, 'tree'),
  );
  const { changes } = diffTreesWithRenames(objects, from, to, { recursive: true, renames: {} });
  stdout.write(formatChanges(repository, changes, { stat: {}, summary: true }));
}

/** Gives the exit status. */
export function printMergeOutcome(context: Context, outcome: MergeOutcome): number {
  const { kind, plan, result, autostash } = outcome;
  const { squash, stat, quiet } = plan.request;
  const say = (line: string) => quiet || context.stdout.line(line);
  const short = abbreviator(context.repository);
  const isForward = plan.kind === 'fast-forward';
  if (plan.into.id === null) return 0;
  if (kind === 'up-to-date') say(`Already up to date.${squash ? ' (nothing to squash)' : ''}`);
  if (isForward) say(`Updating ${short(plan.into.id)}..${short(plan.heads[0].id)}`);
  if (autostash) context.stdout.line(`Created autostash: ${short(autostash)}`);
  if (result) printMergeNotes(context, result);
  const hasMoved = isForward || kind === 'committed';
  if (hasMoved) say(describeMove(plan));
  if (squash && kind !== 'up-to-date') context.stdout.line('Squash commit -- not updating HEAD');
  if (hasMoved && stat && !quiet) printStat(context, outcome);
  printRerere(context, outcome.rerere);
  if (outcome.refusal) context.report('error', outcome.refusal.message);
  if (kind === 'staged') context.report('hint', 'The result is staged. Commit it to finish.');
  if (kind === 'conflicted') {
    context.stdout.line('Automatic merge failed; fix conflicts and then commit the result.');
  }
  return kind === 'conflicted' || outcome.refusal ? 1 : 0;
}
