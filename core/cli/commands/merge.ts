import { readFileSync } from 'node:fs';
import { diffTreesWithRenames } from '../../diff/renames';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { constant, either, list, text } from '../../format/options';
import { clearMergeState } from '../../operations/ended-state';
import { abortMerge, continueMerge } from '../../operations/merging/conclude';
import { describeMove, merge, type MergeOutcome } from '../../operations/merging/merge';
import { mergeOptions } from '../../operations/merging/options';
import { abbreviator } from '../../store/abbreviation';
import { defineCommand, expectOperands } from '../command';
import { formatChanges, printCommitSummary } from '../commit/report';
import type { Context } from '../context';
import { printMergeNotes, printRerere } from '../merging/report';
import { programScopeOf, signingOption } from '../signing';
import { writing } from '../writing';

function printStat({ repository, stdout }: Context, { plan, commit }: MergeOutcome): void {
  const { objects } = repository;
  const [from, to] = [plan.into.id!, commit ?? plan.heads[0].id].map((id) =>
    objects.peelTo(id, 'tree'),
  );
  const { changes } = diffTreesWithRenames(objects, from, to, { recursive: true, renames: {} });
  stdout.write(formatChanges(repository, changes, { stat: {}, summary: true }));
}

function printOutcome(context: Context, outcome: MergeOutcome): void {
  const { kind, plan, result, autostash } = outcome;
  const { squash, stat, quiet } = plan.request;
  const say = (line: string) => quiet || context.stdout.line(line);
  const short = abbreviator(context.repository);
  const isForward = plan.kind === 'fast-forward';
  if (plan.into.id === null) return;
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
}

async function conclude(context: Context, how: 'continue' | 'abort' | 'quit'): Promise<void> {
  const { repository } = context;
  if (how === 'abort') return writing(context, 'Abort the merge', (it) => abortMerge(it.worktree));
  if (how === 'quit')
    return void (await writing(context, 'Forget the merge', () => clearMergeState(repository)));
  const options = { onOutput: programScopeOf(context).onOutput, edit: () => ({ comments: [] }) };
  const committed = await writing(context, 'Commit the merge', (it) =>
    continueMerge(it.worktree, options),
  );
  printCommitSummary(context, committed);
}

export default defineCommand({
  summary: 'Join other lines of history into the current branch',
  usage: ['[<options>] [<commit>...]', '--continue | --abort | --quit'],
  options: {
    ...mergeOptions,
    paragraphs: list('-m, --message <text>', 'a paragraph of the message'),
    file: text('-F, --file <file>', 'read the message from a file'),
    intoName: text('--into-name <name>', 'what the message calls the current branch'),
    sign: signingOption,
    ending: either(
      constant('--continue', 'commit the merge in progress', 'continue'),
      constant('--abort', 'go back to before it', 'abort'),
      constant('--quit', 'forget it, and leave the files as they are', 'quit'),
    ),
  },
  errorStatus: {
    'would-overwrite': 2,
    'unknown-revision': 1,
    'hook-failed': 1,
    'nothing-to-do': 1,
  },
  async run(context, { options, operands: names }) {
    const { ending, file, paragraphs } = options;
    if (ending) {
      expectOperands(names, 0);
      return conclude(context, ending);
    }
    if (options.squash && options.fastForward === 'never') {
      throw new PlaitError('bad-argument', '--squash does not go with --no-ff.');
    }
    const message = file
      ? readFileSync(context.resolvePath(file), 'latin1')
      : paragraphs?.join('\n\n');
    const title = `Merge ${toDisplayText(names.join(', ')) || 'the upstream'}`;
    const outcome = await writing(context, title, ({ worktree }) =>
      merge(worktree, { ...options, names, message }, programScopeOf(context).onOutput),
    );
    printOutcome(context, outcome);
    return outcome.kind === 'conflicted' || outcome.refusal ? 1 : 0;
  },
});
