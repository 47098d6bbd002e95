import { toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Worktree } from '../../worktree/worktree';
import { autostashRef } from '../ended-state';
import { popStash, type ApplyOptions } from '../stash/apply';
import { dropStash, findStash } from '../stash/entries';
import { pushStash } from '../stash/push';

/** Puts local changes aside for as long as a merge lasts. Null when there are none. */
export function beginAutostash(worktree: Worktree): ObjectId | null {
  const { repository } = worktree;
  const stash = pushStash(worktree, { message: 'autostash', isAutomatic: true });
  if (!stash) return null;
  updateRef(repository, { name: autostashRef, to: stash.id, noDeref: true });
  dropStash(repository, findStash(repository, stash.id));
  return stash.id;
}

/**
 * Brings back what `clearMergeState` moved to the list of stashes. The operation has happened by
 * now, so trouble is a warning, and the stash stays in the list.
 */
export function endAutostash(worktree: Worktree, id: ObjectId | null, options?: ApplyOptions) {
  if (id === null) return;
  const warn = (cause: string) =>
    worktree.options.onWarning?.(`${cause} They are kept as the stash "autostash".`);
  try {
    const { isClean } = popStash(worktree, findStash(worktree.repository, id), options);
    if (!isClean) warn('Your local changes conflict with the result.');
  } catch (error) {
    warn(`Your local changes could not be brought back. ${toFailure(error).message}`);
  }
}
