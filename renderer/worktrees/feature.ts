import { actionsMayHaveChanged, provideTarget } from '../actions/registry';
import { onEvent } from '../api/client';
import type { Feature } from '../app/feature';
import { onWritten } from '../operations/written';
import { useActiveLine } from '../refs/ref-list';
import { refreshWorktrees, useWorktrees } from '../refs/worktrees';
import { worktreeActions } from './actions';

export default {
  actions: worktreeActions,
  start() {
    provideTarget(
      'worktree',
      () =>
        useWorktrees.getState().all.find(({ path }) => path === useActiveLine.getState().key) ??
        null,
    );
    useWorktrees.subscribe(actionsMayHaveChanged);
    onEvent('repository-changed', () => void refreshWorktrees());
    onWritten(refreshWorktrees);
    void refreshWorktrees();
  },
} satisfies Feature;
