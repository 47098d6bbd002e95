import { toDisplayText, type ByteString } from '../../format/bytes';
import { constant, either, flag, UsageError } from '../../format/options';
import { describePaths } from '../../format/path';
import { resolveCommit } from '../../history/revisions/revision';
import { readRevisionOperands } from '../../history/revisions/revision-arguments';
import { reset, resetSoftly, type ResetMode } from '../../operations/reset';
import { restoreStaged } from '../../operations/restore';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { commitLine, localChangeLines } from '../branches/reports';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { pathspecOf } from '../working-tree';
import { writing } from '../writing';

function report(context: Context, worktree: Worktree, mode: ResetMode): void {
  const { repository, stdout } = context;
  const { id } = repository.refs.head();
  if (mode === 'hard' && id !== null) stdout.line(`HEAD is now at ${commitLine(repository, id)}`);
  const lines = mode === 'mixed' ? localChangeLines(context, worktree, 'index') : [];
  if (lines.length > 0) stdout.line(['Unstaged changes after reset:', ...lines].join('\n'));
}

function resetHead(
  context: Context,
  mode: ResetMode,
  label: ByteString | undefined,
  quiet = false,
) {
  const { repository } = context;
  const target = label ? { commit: resolveCommit(repository, label), label } : {};
  return writing(context, `Reset to ${toDisplayText(label ?? 'HEAD')} (${mode})`, (scope) => {
    if (mode === 'soft') return resetSoftly(repository, target);
    reset(scope.worktree, mode, target);
    if (!quiet) report(context, scope.worktree, mode);
  });
}

export default defineCommand({
  summary: 'Move the current branch, or unstage files',
  usage: [
    '[--soft | --mixed | --hard | --merge | --keep] [-q] [<commit>]',
    '[-q] [<tree>] [--] <path>...',
  ],
  options: {
    mode: either(
      constant('--soft', 'leave the index and the files', 'soft'),
      constant('--mixed', 'reset the index, and leave the files (the default)', 'mixed'),
      constant('--hard', 'reset the index and the files', 'hard'),
      constant('--merge', 'the same, but keep unstaged changes or refuse', 'merge'),
      constant('--keep', 'the same, but keep all local changes or refuse', 'keep'),
    ),
    quiet: flag('-q, --quiet', 'print nothing'),
  },
  run(context, line) {
    const { repository } = context;
    const { mode = 'mixed', quiet } = line.options;
    const { revisions, paths } = readRevisionOperands(repository, line, context.warn);
    if (revisions.length > 1 || revisions[0]?.exclude) throw new UsageError('Name one commit.');
    const revision = revisions.at(0);
    if (paths.length === 0) return resetHead(context, mode, revision && line.operands[0], quiet);
    if (mode !== 'mixed') throw new UsageError(`--${mode} does not go with paths.`);
    const tree = revision ? repository.objects.peelTo(revision.id, 'tree') : headTreeOf(repository);
    return writing(context, `Unstage ${describePaths(paths)}`, ({ worktree }) => {
      const source = tree ?? repository.hash.emptyTree;
      restoreStaged(worktree, pathspecOf(context, paths), source, { mustMatch: false });
      if (!quiet) report(context, worktree, mode);
    });
  },
});
