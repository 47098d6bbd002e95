import { flag } from '../../format/options';
import { removeFiles } from '../../operations/changes/remove';
import { defineCommand } from '../command';
import { pathspecOf } from '../working-tree';
import { writing } from '../writing';

export default defineCommand({
  summary: 'Delete tracked files, and stage that',
  usage: ['[<options>] [--] <path>...'],
  options: {
    keepFiles: flag('--cached', 'only stop tracking them'),
    force: flag('-f, --force', 'even if they have changes'),
    recursive: flag('-r', 'whole folders too'),
    dryRun: flag('-n, --dry-run', 'only say what would go'),
    quiet: flag('-q, --quiet', 'do not list them'),
    ignoreUnmatched: flag('--ignore-unmatch', 'succeed even if a path matches nothing'),
  },
  errorStatus: { 'would-overwrite': 1 },
  async run(context, { options, operands }) {
    const title = options.keepFiles ? 'Stop tracking files' : 'Delete files';
    const paths = await writing(context, title, ({ worktree }) =>
      removeFiles(worktree, pathspecOf(context, operands), options),
    );
    if (!options.quiet) for (const path of paths) context.stdout.line(`rm '${path}'`);
  },
});
