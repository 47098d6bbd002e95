import { readFileSync } from 'node:fs';
import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { constant, either, list, text } from '../../format/options';
import { clearMergeState } from '../../operations/ended-state';
import { abortMerge, continueMerge } from '../../operations/merging/conclude';
import { merge } from '../../operations/merging/merge';
import { mergeOptions } from '../../operations/merging/options';
import { defineCommand, expectOperands } from '../command';
import { printCommitSummary } from '../commit/report';
import type { Context } from '../context';
import { printMergeOutcome } from '../merging/outcome';
import { programScopeOf, signingOption } from '../signing';
import { writing } from '../writing';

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
    return printMergeOutcome(context, outcome);
  },
});
