import { create } from 'zustand';
import type { OperationStatus } from '../../core/service/contract/merging';
import { call } from '../api/client';
import { setRange, useHistory } from '../history/store';
import { hasFiles } from '../refs/store';

export const mergeRangeOption = '--merge';

export const useOperation = create<{ status: OperationStatus | null }>(() => ({ status: null }));

export async function refreshOperation(): Promise<void> {
  // The views report a repository that cannot be read; the banner keeps what it last knew.
  const status = await call('operation.status', {}).catch(() => useOperation.getState().status);
  const hasEnded = status === null && useOperation.getState().status !== null;
  const { args } = useHistory.getState();
  useOperation.setState({ status });
  if (hasEnded && args.includes(mergeRangeOption)) {
    setRange(args.filter((arg) => arg !== mergeRangeOption));
  }
}

export function canBeginOperation(): boolean {
  return hasFiles() && useOperation.getState().status === null;
}
