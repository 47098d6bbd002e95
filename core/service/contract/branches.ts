import { z } from 'zod';
import { call } from './call';
import { writeCall } from './operations';
import { byteString, folder, nothing, objectId, type Failure } from './values';

/** Short for a branch or tag; a `ref` is a full name. */
const name = byteString.min(1);

/** `start` is a full ref name or an id; HEAD by default. */
const newBranch = z.object({ name, start: name.optional(), track: z.boolean().optional() });
export type NewBranch = z.infer<typeof newBranch>;

const destination = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('branch'), name }),
  z.object({ kind: z.literal('detached'), commit: objectId }),
  newBranch.extend({ kind: z.literal('new') }),
]);
export type Destination = z.infer<typeof destination>;

/** Both, so that a list that has changed meanwhile is noticed. */
const stash = { position: z.int().min(0), id: objectId };

export interface SwitchOutcome {
  /** Where carried changes conflict. Their stash is then kept, as it is after a `refusal`. */
  conflicts: string[];
  refusal?: Failure;
}

export interface CommitsBeyond {
  count: number;
  /** The newest few. */
  commits: { id: string; subject: string }[];
  /** How many of them no other branch, remote branch or tag has. */
  strandedCount: number;
}

/** These only read. */
export const branchQuestions = {
  /** The commits of `tip` that none of `against` has. `ref` is about to let go of them. */
  'branch.commitsBeyond': call(
    'history',
    z.object({ tip: objectId, against: z.array(objectId), ref: name.optional() }),
  ).returns<CommitsBeyond>(),
  /** The short names of the branches last switched away from, newest first. */
  'branch.recent': call('detail', nothing).returns<string[]>(),
  /** The first paths in a commit that contain `filter`, which is display text. */
  'file.find': call('job', z.object({ commit: objectId, filter: z.string() })).returns<string[]>(),
};

export const branchCalls = {
  /** Changes in the way are `would-overwrite`, unless they are to be stashed or carried. */
  'branch.switch': writeCall({
    destination,
    obstacles: z.enum(['refuse', 'carry', 'stash']).default('refuse'),
  }).returns<SwitchOutcome>(),
  'branch.create': writeCall(newBranch.shape).returns(),
  'branch.rename': writeCall({ from: name, to: name }).returns(),
  /** Merged or not, but only while it is at `id`. */
  'branch.delete': writeCall({ ref: name, id: objectId }).returns(),
  'branch.setUpstream': writeCall({ name, upstream: name.nullable() }).returns(),
  'branch.reset': writeCall({
    commit: objectId,
    mode: z.enum(['soft', 'mixed', 'hard']),
  }).returns(),
  /** With a message it is annotated. */
  'tag.create': writeCall({
    name,
    target: objectId,
    annotation: z.object({ message: z.string(), sign: z.boolean() }).optional(),
  }).returns(),
  'tag.delete': writeCall({ name }).returns(),
  /** Into the working tree only. */
  'file.restore': writeCall({
    commit: objectId,
    path: name,
    fromParent: z.boolean().default(false),
  }).returns(),

  /** Without paths, everything. */
  'stash.push': writeCall({
    message: z.string(),
    paths: z.array(name),
    untracked: z.boolean(),
    keepIndex: z.boolean(),
  }).returns(),
  /** Gives the paths that conflict. */
  'stash.apply': writeCall({ ...stash, drop: z.boolean() }).returns<string[]>(),
  'stash.drop': writeCall(stash).returns(),
  'stash.branch': writeCall({ ...stash, name }).returns<string[]>(),

  /** Gives its real path. */
  'worktree.add': writeCall({ folder, destination }).returns<string>(),
  /** Unless forced, changes there are `would-overwrite`. */
  'worktree.remove': writeCall({ path: folder, force: z.boolean().default(false) }).returns(),
  'worktree.lock': writeCall({ path: folder, isLocked: z.boolean() }).returns(),
};
