import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import { walkCommits } from '../../history/walking/walk';
import { readText } from '../../store/disk/text-files';
import { commitBehind } from '../../store/objects/commit-behind';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { readStatus, type StatusOptions } from '../../worktree/status';
import type { Worktree } from '../../worktree/worktree';
import type { SubmoduleScope } from './scope';

export function assertNoUncommittedWork(worktree: Worktree, options: StatusOptions): void {
  const status = readStatus(worktree, { renames: false, ...options });
  const changed = [...status.staged, ...status.unstaged].map(({ after }) => after);
  const listed = [...changed, ...status.conflicts, ...status.unjudged].map(({ path }) => path);
  const paths = [...new Set([...listed, ...status.untracked])];
  if (paths.length === 0) return;
  const message = `It has uncommitted work in ${describePaths(paths)}. Commit, stash or discard that there first.`;
  throw new PlaitError('would-overwrite', message);
}

/** Whether the refs under `prefix`, or the other commits given, hold all of these. */
export function areHeld(
  repository: Repository,
  ids: ObjectId[],
  prefix: ByteString,
  others: ObjectId[] = [],
): boolean {
  const held = repository.refs.list(prefix).flatMap(({ id }) => commitBehind(repository, id) ?? []);
  const bases = [...new Set([...held, ...others])].map((id) => ({ id, exclude: true }));
  const [first] = walkCommits(repository, [...ids.map((id) => ({ id })), ...bases]);
  return first === undefined;
}

/** A commit that was fetched by its id has no ref here, yet is no work of the user's. */
export function isHeadFetched({ refs, shallow, gitDir }: Repository): boolean {
  const { id } = refs.head();
  return id !== null && (shallow.has(id) || !!readText(join(gitDir, 'FETCH_HEAD'))?.includes(id));
}

/** Puts a branch on commits that only the detached HEAD holds, and that `targets` do not. */
export function keepDetachedCommits(scope: SubmoduleScope, targets: ObjectId[]): void {
  const { repository, prefix = '' } = scope;
  const { branch, id } = repository.refs.head();
  if (branch !== null || id === null || areHeld(repository, [id], 'refs/', targets)) return;
  const name = `kept-${id.slice(0, 10)}`;
  const message = 'branch: Kept before a submodule update';
  updateRef(repository, { name: `refs/heads/${name}`, from: null, to: id, message });
  scope.onWarning?.(
    `${toDisplayText(prefix.slice(0, -1))} had commits on no branch. They are now on its branch ${name}.`,
  );
}
