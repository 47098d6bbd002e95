import { create } from 'zustand';
import type { BisectSummary } from '../../core/service/contract/bisect';
import { joinRange, splitRange } from '../history/range-text';

const goals = {
  bug: { good: 'good', bad: 'bad' },
  fix: { good: 'broken', bad: 'fixed' },
};

/** The bisect being set up, as typed. */
interface Draft {
  goal: keyof typeof goals | 'other';
  ownTerms: BisectSummary['terms'];
  bad: string;
  good: string;
  paths: string;
  firstParent: boolean;
  place: BisectSummary['place'];
  stash: boolean;
  updatesSubmodules: boolean;
  /** The commits that `bad` and `good` were last found to name, for the graph. */
  ends: string[];
}

export const useDraft = create<Draft>(() => ({
  goal: 'bug',
  ownTerms: { good: 'old', bad: 'new' },
  bad: 'HEAD',
  good: '',
  paths: '',
  firstParent: false,
  place: 'here',
  stash: true,
  updatesSubmodules: false,
  ends: [],
}));

export function termsOf({ goal, ownTerms }: Draft): BisectSummary['terms'] {
  return goal === 'other' ? ownTerms : goals[goal];
}

/** There is one bad end, and any number of good ones. */
export function markInDraft(verdict: 'good' | 'bad', id: string): void {
  const name = id.slice(0, 10);
  const others = splitRange(useDraft.getState().good).filter((it) => it !== name);
  useDraft.setState(
    verdict === 'bad'
      ? { bad: name, good: joinRange(others) }
      : { good: joinRange([...others, name]) },
  );
}
