import type { FileChange } from '../../diff/change';
import { FileDiffer } from '../../diff/file-diff';
import { writeChanges, type OutputOptions } from '../../diff/output';
import { diffTreesWithRenames } from '../../diff/renames';
import type { ByteString } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import { clockOf } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import type { Person } from '../../format/person';
import { readRecodedCommit } from '../../history/commit-encoding';
import type { Committed } from '../../operations/commit/commit';
import { abbreviator } from '../../store/objects/abbreviation';
import type { Repository } from '../../store/repository';
import { readStatus, type StatusOptions } from '../../worktree/status';
import type { Worktree } from '../../worktree/worktree';
import type { Context } from '../context';
import { longStatusLines } from '../status/long';
import { pathPrinter } from '../working-tree';

export function formatChanges(
  repository: Repository,
  changes: FileChange[],
  options: OutputOptions,
) {
  let text: ByteString = '';
  writeChanges(new FileDiffer(repository), changes, options, (bytes) => (text += bytes));
  return text;
}

export function describeStatus(context: Context, worktree: Worktree, options: StatusOptions = {}) {
  const { repository } = context;
  const listsUntracked =
    repository.config.getBooleanOr('status.showUntrackedFiles', 'all', 'normal') !== false;
  const status = readStatus(worktree, { ...options, untracked: listsUntracked ? 'normal' : 'no' });
  const show = pathPrinter(context, false, repository.prefix);
  return {
    status,
    lines: longStatusLines(repository, status, { show, listsUntracked, stashCount: 0 }),
  };
}

/** What Git prints after it has made a commit. */
export function printCommitSummary(
  context: Context,
  { id, kind, keepsDate }: Pick<Committed, 'id' | 'kind' | 'keepsDate'>,
): void {
  const { repository, stdout } = context;
  const { objects, refs, env } = repository;
  const { tree, parents, author, committer, message } = readRecodedCommit(objects, id);
  const place = refs.currentBranch()?.replace(/^refs\/heads\//, '') ?? 'detached HEAD';
  const root = kind === 'initial' ? ' (root-commit)' : '';
  const who = ({ name, email }: Person) => `${name} <${email}>`;
  stdout.line(`[${place}${root} ${abbreviator(repository)(id)}] ${splitMessage(message).subject}`);
  if (who(author) !== who(committer)) stdout.line(` Author: ${who(author)}`);
  if (keepsDate) stdout.line(` Date: ${dateFormatter('default', clockOf(env))(author)}`);
  if (parents.length > 1) return;
  const base = parents.length > 0 ? objects.peelTo(parents[0], 'tree') : null;
  const { changes } = diffTreesWithRenames(objects, base, tree, { recursive: true, renames: {} });
  stdout.write(formatChanges(repository, changes, { shortstat: true, summary: true }));
}
