import { z } from 'zod';
import { call } from './call';
import type { Forecast, Outcome } from './merging';
import { withTrust, writeCall } from './operations';
import { byteString, folder, objectId, type Failure } from './values';

/** Texts that people type or read are display text throughout. */
const series = z.object({
  /** The commit before the first; empty for all of history. */
  since: z.string(),
  until: z.string(),
  subjectPrefix: z.string(),
  reroll: z.string(),
  cover: z.object({ subject: z.string(), text: z.string() }).nullable(),
  signOff: z.boolean(),
  notes: z.boolean(),
  binary: z.boolean(),
  namesBase: z.boolean(),
});
export type SeriesRequest = z.infer<typeof series>;

const mailServer = z.object({
  host: z.string(),
  port: z.string(),
  encryption: z.enum(['tls', 'ssl', 'none']),
  user: z.string(),
});
export type MailServer = z.infer<typeof mailServer>;

const addressing = z.object({
  from: z.string(),
  to: z.string(),
  cc: z.string(),
  inReplyTo: z.string(),
  /** In place of the configured server or program. */
  server: mailServer.nullable(),
});
export type Addressing = z.infer<typeof addressing>;

export interface SeriesDefaults {
  series: SeriesRequest;
  /** For a cover letter that is turned on later. */
  cover: { subject: string; text: string };
  addressing: Addressing;
  /** The configured server or program, by name; null where none is. */
  route: string | null;
  server: MailServer;
  draftsFolder: string | null;
  folder: string;
  remote: string;
}

export interface ListedPatch {
  subject: string;
  author: string;
}

/** The start of a patch or mail. */
export interface PatchText {
  text: string;
  isCut: boolean;
}

interface SeriesPreview {
  /** The cover letter first, if there is one. */
  patches: ListedPatch[];
  mergeCount: number;
  shown: PatchText;
}

export interface MailPlan {
  from: string;
  route: string;
  warnings: string[];
  mails: { subject: string; to: string[]; cc: string[]; bcc: string[]; added: string[] }[];
  /** Stands for exactly these patches, recipients and server. */
  fingerprint: string;
}

export interface PullRequestText {
  text: string;
  /** What the remote lacks, if it was asked. */
  problem: string | null;
}

const patchFiles = z.array(z.object({ name: z.string(), base64: z.string() })).min(1);
export type PatchFile = z.infer<typeof patchFiles>[number];

const importing = z.object({
  files: patchFiles,
  /** Commits for mail, and the files for anything else, by default. */
  target: z.enum(['commits', 'files', 'both', 'index']).optional(),
  signOff: z.boolean().optional(),
  keepsTags: z.boolean().optional(),
  scissors: z.boolean().optional(),
  isReversed: z.boolean().optional(),
  ignoresWhitespace: z.boolean().optional(),
});
export type ImportRequest = z.infer<typeof importing>;
export type ImportTarget = NonNullable<ImportRequest['target']>;

/** `guessed` is merged without its original files; `later` comes after a stop, and cannot be foreseen. */
export type PatchFate =
  'applies' | 'merged' | 'guessed' | 'present' | 'empty' | 'conflicts' | 'fails' | 'later';

export interface ImportForecast extends Pick<Forecast, 'changedCount' | 'conflicts' | 'obstacles'> {
  isMail: boolean;
  target: ImportTarget;
  patches: (ListedPatch & PatchText & { fate: PatchFate })[];
  /** Why the patch marked `fails` does, or else why none can be applied. */
  problem?: Failure;
  warnings: string[];
}

export const exportCalls = {
  'patches.defaults': call(
    'job',
    z.object({ ids: z.array(objectId).max(2), ref: byteString.optional() }),
  ).returns<SeriesDefaults>(),
  'patches.preview': call(
    'job',
    z.object({ series, shown: z.int().min(0) }),
  ).returns<SeriesPreview>(),
  /** Gives how many files it wrote. Unless it `replaces`, it refuses where one exists. */
  'patches.save': call(
    'job',
    z.object({ series, folder, replaces: z.boolean() }),
  ).returns<number>(),
  'patches.mailbox': call('job', z.object({ series })).returns<{ name: string; base64: string }>(),
};

export const mailCalls = {
  'patches.planMail': call('job', withTrust({ series, addressing })).returns<MailPlan>(),
  /** Gives warnings. */
  'patches.send': call('job', withTrust({ series, addressing, fingerprint: z.string() })).returns<
    string[]
  >(),
  'patches.draft': call('job', withTrust({ series, addressing })).returns<null>(),
  'patches.pullRequest': call(
    'job',
    withTrust({
      since: z.string(),
      until: z.string(),
      remote: z.string(),
      asksRemote: z.boolean(),
    }),
  ).returns<PullRequestText>(),
};

export const importCalls = {
  'patches.forecast': call('job', withTrust(importing.shape)).returns<ImportForecast>(),
  'patches.import': writeCall(importing.shape).returns<Outcome>(),
};
