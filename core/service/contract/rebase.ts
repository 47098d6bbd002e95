import { z } from 'zod';
import { call } from './call';
import type { CommitBrief, Forecast, Outcome } from './merging';
import { writeCall } from './operations';
import { byteString, objectId } from './values';

/** What a rewrite would take from under others. */
export interface PublishedSummary {
  count: number;
  /** The first few remote-tracking branches that hold them, as display text. */
  branches: string[];
}

const range = z.object({
  /** The new base: a full ref name, or an id. Without one the commits stay where they are. */
  onto: byteString.optional(),
  /** The range starts at the oldest of these. Without any, it has what the new base lacks. */
  from: z.array(objectId).default([]),
  /** And one commit earlier. */
  withParent: z.boolean().default(false),
  /** The full name of a branch, in place of the current one. */
  branch: byteString.optional(),
  /** As the settings say, by default. */
  keepsMerges: z.boolean().optional(),
  updateRefs: z.boolean().optional(),
  autosquash: z.boolean().optional(),
});
export type RebaseRange = z.input<typeof range>;

const commitVerbs = ['pick', 'reword', 'edit', 'squash', 'fixup', 'drop'] as const;
export type CommitVerb = (typeof commitVerbs)[number];

const step = z.object({
  /** Stays with the step, wherever it is moved. */
  key: z.int(),
  /** `staged` joins the staged changes to a commit, and `split` makes two of one. */
  verb: z.enum([
    ...commitVerbs,
    'split',
    'staged',
    'exec',
    'break',
    'update-ref',
    'label',
    'reset',
  ]),
  id: objectId.optional(),
  /** A command, as display text. Otherwise bytes: a ref, a label, or the labels that a merge joins. */
  text: z
    .string()
    .regex(/^[^\n\0]*$/)
    .default(''),
  isMerge: z.boolean().optional(),
  /** For the commit with all that joins it, in place of its own. */
  message: z.string().optional(),
  /** For `split`: the files and the message of the earlier commit. Without it, it is split by hand. */
  firstPart: z.object({ paths: z.array(byteString).min(1), message: z.string() }).optional(),
});
export type RebaseStep = z.output<typeof step>;

/** Texts are for display. */
export interface PlannedStep extends RebaseStep {
  commit?: CommitBrief & { message: string; parent?: string; isPublished: boolean };
  /** Its message replaces that of the commit that it joins, as an `amend!` commit's does. */
  amends?: boolean;
}

export interface RebaseOutline {
  /** Display text. */
  branch: string;
  tip: string;
  /** Null where the range starts at a root. */
  base: (CommitBrief & { name: string | null }) | null;
  /** Oldest first. */
  steps: PlannedStep[];
  /** Left out, as the new base has their changes. */
  alreadyUpstream: CommitBrief[];
  /** How many commits or branches each option bears on, and whether it is on. */
  options: Record<'keepsMerges' | 'updateRefs' | 'autosquash', { count: number; isOn: boolean }>;
}

export interface ResultingCommit {
  id: string;
  parents: string[];
  /** The step that makes it. */
  key: number;
  isFirstPart: boolean;
  /** It is the commit that it was. */
  isUnchanged: boolean;
  /** Full names. */
  branches: string[];
}

export interface RebaseForecast extends Forecast {
  /** Children first. */
  result: ResultingCommit[];
  /** By key. After the first conflict, `may-conflict` assumes that it was resolved for the commit. */
  fates: Record<number, { fate: 'conflicts' | 'may-conflict' | 'empty'; paths: string[] }>;
  published: PublishedSummary;
  /** How many files with local changes are stashed meanwhile. */
  stashedCount: number;
  changesNothing: boolean;
}

/** `tip` and `base` are those of the outline, so that no commit is dropped unseen if either moves. */
const arranged = { ...range.shape, tip: objectId, base: objectId.optional(), steps: z.array(step) };

/** These write nothing and run nothing. */
export const rebaseQuestions = {
  'rebase.outline': call('job', range).returns<RebaseOutline>(),
  'rebase.forecast': call('job', z.object(arranged)).returns<RebaseForecast>(),
  /** What a commit changes, for splitting it. */
  'rebase.files': call('job', z.object({ id: objectId })).returns<
    { path: string; status: string }[]
  >(),
};

export const rebaseCalls = {
  /** `title` names the step of undo. */
  'rebase.start': writeCall({ ...arranged, title: z.string().min(1) }).returns<Outcome>(),
};
