import { hasErrorCode } from '../../format/errors';
import { commit, type CommitOptions } from '../../operations/commit/commit';
import type { Worktree } from '../../worktree/worktree';
import { defineCommand } from '../command';
import { commitOptions, commitOptionsOf } from '../commit/options';
import { describeStatus, formatChanges, printCommitSummary } from '../commit/report';
import type { Context } from '../context';
import { programScopeOf } from '../signing';
import { writing } from '../writing';

function editorNotes(
  context: Context,
  worktree: Worktree,
  verbose?: boolean,
): CommitOptions['edit'] {
  const { repository } = context;
  const showsDiff = verbose ?? repository.config.getBooleanOr('commit.verbose', '2') ?? false;
  return ({ index, base }) => {
    const { status, lines } = describeStatus(context, worktree, { index, tree: base });
    const showsStatus = repository.config.getBoolean('commit.status') ?? true;
    return {
      comments: showsStatus ? lines.filter((line) => !line.startsWith('  (')) : [],
      appendix: showsDiff ? formatChanges(repository, status.staged, { patch: true }) : undefined,
    };
  };
}

export default defineCommand({
  summary: 'Record the staged changes',
  usage: ['[<options>] [--] [<path>...]'],
  options: commitOptions,
  errorStatus: { 'nothing-to-do': 1, 'hook-failed': 1, 'program-failed': 1, 'bad-pathspec': 1 },
  async run(context, { options: values, operands }) {
    const { options, isEdited } = commitOptionsOf(context, values, operands);
    const { onOutput } = programScopeOf(context);
    const title = values.amend ? 'Amend the last commit' : 'Commit';
    const committed = await writing(context, title, ({ worktree }) => {
      const edit = isEdited ? editorNotes(context, worktree, values.verbose) : undefined;
      try {
        return commit(worktree, { ...options, edit, onOutput });
      } catch (error) {
        if (hasErrorCode(error, 'nothing-to-do') && !error.data?.isMessageMissing) {
          for (const line of describeStatus(context, worktree).lines) context.stdout.line(line);
        }
        throw error;
      }
    });
    if (!values.quiet) printCommitSummary(context, committed);
  },
});
