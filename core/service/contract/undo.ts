import { z } from 'zod';
import { call } from './call';
import { writeCall } from './operations';
import { nothing } from './values';

/** An operation as the journal has it. Text is display text. */
export interface UndoStep {
  id: string;
  title: string;
  time: number;
  /** `failed` and `killed` ones stopped part of the way. Nothing is kept of an `unkept` one. */
  outcome: 'finished' | 'failed' | 'killed' | 'unkept';
  /** The first few refs and paths that it changed, as byte strings, and how many there are. */
  touched: { names: string[]; total: number };
  isUndone: boolean;
  /** Why it can be neither undone nor redone. */
  problem: string | null;
}

export interface UndoList {
  /** Newest first. */
  steps: UndoStep[];
  undoId: string | null;
  redoId: string | null;
}

export interface ChangedThing {
  /** A byte string, as are `from` and `to`. */
  name: string;
  kind: 'added' | 'changed' | 'removed';
  /** For refs and settings, the values in short. */
  from?: string;
  to?: string;
}

export type ChangeGroup = 'refs' | 'stashes' | 'files' | 'staged' | 'settings' | 'state';

export interface StepDetail {
  /** Only those that hold anything, each with its first things. */
  groups: { group: ChangeGroup; things: ChangedThing[]; total: number }[];
}

/** The `data` of a `changed-meanwhile` failure to undo or redo. */
export interface Refusal {
  title: string;
  /** The first few of `count` sentences. */
  obstacles: string[];
  count: number;
  /** The step destroyed uncommitted files, which `undo.saveEarlierFiles` can still bring out. */
  hasEarlierFiles: boolean;
}

const id = z.string().regex(/^\d+$/);
const turn = z.object({ id, evenIfTooLarge: z.boolean().default(false) });

export const undoCalls = {
  'undo.list': call('worktree', nothing).returns<UndoList>(),
  'undo.describe': call('worktree', z.object({ id })).returns<StepDetail>(),
  'undo.undo': call('worktree', turn).returns<null>(),
  'undo.redo': call('worktree', turn).returns<null>(),
  /** Gives the paths of the copies. */
  'undo.saveEarlierFiles': writeCall({ id }).returns<string[]>(),
  /** Every step, unless `ids` are given. */
  'undo.forget': call('worktree', z.object({ ids: z.array(id).optional() })).returns<null>(),
};
