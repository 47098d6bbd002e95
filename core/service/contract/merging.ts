import { z } from 'zod';
import { call } from './call';
import { writeCall } from './operations';
import { byteString, nothing, objectId, type Failure } from './values';

const mergeStyles = ['fast-forward', 'commit', 'squash', 'fast-forward-only'] as const;
export type MergeStyle = (typeof mergeStyles)[number];

const mergeRequest = z.object({
  /** Full ref names, or ids. */
  sources: z.array(byteString).min(1),
  /** The short name of a branch to switch to first. */
  into: byteString.optional(),
  /** As the settings say, by default. */
  style: z.enum(mergeStyles).optional(),
  strategy: z.enum(['ours', 'subtree', 'resolve']).optional(),
  /** As `-X` takes them. */
  strategyOptions: z.array(byteString).optional(),
  allowUnrelatedHistories: z.boolean().optional(),
});
export type MergeRequest = z.infer<typeof mergeRequest>;

const pickRequest = z.object({
  kind: z.enum(['cherry-pick', 'revert']),
  /** One commit, or the two ends of a run. */
  ids: z.array(objectId).min(1).max(2),
  /** With two: the commits between them as well. */
  takesBetween: z.boolean().default(true),
  /** For merges, from 1. */
  mainline: z.int().min(1).default(1),
});
export type PickRequest = z.input<typeof pickRequest>;

/** Texts are for display. */
export interface CommitBrief {
  id: string;
  subject: string;
  author: string;
}

export interface Forecast {
  commitCount: number;
  /** The first few. */
  commits: CommitBrief[];
  changedCount: number;
  /** `kind` is a merge note's, or the reason that a file's contents clash. */
  conflicts: { path: string; kind: string }[];
  /** Local changes in the way. */
  obstacles: {
    path: string;
    reason: 'conflicted' | 'staged' | 'modified' | 'untracked' | 'repository';
  }[];
  /** Why it cannot be done as asked. */
  problem?: Failure;
  /** The message that it would commit with; display text. */
  message: string;
}

export interface MergeForecast extends Forecast {
  kind: 'up-to-date' | 'fast-forward' | 'merge';
  style: MergeStyle;
  canFastForward: boolean;
  /** What the settings say. */
  autostash: boolean;
  wouldCommit: boolean;
}

export interface PickForecast extends Forecast {
  /** The commit that conflicts. What comes after it cannot be foreseen. */
  stopsAt: string | null;
  /** Those whose changes are here already. */
  redundant: string[];
  /** How many commits lie between the two, on one line of history. */
  betweenCount: number;
  /** Of the first merge among them. */
  parents: CommitBrief[];
}

export interface Outcome {
  /** `staged`, `empty` and `paused` wait for the user. */
  kind: 'done' | 'fast-forward' | 'up-to-date' | 'staged' | 'empty' | 'paused' | 'conflicted';
  /** Why the commit was not made. */
  refusal?: Failure;
}

export interface OperationStatus {
  kind: 'merge' | 'squash' | 'cherry-pick' | 'revert' | 'rebase' | 'am';
  /** Display text. For a rebase, `here` is the new base and `incoming` the branch. */
  here: string;
  incoming: string;
  /** The commit being picked or reverted; null between the steps of a series. */
  commit: CommitBrief | null;
  stepsLeft: number;
  conflictCount: number;
  /** Nothing is staged. */
  isEmpty: boolean;
  hasAutostash: boolean;
  /** For `am`, the subject of the patch that waits. */
  subject?: string;
  /** For a rebase: why it waits, with the command that failed, and the commands still to run. */
  rebase?: {
    stop: 'commit' | 'edit' | 'split' | 'break' | 'exec' | 'interrupted';
    command?: string;
    commands: string[];
  };
}

interface SampleHint {
  /** The full name of the branch that is ready to conflict. */
  branch: string;
}

/** These write nothing and run nothing. */
export const mergeQuestions = {
  'merge.forecast': call('job', mergeRequest).returns<MergeForecast>(),
  'pick.forecast': call('job', pickRequest).returns<PickForecast>(),
};

export const operationQuestions = {
  'operation.status': call('worktree', nothing).returns<OperationStatus | null>(),
  /** Null unless this is the sample repository, with its merge still to try. */
  'sample.hint': call('worktree', nothing).returns<SampleHint | null>(),
};

const committing = {
  message: z.string().optional(),
  signOff: z.boolean().optional(),
  commit: z.boolean().optional(),
};

export const mergeCalls = {
  'merge.start': writeCall({
    ...mergeRequest.shape,
    ...committing,
    autostash: z.boolean().optional(),
  }).returns<Outcome>(),
  'pick.start': writeCall({
    ...pickRequest.shape,
    ...committing,
    recordsOrigin: z.boolean().optional(),
  }).returns<Outcome>(),
  'operation.end': writeCall({
    how: z.enum(['continue', 'skip', 'abort']),
    /** Those of a rebase's commands that the user has agreed to run. */
    commands: z.array(z.string()).default([]),
  }).returns<Outcome>(),
};
