import { create } from 'zustand';
import type { OpenedRepository } from '../../core/service/contract/app';
import type { Failure } from '../../core/service/contract/values';
import { onEvent } from '../api/client';
import { startup } from '../api/startup';

interface AppState {
  /** Null on the welcome screen. Once set, it is the same repository for the window's life. */
  repository: OpenedRepository | null;
  viewId: string;
  /** Set once the repository is no longer there. */
  loss?: Failure;
}

export const useApp = create<AppState>(() => ({
  repository: startup.repository,
  viewId: 'history',
}));

onEvent('repository-lost', (loss) => useApp.setState({ loss }));
onEvent('repository-returned', () => location.reload());

export function showView(viewId: string): void {
  if (useApp.getState().viewId !== viewId) useApp.setState({ viewId });
}

/** The key of a preference that belongs to this repository alone. */
export function repositoryPreferenceKey(name: string): string {
  return `repository.${name}:${useApp.getState().repository?.path}`;
}
