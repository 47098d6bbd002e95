import { create } from 'zustand';
import type { BisectSummary, Blocked, Verdict } from '../../core/service/contract/bisect';
import type { Failure } from '../../core/service/contract/values';
import { displayLine } from '../../core/service/model/text';
import { call } from '../api/client';
import { coalesced } from '../api/coalesced';
import { showView } from '../app/store';
import { describeFailure } from '../ui/failure';

interface BisectStore {
  /** Null while there is no bisect. */
  summary: BisectSummary | null;
  failure: Failure | null;
  isOpen: boolean;
  /** A change is on its way, so a second click would answer for the wrong commit. */
  isBusy: boolean;
  /** Why the commit to test is not checked out. */
  blocked: Blocked;
  showsOnlySuspects: boolean;
}

export const useBisect = create<BisectStore>(() => ({
  summary: null,
  failure: null,
  isOpen: false,
  isBusy: false,
  blocked: null,
  showsOnlySuspects: false,
}));

export const currentBisect = () => useBisect.getState().summary;

export function openPanel(): void {
  useBisect.setState({ isOpen: true });
  showView('history');
}

async function refresh(): Promise<void> {
  try {
    const isPresent = await call('bisect.isPresent', {});
    const summary = isPresent ? await call('bisect.read', {}) : null;
    const isSame = JSON.stringify(summary) === JSON.stringify(currentBisect());
    useBisect.setState({ failure: null, ...(!isSame && { summary }) });
    if (isPresent && !summary) await call('bisect.tidy', {});
  } catch (error) {
    useBisect.setState({ failure: describeFailure(error) });
  }
}

/** Settles once the store has what was on disk when it was called. */
export const refreshBisect = coalesced(refresh);

/** The commit to test is where the user would test it. */
export function isReady({ test, place, worktree }: BisectSummary): boolean {
  return !!test?.isCurrent && (place !== 'worktree' || worktree?.commit === test.id);
}

export function wordOf(verdict: Verdict, { terms }: Pick<BisectSummary, 'terms'>): string {
  return verdict === 'skip' ? verdict : displayLine(terms[verdict]);
}

export function titleOf(verdict: Verdict, bisect: Pick<BisectSummary, 'terms'>): string {
  return wordOf(verdict, bisect).replace(/^./, (letter) => letter.toUpperCase());
}
