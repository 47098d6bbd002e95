import { z } from 'zod';
import type { GraphArrow, GraphLine } from '../../history/graph/geometry';
import type { TimeBins } from '../../history/graph/time-bins';
import { call } from './call';
import type { RefsSnapshot, RefSummary } from './refs';
import { byteString, objectId, type Failure } from './values';

export type { GraphArrow, GraphLine };

/** A range of history, ordered and laid out. It never changes: a refresh makes another. */
export interface HistoryView {
  viewId: number;
  rowCount: number;
  /** How many more rows there would be if no merge were folded. */
  foldedCount: number;
  /** False for the newest commits alone, shown while the rest are read. */
  isComplete: boolean;
  /** Of HEAD or, in a path-limited view, the nearest commit behind it. */
  headRow: number | null;
  /** Byte strings; empty unless the view is limited to paths. */
  paths: string[];
  /** Commits that could not be read, at which their lines of history stop. */
  problems: Failure[];
}

export interface HistoryProgress {
  commitsRead: number;
  preview?: HistoryView;
}

export interface CommitRow {
  id: string;
  subject: string;
  author: string;
  authorTime: number | null;
  commitTime: number;
  shape: 'commit' | 'merge' | 'unreadable';
  side?: 'left' | 'right';
  /** How many rows are folded into this merge. */
  folded?: number;
  refs: RefSummary[];
  /** How many more refs point here than are listed. */
  moreRefs: number;
  lane: number;
  colour: number;
  /** Lanes in use on this row, so where its text can start. */
  width: number;
}

export interface HistoryPage {
  rows: CommitRow[];
  /** Everything that crosses these rows. */
  lines: GraphLine[];
  arrows: GraphArrow[];
}

/** All that the first frame needs. Its tags are as stored: no object of theirs has been opened. */
export interface Glimpse {
  refs: RefsSnapshot;
  /** The newest commits of the branches, no more than `page` holds. */
  view: HistoryView;
  page: HistoryPage;
}

export interface Timeline extends TimeBins {
  tags: { name: string; time: number; row: number }[];
}

/** The merges whose side branches are hidden: all or none, but for the exceptions. */
const folds = z.object({ all: z.boolean(), except: z.array(objectId) });
export type Folds = z.infer<typeof folds>;

const view = z.object({ viewId: z.int() });

export const historyCalls = {
  'history.glimpse': call('history', z.object({ hidden: z.array(byteString) })).returns<Glimpse>(),
  /** `args` are gitk's. Without revisions among them, all refs but `hidden`, or else only `solo`. */
  'history.open': call(
    'history',
    z.object({
      args: z.array(z.string()),
      hidden: z.array(byteString).default([]),
      solo: z.array(byteString).default([]),
      folds: folds.optional(),
      /** Show just these commits, packed as a search gives them. */
      only: z.array(z.string()).optional(),
    }),
  ).returns<HistoryView, HistoryProgress>(),
  'history.rows': call(
    'history',
    view.extend({ start: z.int().min(0), count: z.int().min(1).max(1000) }),
  ).returns<HistoryPage>(),
  /** The row of each commit, or null for one outside the view. */
  'history.locate': call('history', view.extend({ ids: z.array(objectId).max(1000) })).returns<
    (number | null)[]
  >(),
  /** Children and parents as the view draws them. */
  'history.relatives': call('history', view.extend({ id: objectId })).returns<{
    children: string[];
    parents: string[];
  }>(),
  'history.timeline': call('history', view).returns<Timeline | null>(),
  /** The commit that a revision, as the user typed it, names. */
  'history.resolve': call('history', z.object({ revision: z.string().min(1) })).returns<string>(),
};
