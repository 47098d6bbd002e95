import { z } from 'zod';
import { call } from './call';
import type { Forecast } from './merging';
import { withTrust, writeCall } from './operations';
import type { PublishedSummary } from './rebase';
import { byteString } from './values';

/** Texts are as typed, and an empty one asks for nothing. */
const filters = {
  subfolder: z.string().default(''),
  /** Pathspecs. One in C quotes is exactly that path. */
  paths: z.array(z.string().min(1)).default([]),
  person: z.object({ find: z.string(), name: z.string(), email: z.string() }).optional(),
  text: z.object({ find: z.string(), replacement: z.string(), isPattern: z.boolean() }).optional(),
  /** Full names, or HEAD. Without them, all branches and tags. */
  refs: z.array(byteString).optional(),
  prunesEmpty: z.boolean().default(false),
  movesTags: z.boolean().default(true),
  keepsOriginals: z.boolean().default(true),
  keepsFiles: z.boolean().default(false),
};
export type Filters = z.input<z.ZodObject<typeof filters>>;

/** What a filter changes. Lists hold the first few hundred; names and paths are bytes. */
export interface FilterReport {
  commits: Record<'total' | 'rewritten' | 'dropped' | 'renamed' | 'reworded', number>;
  /** `from` and `to` are commits; `to` is null for a ref that is deleted. */
  refs: { name: string; from: string; to: string | null }[];
  refCount: number;
  /** Largest first. `size` is of all versions together, before compression. */
  files: { path: string; versionCount: number; size: number }[];
  fileCount: number;
  size: number;
  /** Display text: the first line that differs in the first message that does. */
  example?: { before: string; after: string };
  lostSignatures: { commits: number; tags: number };
  /** Refs that stay, as they never had the subfolder. */
  leftOut: string[];
  /** Whether anything was taken out that could be forgotten. */
  isPurge: boolean;
}

export interface FilterPreview extends FilterReport {
  published: PublishedSummary;
  obstacles: Forecast['obstacles'];
  /** Display text: the paths that no commit has. */
  unmatched: string[];
  /** How many backups of an earlier filter would be overwritten. */
  replacedBackupCount: number;
  isShallow: boolean;
  /** As `previewed`, it makes the run refuse if refs have moved since. */
  fingerprint: string;
}

export interface PurgeHolder {
  kind: 'ref' | 'stash' | 'worktree' | 'index' | 'alternate' | 'pack' | 'damaged';
  name: string;
  path?: string;
}

export interface PurgeSummary {
  /** The objects that filters took out, and those of them that can still be read. */
  purgedCount: number;
  presentCount: number;
  undoStepCount: number;
  backups: string[];
  reflogEntryCount: number;
  /** What keeps them even after forgetting. */
  holders: PurgeHolder[];
  /** Display text. */
  remotes: string[];
  /** Git LFS keeps files outside the objects. */
  hasLargeFileStore: boolean;
}

export const filteringCalls = {
  /** On `search`, which can be ended when a regular expression will not finish. */
  'filter.preview': call('search', withTrust(filters)).returns<FilterPreview>(),
  'filter.run': writeCall({ ...filters, previewed: z.string().optional() }).returns<FilterReport>(),
  'filter.holders': call('job', z.object({})).returns<PurgeSummary>(),
  /** Cannot be undone. On `worktree`, so that no write makes objects while others are deleted. */
  'filter.forget': call('worktree', z.object({})).returns<PurgeSummary>(),
};
