import { create } from 'zustand';
import type { RecentRepository } from '../../core/service/contract/app';
import { call } from '../api/client';
import { reportFailure } from '../ui/toasts';

export const useRecent = create(() => ({ repositories: [] as RecentRepository[] }));

const remember = (repositories: RecentRepository[]) => useRecent.setState({ repositories });

export function refreshRecent(): void {
  call('app.recentRepositories', {}).then(remember, reportFailure);
}

export function forgetRecent(path: string): void {
  call('app.forgetRepository', { path }).then(remember, reportFailure);
}

export function openRecent(path: string): void {
  call('app.openRepository', { path }).catch(reportFailure);
}
