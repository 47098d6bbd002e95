import { z } from 'zod';
import type { Verdict } from '../../format/bisect-log';
import type { Finished } from '../../operations/bisect/session';
import type { Outlook } from '../../operations/bisect/outlook';
import { call } from './call';
import { withTrust, writeCall } from './operations';
import { byteString, folder, nothing, objectId, type Failure } from './values';

export type { Verdict };

export interface BisectCommit {
  id: string;
  subject: string;
  author: string;
  authorTime: number | null;
}

export interface BisectAnswer {
  verdict: Verdict;
  commit: BisectCommit;
  /** Several for a run of skips, of which `commit` is the first. */
  ids: string[];
  /** The suspects left after it; null while an end was missing. */
  remaining: number | null;
}

export interface BisectSummary {
  stage: Outlook['kind'];
  /** Display text. */
  terms: { good: string; bad: string };
  /** The branch or commit to go back to, as a byte string. */
  start: string;
  paths: string[];
  firstParent: boolean;
  /** Where commits are checked out. */
  place: 'here' | 'worktree' | 'nowhere';
  /** The temporary worktree to test in by hand, once it is there, and what it holds. */
  worktree: { path: string; commit: string | null } | null;
  hasStash: boolean;
  updatesSubmodules: boolean;
  bad: string | null;
  good: string[];
  /** Oldest first. */
  answers: BisectAnswer[];
  suspectCount: number;
  stepsLeft: number;
  /** A suspect that the user went to, or else the one to go to. */
  test: (BisectCommit & { isCurrent: boolean }) | null;
  /** The culprit, or all that skips leave possible. */
  candidates: BisectCommit[];
  contradiction: { message: string; bad: string; good: string; canSwap: boolean } | null;
  warnings: string[];
}

export interface BisectPreview {
  /** The bad commit, then the good ones. */
  ends: string[];
  suspectCount: number;
  stepsLeft: number;
  problem: { message: string; canSwap: boolean } | null;
}

/** How a commit reached the main line and its users. Names are display text. */
export interface Landing {
  merge: BisectCommit | null;
  tag: { name: string; commit: string } | null;
}

interface TouchedFiles {
  /** Byte strings, with the number of suspects that change each, highest first. */
  files: { path: string; count: number }[];
  moreFiles: number;
  /** Fewer than all when there are very many. */
  suspectsRead: number;
}

/** Files in the way of a checkout. What came before it, such as an answer, still stands. */
export type Blocked = Failure | null;

const verdict = z.enum(['good', 'bad', 'skip']);
const limits = { paths: z.array(byteString), firstParent: z.boolean() };
const terms = z.object({ good: byteString, bad: byteString });
const lane = z.int().min(0).max(15);

export const bisectPresence = {
  /** Whether there is anything to read, so that most windows never load the rest. */
  'bisect.isPresent': call('history', nothing).returns<boolean>(),
};

export const bisectJobs = {
  'bisect.read': call('job', nothing).returns<BisectSummary | null>(),
  /** Takes revisions as typed. */
  'bisect.preview': call(
    'job',
    z.object({ bad: z.string(), good: z.array(z.string()), terms, ...limits }),
  ).returns<BisectPreview>(),
  'bisect.areSuspects': call('job', z.object({ ids: z.array(objectId).max(1000) })).returns<
    boolean[]
  >(),
  /** Commits to test side by side. */
  'bisect.choose': call('job', z.object({ count: z.int().min(1).max(16) })).returns<string[]>(),
  'bisect.touchedFiles': call('job', nothing).returns<TouchedFiles>(),
  'bisect.landing': call('job', z.object({ id: objectId })).returns<Landing>(),
  /** What finds the planted regression, if this is the sample repository. */
  'bisect.sample': call('job', nothing).returns<{ good: string; command: string } | null>(),
  'bisect.log': call('job', nothing).returns<string>(),
  /** Writes a new file in the folder, and gives its path. */
  'bisect.saveLog': call('job', z.object({ folder })).returns<string>(),
  'bisect.prepareWorktree': call('job', withTrust({ commit: objectId })).returns<null>(),
  /** Removes temporary worktrees, unless a bisect is using them. */
  'bisect.tidy': call('job', nothing).returns<null>(),
  /**
   * Runs the user's own command once: in a lane's temporary worktree if the bisect has those, and
   * otherwise on the commit under test. Gives its exit status, or null if it ran out of time.
   */
  'bisect.test': call(
    'job',
    withTrust({
      command: z.string().min(1),
      commit: objectId,
      lane,
      timeLimitSeconds: z.number().min(0),
    }),
  ).returns<number | null, { output: string }>(),
};

export const bisectCalls = {
  'bisect.start': writeCall({
    /** As typed: the bad commit, then the good ones. */
    revisions: z.array(z.string()).min(2),
    ...limits,
    terms,
    place: z.enum(['here', 'worktree', 'nowhere']),
    stash: z.boolean(),
    updatesSubmodules: z.boolean().default(false),
  }).returns<Blocked>(),
  'bisect.updateSubmodules': writeCall({ isOn: z.boolean() }).returns<Blocked>(),
  'bisect.replay': writeCall({ log: z.string() }).returns<Blocked>(),
  /** A null verdict removes the answer. */
  'bisect.answer': writeCall({
    changes: z.array(z.object({ id: objectId, verdict: verdict.nullable() })).min(1),
  }).returns<Blocked>(),
  /** `setAside` are files to stash first, until the end. */
  'bisect.visit': writeCall({
    id: objectId,
    setAside: z.array(byteString).default([]),
  }).returns<Blocked>(),
  'bisect.finish': writeCall({
    staysHere: z.boolean().default(false),
    setAside: z.array(byteString).default([]),
  }).returns<Finished>(),
};
