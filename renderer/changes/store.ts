import { create } from 'zustand';
import type { ChangesSnapshot, Section } from '../../core/service/contract/changes';
import type { Failure } from '../../core/service/contract/values';

/** Files of one section, by path, so that it holds while the lists change. */
export interface Selection {
  section: Section;
  paths: ReadonlySet<string>;
  /** Where the keyboard is, and where a range made with Shift starts. */
  current: string;
  anchor: string;
}

interface ChangesState extends Omit<ChangesSnapshot, 'fingerprint'> {
  /** Undefined until the first status has come. */
  fingerprint?: string;
  conflictCount: number;
  /** Byte strings. */
  conflicts: string[];
  failure: Failure | null;
  selection: Selection | null;
}

export const useChanges = create<ChangesState>(() => ({
  files: { conflicted: [], unstaged: [], untracked: [], staged: [] },
  count: 0,
  stagedCount: 0,
  conflictCount: 0,
  conflicts: [],
  doubt: null,
  failure: null,
  selection: null,
}));

export const viewId = 'changes';

/** From top to bottom. */
export const sectionOrder: Section[] = ['conflicted', 'unstaged', 'untracked', 'staged'];
