import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { describePaths } from '../../format/path';
import { Mode } from '../../format/tree';
import { readIndex } from '../../store/index-file';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { Obstacle } from '../../worktree/checkout-planner';
import { Inspector } from '../../worktree/inspector';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { assertAllJudged, findWorkingChanges, headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { listStashes, stashUpdate } from '../stash/entries';

/** Changes to tracked files. Submodules do not count, as a rebase leaves their files alone. */
export function localChanges(worktree: Worktree): Obstacle[] {
  const { repository } = worktree;
  const index = readIndex(repository);
  const { unstaged, unjudged } = findWorkingChanges(new Inspector(worktree, index), {
    ignoreSubmodules: 'all',
  });
  assertAllJudged(unjudged);
  const staged = diffTreeToIndex(repository.objects, headTreeOf(repository), index);
  const reasons = new Map<ByteString, Obstacle['reason']>();
  for (const { after } of staged) reasons.set(after.path, 'staged');
  for (const { after } of unstaged)
    if (after.mode !== Mode.submodule) reasons.set(after.path, 'modified');
  return Array.from(reasons, ([path, reason]) => ({ path, reason }));
}

/** `wayOut` is a sentence. */
export function assertNoChanges(obstacles: Obstacle[], wayOut: string): void {
  if (obstacles.length === 0) return;
  const paths = obstacles.map(({ path }) => path);
  const message = `There are uncommitted changes in ${describePaths(paths)}. ${wayOut}`;
  throw new PlaitError('would-overwrite', message, { paths, obstacles });
}

/** Puts what a rebase had stashed into the list of stashes, before the file that names it goes. */
export function listAutostash(repository: Repository, id: ObjectId | null): void {
  if (id && !listStashes(repository).some((entry) => entry.id === id))
    updateRef(repository, stashUpdate(id, 'autostash'));
}
