import { z } from 'zod';
import type { FetchedRef } from '../../operations/remotes/fetch-results';
import type { PushedRef } from '../../operations/remotes/push-checks';
import type { TransferProgress } from '../../transport/scope';
import { call } from './call';
import type { Forecast, Outcome } from './merging';
import { withTrust, writeCall } from './operations';
import { byteString, folder, nothing, objectId } from './values';

/** `output` is the next piece of what the server or a hook printed. */
export type TransferUpdate = TransferProgress | { output: string };

export interface Transferred<Result> {
  result: Result;
  warnings: string[];
}

export type CommitList = Pick<Forecast, 'commits' | 'commitCount'>;

/** Names and URLs are byte strings, as they are written in the config. */
export interface RemoteSummary {
  name: string;
  url: string;
  /** Empty where a push goes to `url`. */
  pushUrl: string;
  /** Display text, with no password. */
  shownUrl: string;
}

/** What became of one ref in a fetch or a push, or would. */
export interface RefChange {
  /** The full name: here for a fetch, and on the remote for a push. */
  name: string;
  from: string | null;
  to: string | null;
  status: FetchedRef['status'] | PushedRef['status'];
  /** For one that is rejected: why, and what to do next. Display text. */
  explanation?: string;
}

export interface PushedChange extends RefChange, Pick<PushedRef, 'source' | 'reason'> {
  /** What the remote would lose; null where that is something that was never fetched. */
  lost?: CommitList | null;
}

const download = z.object({
  remote: byteString.nullable(),
  url: byteString,
  refs: z.array(
    z.object({
      remoteName: byteString,
      id: objectId,
      localName: byteString.startsWith('refs/').nullable(),
      force: z.boolean(),
      use: z.enum(['merge', 'not-for-merge', 'unlisted']),
    }),
  ),
  stale: z.array(z.object({ name: byteString, id: objectId })),
  remoteHead: byteString.optional(),
});
export type Download = z.infer<typeof download>;

export interface Downloaded {
  download: Download;
  /** The commits that no ref here had. */
  arrived: CommitList;
}

export interface PullDownloaded extends Downloaded {
  /** Display text: `origin/main`. */
  source: string;
  /** The full name of the branch that it is for; null when detached. */
  into: string | null;
  incoming: CommitList;
  ownCount: number;
  /** Both sides have commits of their own, and no setting says how to join them. */
  needsChoice: boolean;
}

const pullMode = z.enum(['merge', 'rebase', 'ff-only']);
export type PullMode = z.infer<typeof pullMode>;

const source = { remote: byteString.optional(), refspecs: z.array(byteString).optional() };

/** What is left out is as the settings say. */
const fetchChoices = z.object({
  refspecs: source.refspecs,
  prune: z.boolean().optional(),
  tags: z.boolean().optional(),
  deepen: z.int().min(1).optional(),
  unshallow: z.boolean().optional(),
});
export type FetchChoices = z.infer<typeof fetchChoices>;

const pushChoices = z.object({
  remote: byteString,
  refspecs: source.refspecs,
  all: z.boolean().optional(),
  tags: z.boolean().optional(),
  mirror: z.boolean().default(false),
  prune: z.boolean().optional(),
  followTags: z.boolean().optional(),
  atomic: z.boolean().optional(),
  signed: z.boolean().optional(),
  verify: z.boolean().optional(),
  setUpstream: z.boolean().optional(),
  submodules: z.enum(['no', 'on-demand']).optional(),
  pushOptions: z.array(byteString).optional(),
  /** The refs that may be overwritten or deleted, each only while it is what the user was shown. */
  leases: z.array(z.object({ name: byteString, id: objectId })).default([]),
});
export type PushChoices = z.input<typeof pushChoices>;

const acceptedPush = z.object({
  remote: byteString.nullable(),
  url: byteString,
  setsUpstream: z.boolean(),
  refs: z.array(
    z.object({ source: byteString.nullable(), name: byteString, to: objectId.nullable() }),
  ),
});

