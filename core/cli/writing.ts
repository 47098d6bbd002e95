import { journalled } from '../operations/journal/journalled';
import { environmentFlag } from '../store/environment';
import { Worktree } from '../worktree/worktree';
import type { Context } from './context';

/**
 * Runs the part of a command that writes as one step of undo, which the window then lists under
 * `title`. A script cannot be asked, so what is too large to keep goes ahead with a warning.
 * Plumbing stays out of the journal: one loop in a script would push out every step worth undoing.
 * `scope.worktree` throws in a bare repository, so take it only where it is needed.
 */
export async function writing<T>(
  context: Context,
  title: string,
  work: (scope: { readonly worktree: Worktree }) => T | Promise<T>,
): Promise<T> {
  const { repository } = context;
  const onWarning = (message: string) => context.report('warning', message);
  const open = () => new Worktree(repository, { onWarning });
  const worktree = repository.workTree === null ? null : open();
  const scope = {
    get worktree() {
      return worktree ?? open();
    },
  };
  try {
    // For the commands in a loop, such as those that `filter-branch` runs on its own index.
    if (environmentFlag(repository.env, 'PLAIT_NO_UNDO')) return await work(scope);
    const onUnkept = (reason: string) => onWarning(`This cannot be undone. ${reason}`);
    const options = { title, evenIfTooLarge: true, onUnkept, onWarning };
    return await journalled(worktree ?? repository, options, () => work(scope));
  } finally {
    worktree?.close();
  }
}
