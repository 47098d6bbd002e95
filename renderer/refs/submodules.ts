import { create } from 'zustand';
import type { Companions, SubmoduleSummary } from '../../core/service/contract/submodules';
import type { Failure } from '../../core/service/contract/values';

declare module '../actions/action' {
  interface Targets {
    submodule: SubmoduleSummary;
  }
}

interface SubmodulesState extends Companions {
  /** Why they cannot be listed. */
  failure: Failure | null;
  /** The paths of those that a switch, a pull or the like has left behind. */
  leftBehind: string[];
  /** The paths of those with uncommitted work. */
  dirty: string[];
  /** Grows whenever they may have gained commits, which diffs show. */
  revision: number;
}

export const useSubmodules = create<SubmodulesState>(() => ({
  submodules: [],
  lfs: null,
  failure: null,
  leftBehind: [],
  dirty: [],
  revision: 0,
}));

export const submoduleKey = (path: string) => `submodule:${path}`;