export interface PushReport {
  /** One for each of the remote's push URLs, which is display text. */
  servers: { url: string; refs: PushedChange[] }[];
  /** For `remote.recordPush`. */
  accepted: z.infer<typeof acceptedPush>[];
}

export interface PushPreview {
  remote: string;
  /** The full name on the remote; empty for a detached HEAD that has been given none. */
  name: string;
  /** What it was when last seen; null if it never was. */
  from: string | null;
  outgoing: CommitList;
  overwritten: CommitList;
  upstream: 'none' | 'this' | 'other';
  /** What the settings say. */
  followTags: boolean;
  signed: boolean;
}

/** These use no network. */
export const remoteQuestions = {
  'remote.list': call('job', nothing).returns<RemoteSummary[]>(),
  /** The branch of a remote that a remote-tracking branch copies. */
  'remote.branchBehind': call('job', z.object({ name: byteString })).returns<{
    remote: string;
    ref: string;
  }>(),
  /** With no `source`, of a deletion. `remote` and `name` are by default as the settings say. */
  'remote.previewPush': call(
    'job',
    z.object({
      source: byteString.nullable(),
      remote: byteString.optional(),
      name: byteString.optional(),
    }),
  ).returns<PushPreview>(),
};

/** Declares a call that talks to a remote. */
export function transferCall<Shape extends z.ZodRawShape>(shape: Shape) {
  return {
    returns: <Result>() =>
      call('network', withTrust(shape)).returns<Transferred<Result>, TransferUpdate>(),
  };
}

/** These move no ref here. */
export const transferCalls = {
  'remote.fetchable': call('network', nothing).returns<string[]>(),
  'remote.download': transferCall({
    remote: byteString,
    ...fetchChoices.shape,
  }).returns<Downloaded>(),
  /** Asks nothing, and fails where it would have to. */
  'remote.downloadQuietly': transferCall({ remote: byteString }).returns<Download>(),
  'remote.downloadPull': transferCall(source).returns<PullDownloaded>(),
  'remote.push': transferCall(pushChoices.shape).returns<PushReport>(),
  /** A dry run. With `force`, it finds what there would be to give a lease for. */
  'remote.tryPush': transferCall({
    ...pushChoices.shape,
    force: z.boolean(),
  }).returns<PushReport>(),
};

export const remoteWrites = {
  /** Lists the refs that changed or could not. */
  'remote.applyFetch': writeCall({ downloads: z.array(download) }).returns<RefChange[]>(),
  /** Moves remote-tracking branches alone, as no step of undo. Gives whether any moved. */
  'remote.track': call('worktree', z.object({ download })).returns<boolean>(),
  'remote.finishPull': writeCall({
    download,
    source: z.string(),
    into: byteString.nullable(),
    mode: pullMode.optional(),
    autostash: z.boolean().optional(),
  }).returns<Outcome>(),
  'remote.recordPush': writeCall({ accepted: z.array(acceptedPush).min(1) }).returns(),
  /** Adds a remote, or changes the one called `previous`. */
  'remote.save': writeCall({
    previous: byteString.optional(),
    name: byteString,
    url: byteString,
    pushUrl: byteString,
  }).returns(),
  'remote.remove': writeCall({ name: byteString }).returns(),
};

const cloneChoices = z.object({
  url: z.string(),
  parent: folder,
  /** Of the new folder; empty for the one that the URL suggests. */
  name: z.string(),
  kind: z.enum(['checkout', 'bare', 'mirror']),
  branch: byteString.optional(),
  depth: z.int().min(1).optional(),
  reference: folder.optional(),
  dissociate: z.boolean().optional(),
  isRecursive: z.boolean().optional(),
  isPartial: z.boolean().optional(),
});
export type CloneChoices = z.infer<typeof cloneChoices>;

export const cloneCalls = {
  'clone.suggestName': call(
    'clone',
    cloneChoices.pick({ url: true, kind: true }),
  ).returns<string>(),
  /** Gives the folder to open. */
  'clone.run': call('clone', cloneChoices).returns<Transferred<string>, TransferUpdate>(),
};
