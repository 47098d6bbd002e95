import { z } from 'zod';
import { call } from './call';
import { diffOptions, diffQuestion, type DiffAnswer, type DiffOpening } from './diff';
import { byteString, objectId, type Failure } from './values';

export interface PersonDetail {
  name: string;
  email: string;
  time: number | null;
  zone: string;
  zoneMinutes: number;
}

export interface CommitDetail {
  id: string;
  subject: string;
  body: string;
  /** How many bytes of an enormous message were left out. */
  omittedBytes: number;
  isSigned: boolean;
  author: PersonDetail;
  committer: PersonDetail;
  parents: string[];
  /** The commit behind each word of the message that names one. */
  mentions: Record<string, string>;
}

export interface TagDetail {
  /** The full ref name, a byte string. */
  name: string;
  tagger: PersonDetail | null;
  /** Without its signature. */
  message: string;
}

export interface CommitNote {
  /** A byte string. */
  ref: string;
  /** Its ref is the one that new notes go to. */
  isMain: boolean;
  /** Null where the notes cannot be read. */
  blob: string | null;
  text: string;
  /** Why `text` is not the whole note, which then must not be edited. */
  flaw?: string;
}

/** All that is needed to list the same files again, so the engine may forget them at any time. */
const comparison = z.object({
  tree: objectId,
  /** None for a root commit; several for a combined diff. */
  baseTrees: z.array(objectId),
  /** The parents of a merge. Their automatic merge is then the base. */
  remerged: z.array(objectId).length(2).optional(),
  /** The untracked files of a stash. */
  addedTree: objectId.optional(),
  paths: z.array(byteString),
  options: diffOptions,
});
export type Comparison = z.infer<typeof comparison>;

/** A parent by its place from 0, all parents at once, their automatic merge, or any other commit. */
const base = z.union([z.int().min(0), z.enum(['combined', 'remerge']), z.object({ id: objectId })]);
export type Base = z.infer<typeof base>;

export interface CommitChanges extends DiffOpening {
  comparison: Comparison;
  base: Base;
  /** A merge whose combined diff proved empty. */
  isCleanMerge: boolean;
  /** There were too many files to look for renames among them all. */
  hasUnsoughtRenames: boolean;
}

export interface OpenedCommit {
  commit: CommitDetail;
  /** The commit that it is compared with, where `base` gave an id. */
  other: CommitDetail | null;
  tags: TagDetail[];
  /** They come with the commit, so that the summary never grows after it is drawn. */
  notes: CommitNote[];
  /** A commit stays readable when its trees are not. */
  changes: CommitChanges | { failure: Failure };
}

export const detailCalls = {
  /** Without `base`, a merge is combined unless that would be empty. */
  'detail.open': call(
    'detail',
    z.object({
      id: objectId,
      base: base.optional(),
      isStash: z.boolean().default(false),
      /** The tags that point here, by full name. */
      tags: z.array(byteString).max(100).default([]),
      paths: z.array(byteString).default([]),
      options: diffOptions.prefault({}),
      /** How many lines of diff to send at once. */
      screenLines: z.int().min(1).max(1000).optional(),
    }),
  ).returns<OpenedCommit>(),
  /** Whole, and with its lines as they were written. */
  'detail.message': call('detail', z.object({ id: objectId })).returns<string>(),
  'detail.notes': call('detail', z.object({ id: objectId })).returns<CommitNote[]>(),
  'detail.ask': call(
    'detail',
    z.object({ comparison, question: diffQuestion }),
  ).returns<DiffAnswer>(),
};
