import { z } from 'zod';
import { call } from './call';
import { diffOptions, diffQuestion, type ChangedFile } from './diff';
import type { DiffAnswer, DiffOpening } from './diff';
import { withTrust, writeCall } from './operations';
import { byteString, nothing, objectId, type Failure } from './values';

const sections = ['conflicted', 'unstaged', 'untracked', 'staged'] as const;
export type Section = (typeof sections)[number];

export interface WorkingFile extends ChangedFile {
  /** A submodule, or an untracked repository. */
  isRepository?: boolean;
  /** A submodule with uncommitted work of its own. */
  isDirty?: boolean;
}

export interface ChangesSnapshot {
  /** Differs whenever the rest does. */
  fingerprint: string;
  files: Record<Section, WorkingFile[]>;
  /** Of distinct paths. Both counts are against HEAD, also while `files.staged` is for an amend. */
  count: number;
  stagedCount: number;
  /** Why some of the unstaged files may not have changed after all. */
  doubt: Failure | null;
}

const version = z.object({
  path: byteString,
  mode: z.int(),
  id: objectId,
  inWorkTree: z.boolean().optional(),
});
const status = z.enum(['A', 'D', 'M', 'T', 'R', 'C', 'U']);
const similarity = z.number().optional();

/** All that is needed to show the same diff again, so the engine may forget it at any time. */
const comparison = z.object({
  changes: z.array(z.object({ status, before: version, after: version, similarity })),
  options: diffOptions,
});
export type WorkingComparison = z.infer<typeof comparison>;

export interface CommitSetup {
  /** What is known of the committer; a commit needs both. */
  identity: { name: string; email: string; isComplete: boolean };
  /** The message that a merge, a squash or the template suggests, without its comments. */
  suggestion: { text: string; hints: string; isTemplate: boolean } | null;
  /** The commit that an amend would replace. */
  last: { id: string; message: string } | null;
  /** The operation that a commit would conclude. */
  concludes: 'merge' | 'cherry-pick' | 'revert' | null;
  isSigned: boolean;
  /** Why the suggestion could not be read. */
  problem: Failure | null;
}

export interface SignatureCheck {
  status: 'good' | 'bad' | 'expired' | 'expired-key' | 'revoked-key' | 'unchecked';
  /** The key is known to be the signer's. */
  isTrusted: boolean;
  signer: string | null;
  key: string | null;
  /** What the signing program said. */
  output: string;
}

const path = byteString.min(1);
const paths = z.array(path).min(1);
/** What is staged is then measured from the parent of HEAD. */
const amend = z.boolean().default(false);
/** The working files whose diffs are on screen. If one has changed since, nothing is done. */
const shown = z.array(z.object({ path, id: objectId.nullable() })).default([]);
const position = z
  .int()
  .min(0)
  .max(2 ** 30);
const lines = {
  path,
  before: objectId.nullable(),
  after: objectId.nullable(),
  edits: z.array(
    z.object({ oldStart: position, oldEnd: position, newStart: position, newEnd: position }),
  ),
  removed: z.array(position),
  added: z.array(position),
};

export const changesCalls = {
  /**
   * Looks at `paths`, and at whatever the index shows to have changed. With `repository` it also
   * looks wherever an operation is likely to have been. Null if `fingerprint` still holds.
   */
  'changes.status': call(
    'worktree',
    withTrust({
      reach: z.enum(['paths', 'repository', 'everything']),
      paths: z.array(byteString).default([]),
      amend,
      fingerprint: z.string().optional(),
    }),
  ).returns<ChangesSnapshot | null>(),
  /** Null if it would be the `known` one again. */
  'changes.open': call(
    'detail',
    withTrust({
      section: z.enum(sections),
      files: z.array(z.object({ path, status, oldPath: path.optional(), similarity })),
      amend,
      options: diffOptions.prefault({}),
      known: comparison.optional(),
    }),
  ).returns<(DiffOpening & { comparison: WorkingComparison }) | null>(),
  'changes.ask': call(
    'detail',
    withTrust({ comparison, question: diffQuestion }),
  ).returns<DiffAnswer>(),

  'changes.stage': writeCall({
    paths,
    shown,
    evenWithMarkers: z.boolean().default(false),
  }).returns(),
  'changes.unstage': writeCall({ paths, amend }).returns(),
  'changes.discard': writeCall({ paths, shown }).returns(),
  'changes.stageLines': writeCall(lines).returns(),
  'changes.unstageLines': writeCall({ ...lines, amend }).returns(),
  'changes.discardLines': writeCall(lines).returns(),

  'changes.ignore': writeCall({
    kind: z.enum(['path', 'folder', 'extension', 'pattern']),
    names: paths,
    isPrivate: z.boolean().default(false),
  }).returns(),
  'changes.move': writeCall({ from: path, to: path }).returns(),
  'changes.remove': writeCall({ paths, keepFiles: z.boolean() }).returns(),
  /** Folders that would go whole end in a slash. */
  'changes.planClean': call('worktree', withTrust({ ignoredToo: z.boolean() })).returns<string[]>(),
  'changes.clean': writeCall({ paths, ignoredToo: z.boolean() }).returns(),
  /** `editor` is a command; without one, the system's text editor opens. */
  'changes.edit': call('detail', z.object({ path, editor: z.string() })).returns<null>(),

  'commit.setup': call('worktree', nothing).returns<CommitSetup>(),
  'commit.setIdentity': writeCall({
    name: z.string().trim().min(1),
    email: z.string().trim().min(1),
    scope: z.enum(['global', 'local']),
  }).returns(),
  /** Refused unless HEAD is still `head`. An amend without a message keeps the old one. */
  'commit.create': writeCall({
    head: objectId.nullable(),
    message: z.string().optional(),
    amend,
    signOff: z.boolean().default(false),
    noVerify: z.boolean().default(false),
  }).returns<{ id: string }>(),
  /** Null for a commit that is not signed. */
  'commit.checkSignature': call(
    'job',
    withTrust({ id: objectId }),
  ).returns<SignatureCheck | null>(),
};
