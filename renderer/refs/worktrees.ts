import { create } from 'zustand';
import type { WorktreeSummary } from '../../core/service/contract/refs';
import { call } from '../api/client';

declare module '../actions/action' {
  interface Targets {
    worktree: WorktreeSummary;
  }
}

export const useWorktrees = create(() => ({ all: [] as WorktreeSummary[] }));

export async function refreshWorktrees(): Promise<void> {
  // What stops this stops the refs too, and the window explains that.
  const all = await call('refs.worktrees', {}).catch(() => []);
  if (JSON.stringify(all) !== JSON.stringify(useWorktrees.getState().all))
    useWorktrees.setState({ all });
}
