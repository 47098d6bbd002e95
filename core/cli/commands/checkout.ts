import { existsSync } from 'node:fs';
import { toDisplayText, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { PlaitError } from '../../format/errors';
import { flag, text, UsageError } from '../../format/options';
import { resolveCommit, resolveTree } from '../../history/revisions/revision';
import { clearMergeState } from '../../operations/ended-state';
import { restoreFiles } from '../../operations/restore';
import { resetToTree } from '../../worktree/checkout';
import { headTreeOf } from '../../worktree/working-changes';
import { localChangeLines, reportTracking } from '../branches/reports';
import { restoreTitle, restoringOptions } from '../branches/restoring';
import {
  destinationOf,
  guessedBranch,
  isRevision,
  runSwitch,
  switchingOptions,
  withoutDash,
} from '../branches/switching';
import { defineCommand } from '../command';
import type { Context } from '../context';
import { pathspecOf } from '../working-tree';
import { writing } from '../writing';

const options = {
  create: text('-b <branch>', 'make the branch first'),
  forceCreate: text('-B <branch>', 'make it, or move it if it exists'),
  orphan: text('--orphan <branch>', 'start a branch with no history'),
  discardChanges: flag('-f, --force', 'overwrite local changes; with paths, pass over conflicts'),
  ...switchingOptions,
  ...restoringOptions,
};

type Line = CommandLine<typeof options>;

const namesBranch = ({ options: given }: Line) =>
  (given.create ?? given.forceCreate ?? given.orphan ?? given.track ?? given.detach) !== undefined;

/** Without `--`, the first operand is a revision if it can be one. */
function splitOperands(
  context: Context,
  line: Line,
): { revision?: ByteString; paths: ByteString[] } {
  const { operands, beforeDashes, afterDashes } = line;
  if (afterDashes && beforeDashes.length > 1)
    throw new UsageError('Only one revision can precede --.');
  if (afterDashes) return { revision: beforeDashes.at(0), paths: afterDashes };
  const [first, ...rest] = operands;
  if (first === undefined) return { paths: [] };
  if (namesBranch(line) || isRevision(context.repository, withoutDash(first)))
    return { revision: first, paths: rest };
  if (rest.length > 0 || !guessedBranch(context.repository, first, line.options.guess))
    return { paths: operands };
  if (!existsSync(context.resolvePath(first))) return { revision: first, paths: [] };
  const message = `${toDisplayText(first)} is both a file and a remote branch. Put -- before a file, or after a branch.`;
  throw new PlaitError('ambiguous-revision', message);
}

function checkOutPaths(context: Context, line: Line, paths: ByteString[], revision?: ByteString) {
  const { side, overlay = true, discardChanges } = line.options;
  if (namesBranch(line))
    throw new UsageError('Paths cannot be checked out while switching branches.');
  if (side && revision) throw new UsageError('--ours and --theirs restore from the index only.');
  const source = revision && resolveTree(context.repository, withoutDash(revision), context.warn);
  const conflicts = side ?? (discardChanges ? 'skip' : undefined);
  const pathspec = pathspecOf(context, paths);
  return writing(
    context,
    restoreTitle(paths),
    ({ worktree }) =>
      restoreFiles(worktree, { pathspec, source, updatesIndex: true, overlay, conflicts })
        .hookStatus,
  );
}

/** With nowhere to go it only reports, or with `-f` discards. */
function stay(context: Context, { discardChanges, quiet }: Line['options']) {
  return writing(context, 'Discard all changes', ({ worktree }) => {
    if (discardChanges) {
      resetToTree(worktree, headTreeOf(worktree.repository));
      clearMergeState(worktree.repository);
    }
    if (quiet) return;
    for (const line of localChangeLines(context, worktree, 'HEAD')) context.stdout.line(line);
    reportTracking(context);
  });
}

export default defineCommand({
  summary: 'Switch to a branch or a commit, or restore files',
  usage: [
    '[<options>] [--detach] <branch or commit>',
    '[<options>] (-b | -B | --orphan) <new-branch> [<start>]',
    '[<options>] [<tree>] [--] <path>...',
  ],
  options,
  errorStatus: { 'would-overwrite': 1, 'unmerged-paths': 1, 'bad-pathspec': 1, 'not-found': 1 },
  run(context, line) {
    const { repository } = context;
    const { revision, paths } = splitOperands(context, line);
    if (paths.length > 0) return checkOutPaths(context, line, paths, revision);
    if (line.options.side) throw new UsageError('--ours and --theirs need paths.');
    if (!namesBranch(line) && ['HEAD', '@', undefined].includes(revision))
      return stay(context, line.options);
    const { orphan: name } = line.options;
    const start = () =>
      revision ? resolveCommit(repository, withoutDash(revision)) : repository.refs.head().id;
    const destination =
      name === undefined
        ? destinationOf(repository, line.options, revision)
        : ({ kind: 'orphan', name, commit: start() } as const);
    return runSwitch(context, destination, { ...line.options, evenInOperation: true });
  },
});
