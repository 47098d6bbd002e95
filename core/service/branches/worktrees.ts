import { basename } from 'node:path';
import { PlaitError } from '../../format/errors';
import { addWorktree, removeWorktree } from '../../operations/worktrees';
import { expandHome } from '../../store/config/config';
import type { Repository } from '../../store/repository';
import { lockWorktree, unlockWorktree } from '../../store/worktree-admin';
import { listWorktrees } from '../../store/worktrees';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';
import { engineDestination } from './names';

function worktreeAt(repository: Repository, path: string) {
  const found = listWorktrees(repository).find((worktree) => worktree.path === path);
  if (found) return found;
  throw new PlaitError('not-found', `${path} is no longer a worktree of this repository.`);
}

export const worktreeHandlers: Handlers<`worktree.${'add' | 'remove' | 'lock'}`> = {
  'worktree.add': (input, context) =>
    writing(input, context, `Add worktree ${basename(input.folder)}`, (scope) => {
      const { repository, policy, throwIfCancelled, warnings } = scope;
      const folder = expandHome(input.folder, repository.env) ?? input.folder;
      const destination = engineDestination(input.destination);
      const { record, hookStatus } = addWorktree(repository, {
        folder,
        destination,
        policy,
        throwIfCancelled,
      });
      if (hookStatus !== 0)
        warnings.push(
          `The worktree was added, but the post-checkout hook ended with status ${hookStatus}.`,
        );
      return record.path;
    }),

  'worktree.remove': ({ path, force, ...input }, context) =>
    writing(input, context, `Remove worktree ${basename(path)}`, ({ repository, policy }) =>
      removeWorktree(repository, worktreeAt(repository, path), { force, policy }),
    ),

  'worktree.lock': ({ path, isLocked, ...input }, context) =>
    writing(
      input,
      context,
      `${isLocked ? 'Lock' : 'Unlock'} worktree ${basename(path)}`,
      ({ repository }) => {
        const worktree = worktreeAt(repository, path);
        return isLocked ? lockWorktree(repository, worktree) : unlockWorktree(worktree);
      },
    ),
};
