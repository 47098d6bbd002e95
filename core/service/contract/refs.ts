import { z } from 'zod';
import { call } from './call';
import { nothing, type Failure } from './values';

export type RefKind = 'branch' | 'remote' | 'tag';

/** Names are byte strings. */
export interface RefSummary {
  kind: RefKind;
  name: string;
  /** Without `refs/heads/` and its like. */
  shortName: string;
  /** What it finally points at, through any tags. */
  id: string;
  /** `describe` prefers such a tag, so becoming one is a change. */
  isAnnotated?: true;
  /** Set for the rare tag that leads to no commit. */
  leadsTo?: 'tree' | 'blob';
  /** For a branch, the full name of what it tracks. */
  upstream?: string;
}

export interface StashSummary {
  /** The n of `stash@{n}`. */
  position: number;
  id: string;
  message: string;
  time: number | null;
}

export interface RefsSnapshot {
  /** No branch when detached; no id before the first commit. */
  head: { branch: string | null; id: string | null };
  refs: RefSummary[];
  stashes: StashSummary[];
  /** The names of the remotes, which may have no branches here yet. */
  remotes: string[];
  isBare: boolean;
  isShallow: boolean;
  /** Refs that could not be read. */
  problems: Failure[];
}

/** A pair stands for that stretch of the refs that the asker already has. */
export type ListedRefs = (RefSummary | [start: number, end: number])[];

export interface WorktreeSummary {
  path: string;
  name: string;
  head: { branch: string | null; id: string | null };
  isMain: boolean;
  isCurrent: boolean;
  /** Its folder is gone. */
  isMissing: boolean;
  isLocked: boolean;
}

/** `gone` where the upstream no longer exists. */
export type Tracking = { ahead: number; behind: number } | 'gone';

export const refsCalls = {
  /** Null when nothing has changed since the snapshot with the given fingerprint. */
  'refs.list': call('history', z.object({ fingerprint: z.string().optional() })).returns<
    (Omit<RefsSnapshot, 'refs'> & { refs: ListedRefs; fingerprint: string }) | null
  >(),
  /** The main one first, unless it is bare. */
  'refs.worktrees': call('history', nothing).returns<WorktreeSummary[]>(),
  /** By full branch name, for each branch that has an upstream. */
  'refs.tracking': call('history', nothing).returns<Record<string, Tracking>>(),
};
