import { flag, text, UsageError } from '../../format/options';
import { resolveTree } from '../../history/revisions/revision';
import { restoreFiles, restoreStaged } from '../../operations/restore';
import { restoreTitle, restoringOptions } from '../branches/restoring';
import { defineCommand, expectOperands } from '../command';
import { pathspecOf } from '../working-tree';
import { writing } from '../writing';

export default defineCommand({
  summary: 'Restore files, or what is staged of them, from the index or a commit',
  usage: ['[<options>] [--source=<tree>] [--staged] [--worktree] [--] <path>...'],
  options: {
    source: text(
      '-s, --source <tree>',
      'take them from here; else from the index, or HEAD with -S',
    ),
    staged: flag('-S, --staged', 'restore the index'),
    files: flag('-W, --worktree', 'restore the working files (the default)'),
    ...restoringOptions,
    ignoreUnmerged: flag('--ignore-unmerged', 'pass over conflicted files'),
    quiet: flag('-q, --quiet', 'print nothing'),
  },
  errorStatus: { 'bad-pathspec': 1, 'unmerged-paths': 1, 'not-found': 1 },
  run(context, { options, operands }) {
    expectOperands(operands, 1, Infinity);
    const { staged, files = !staged, side, overlay } = options;
    const revision = options.source ?? (staged ? 'HEAD' : undefined);
    if (side && revision) throw new UsageError('--ours and --theirs restore from the index only.');
    const source = revision && resolveTree(context.repository, revision, context.warn);
    const pathspec = pathspecOf(context, operands);
    const conflicts = side ?? (options.ignoreUnmerged ? 'skip' : undefined);
    if (!files && overlay)
      throw new UsageError('--overlay needs --worktree.', 'unsupported-option');
    return writing(context, restoreTitle(operands), ({ worktree }) =>
      source && !files
        ? restoreStaged(worktree, pathspec, source)
        : restoreFiles(worktree, { pathspec, source, updatesIndex: staged, overlay, conflicts })
            .hookStatus,
    );
  },
});
