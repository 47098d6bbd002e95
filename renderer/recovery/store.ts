import { create } from 'zustand';
import { showView } from '../app/store';

export const viewId = 'recovery';

/** What is listed: the log of a ref, by its full name, or the lost commits. */
export const lostCommits = '';

interface RecoveryState {
  /** Null while the view is closed. */
  source: string | null;
  /** The time that was asked about, as typed. */
  when: string | null;
}

export const useRecovery = create<RecoveryState>(() => ({ source: null, when: null }));

export function showRecovery(source = lostCommits, when: string | null = null): void {
  useRecovery.setState({ source, when });
  showView(viewId);
}

export function closeRecovery(): void {
  useRecovery.setState({ source: null, when: null });
  showView('history');
}
