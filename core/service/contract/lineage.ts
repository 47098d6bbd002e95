import { z } from 'zod';
import { call } from './call';
import type { CommitRow } from './history';
import { writeCall } from './operations';
import type { RefSummary } from './refs';
import { byteString, objectId } from './values';

export type CommitBrief = Pick<CommitRow, 'id' | 'subject' | 'author' | 'authorTime' | 'shape'>;

export interface Release {
  /** Short, and a byte string. */
  name: string;
  commit: string;
}

/** Where a commit stands among the branches and releases. */
export interface Lineage {
  /** The nearest tag behind it, not counting its own, and how many commits have come since. */
  follows: (Release & { distance: number }) | null;
  firstRelease: Release | null;
  /** What `git describe` says or, failing that, `git describe --tags`. A byte string. */
  description: string | null;
  /** The first few that contain it, the most telling first. */
  branches: RefSummary[];
  branchCount: number;
  tagCount: number;
  /** The main branch that contains it, and the merge there; none if it was made on that line. */
  arrival: { branch: RefSummary; merge: CommitBrief | null } | null;
}

export interface BranchComparison {
  /** The commits that the two revisions name. */
  left: string;
  right: string;
  /** None for unrelated histories, and several after criss-cross merges. */
  mergeBases: string[];
  /** Newest first. */
  onlyLeft: string[];
  onlyRight: string[];
}

export interface Changelog {
  commitCount: number;
  /** The busiest first. */
  contributors: { name: string; email: string; commitCount: number }[];
  /** As `git shortlog` prints it. */
  byAuthor: string;
  /** Markdown, oldest first. */
  list: string;
}

/** A commit's place among the side branches of a view, whether they are folded or not. */
export interface SideBranch {
  /** How many rows folding it would hide. */
  size: number;
  /** The merges whose folding hides it, innermost first. */
  within: string[];
}

const commit = z.object({ id: objectId });
const sides = z.object({ left: byteString, right: byteString });

export const lineageQuestions = {
  /** With the `fingerprint` of `refs.list`, the refs are read again only when that differs. */
  'lineage.of': call(
    'history',
    commit.extend({ fingerprint: z.string().optional() }),
  ).returns<Lineage>(),
  'lineage.sideBranch': call('history', commit.extend({ viewId: z.int() })).returns<SideBranch>(),
  /** Every branch and tag that contains a commit. */
  'lineage.containing': call('history', commit).returns<RefSummary[]>(),
  /** For each of `others`, whether it is the commit, an ancestor of it or a descendant. */
  'lineage.related': call('history', commit.extend({ others: z.array(objectId) })).returns<
    boolean[]
  >(),
  'lineage.compare': call('history', sides).returns<BranchComparison>(),
  'lineage.briefs': call('history', z.object({ ids: z.array(objectId).max(1000) })).returns<
    CommitBrief[]
  >(),
};

export const lineageJobs = {
  /** For each commit of `left...right` whose change the other side has too, that other commit. */
  'lineage.equivalents': call('job', z.object({ left: objectId, right: objectId })).returns<
    Record<string, string>
  >(),
  /** `args` are a range, as for `history.open`. */
  'lineage.changelog': call(
    'job',
    z.object({ args: z.array(z.string()), withMerges: z.boolean() }),
  ).returns<Changelog>(),
};

export const noteCalls = {
  /** Blank text removes the note. `seen` is the blob that was being edited; null for a new note. */
  'notes.write': writeCall({
    id: objectId,
    ref: byteString.optional(),
    text: z.string(),
    seen: objectId.nullable(),
  }).returns(),
};
