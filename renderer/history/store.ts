import { createRef } from 'react';
import { create } from 'zustand';
import type { Folds, HistoryView } from '../../core/service/contract/history';
import type { Failure } from '../../core/service/contract/values';
import type { VirtualRowsHandle } from '../ui/virtual-rows';
import type { Pages } from './pages';

export interface Selection {
  id: string;
  /** Null for a commit that the view does not show, such as a stash. */
  row: number | null;
  /** A second commit, to compare with the first. */
  other?: { id: string; row: number };
}

interface HistoryState {
  /** The range as the user gave it, in gitk's arguments. */
  args: string[];
  folds: Folds;
  view: HistoryView | null;
  pages: Pages | null;
  /** Counts page arrivals, since `pages` changes in place. */
  pagesVersion: number;
  /** Where the list must stand when it first draws `view`. */
  initialOffset: number;
  /** Why the range could not be shown. The last good view stays. */
  failure: Failure | null;
  selection: Selection | null;
  /** The commit dates at the top and bottom of the list, for the timeline. */
  timesInSight: [oldest: number, newest: number] | null;
}

export const useHistory = create<HistoryState>(() => ({
  args: [],
  folds: { all: false, except: [] },
  view: null,
  pages: null,
  pagesVersion: 0,
  initialOffset: 0,
  failure: null,
  selection: null,
  timesInSight: null,
}));

/** The commit list, while it is on screen. */
export const commitList = createRef<VirtualRowsHandle>();

export function setRange(args: string[]): void {
  useHistory.setState({ args });
}
