import { z } from 'zod';
import { call } from './call';
import { writeCall } from './operations';
import { byteString, objectId } from './values';

const query = z.object({
  /** Changes whenever the refs do. */
  version: z.string(),
  /** The revision that ahead, behind and merged are measured against. */
  base: byteString,
  kind: z.enum(['branch', 'remote', 'tag', 'all']),
  /** Part of a name, or a glob. */
  filter: byteString,
  column: z.enum(['name', 'author', 'age', 'ahead', 'behind']),
  isDescending: z.boolean(),
});

export type RefTableQuery = z.infer<typeof query>;

export interface PickedRef {
  name: string;
  /** Its own value, which for an annotated tag is the tag. */
  id: string;
}

export interface RefTableRow extends PickedRef {
  /** Display text. */
  subject: string;
  author: string;
  time: number | null;
  /** Null if it leads to no commit, or there is no base yet. */
  distance: { ahead: number; behind: number } | null;
  isMerged: boolean;
  isGone: boolean;
  /** In any worktree, so it cannot be deleted. */
  isCheckedOut: boolean;
}

export interface RefTablePage {
  total: number;
  start: number;
  rows: RefTableRow[];
  /** How many of the listed refs each way of picking would select. */
  offers: { merged: number; gone: number };
}

const row = z.number().int().min(0);

export const refTableQuestions = {
  'refTable.page': call(
    'job',
    query.extend({ start: row, count: row.max(1000) }),
  ).returns<RefTablePage>(),
  /** Never gives a branch that is checked out. */
  'refTable.pick': call(
    'job',
    query.extend({ which: z.union([z.enum(['merged', 'gone']), z.tuple([row, row])]) }),
  ).returns<PickedRef[]>(),
};

export const refTableCalls = {
  'refTable.delete': writeCall({
    refs: z
      .array(z.object({ name: byteString.regex(/^refs\/(heads|remotes|tags)\//), id: objectId }))
      .min(1),
  }).returns(),
};
