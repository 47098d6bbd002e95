import { PlaitError } from '../../format/errors';
import { flag, list } from '../../format/options';
import { cleanFiles, planClean, type CleanOptions } from '../../operations/changes/clean';
import { defineCommand } from '../command';
import { inWorktree, pathPrinter, pathspecOf } from '../working-tree';
import { writing } from '../writing';

export default defineCommand({
  summary: 'Delete untracked files',
  usage: ['[<options>] [--] [<path>...]'],
  options: {
    dryRun: flag('-n, --dry-run', 'only say what would go'),
    force: flag('-f, --force', 'needed, unless clean.requireForce is false'),
    folders: flag('-d', 'untracked folders too'),
    ignoredToo: flag('-x', 'ignored files too'),
    onlyIgnored: flag('-X', 'only ignored files'),
    patterns: list('-e, --exclude <pattern>', 'a further ignore rule'),
    quiet: flag('-q, --quiet', 'do not list them'),
  },
  async run(context, { options, operands }) {
    const { config, prefix } = context.repository;
    const { dryRun, ignoredToo, onlyIgnored } = options;
    if (ignoredToo && onlyIgnored) throw new PlaitError('bad-argument', '-x does not go with -X.');
    if (!dryRun && !options.force && config.getBoolean('clean.requireForce') !== false) {
      throw new PlaitError('bad-argument', 'Pass -f to delete the files, or -n to list them.');
    }
    const wanted: CleanOptions = {
      pathspec: pathspecOf(context, operands.length > 0 ? operands : ['.']),
      folders: options.folders || operands.length > 0,
      ignored: onlyIgnored ? 'only' : ignoredToo ? 'too' : undefined,
      patterns: options.patterns,
    };
    const paths = dryRun
      ? inWorktree(context, (worktree) => planClean(worktree, wanted))
      : await writing(context, 'Clean untracked files', ({ worktree }) =>
          cleanFiles(worktree, wanted),
        );
    const show = pathPrinter(context, false, prefix);
    if (options.quiet) return;
    for (const path of paths)
      context.stdout.line(`${dryRun ? 'Would remove' : 'Removing'} ${show(path)}`);
  },
});
