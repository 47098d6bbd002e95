import { displayName } from '../../core/service/model/text';
import { call } from '../api/client';
import { getPreference } from '../api/preferences';
import { callTrusted } from '../operations/trust';
import { refreshRefs, useRefs } from '../refs/store';
import { isDialogOpen } from '../ui/dialog';
import { describeFailure } from '../ui/failure';
import { notify } from '../ui/toasts';
import { fetchIntervalPreference } from './preferences';
import { networkUse } from './transfer';

const minute = 60_000;
const longestInterval = 24 * 60;
const afterLaunch = 5000;
const whileBusy = 2000;

let timer: ReturnType<typeof setTimeout> | undefined;
/** Each remote's trouble is told once. */
const troubled = new Set<string>();

const minutesBetween = () => Math.min(getPreference(fetchIntervalPreference, 0), longestInterval);

export function reschedule(isLaunch: boolean): void {
  networkUse.background?.abort();
  schedule(isLaunch ? afterLaunch : 0);
}

function schedule(delay: number): void {
  clearTimeout(timer);
  if (minutesBetween() > 0) timer = setTimeout(() => void fetchAll(), delay);
}

async function fetchAll(): Promise<void> {
  // A dialog may be showing what a fetch would change.
  if (networkUse.running > 0 || isDialogOpen()) return schedule(whileBusy);
  schedule(Math.max(minutesBetween(), 1) * minute);
  if (networkUse.background || useRefs.getState().remotes.length === 0) return;
  const { signal } = (networkUse.background = new AbortController());
  const remotes = await call('remote.fetchable', {}, { signal }).catch(() => []);
  for (const remote of remotes) await fetchOne(remote, signal);
  networkUse.background = undefined;
}

async function fetchOne(remote: string, signal: AbortSignal): Promise<void> {
  try {
    const { result } = await callTrusted('remote.downloadQuietly', { remote }, { signal });
    if (await call('remote.track', { download: result }, { signal })) await refreshRefs();
    troubled.delete(remote);
  } catch (error) {
    const { code, message } = describeFailure(error);
    // Being offline is no news.
    if (['cancelled', 'network', 'disconnected'].includes(code) || troubled.has(remote)) return;
    troubled.add(remote);
    const lead = `${displayName(remote)} is not being fetched in the background.`;
    notify({ message: `${lead} ${message}`, tone: 'warning' });
  }
}
