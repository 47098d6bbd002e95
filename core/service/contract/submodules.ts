import { z } from 'zod';
import type { LfsState } from '../../store/lfs';
import { call } from './call';
import { writeCall } from './operations';
import { transferCall } from './remotes';
import { byteString, nothing } from './values';

/** How what is checked out stands to the commit that is recorded. */
export type SubmoduleStanding =
  | { kind: 'current' | 'absent' | 'conflicted' | 'unfetched' }
  | { kind: 'moved'; ahead: number; behind: number }
  /** `problem` is display text. */
  | { kind: 'broken'; problem: string };

export interface SubmoduleSummary {
  /** A byte string. */
  path: string;
  /** Null unless it is checked out. */
  folder: string | null;
  /** Display text, with no password. */
  url: string;
  isActive: boolean;
  /** What the index and the current commit record. */
  id: string;
  committedId: string | null;
  standing: SubmoduleStanding;
}

export interface Companions {
  submodules: SubmoduleSummary[];
  /** Null for a repository that does not use Git LFS. */
  lfs: LfsState | null;
}

/** None stands for all. */
const paths = z.array(byteString).default([]);
const newSubmodule = {
  url: byteString,
  /** Empty for the folder that the URL suggests. */
  path: byteString,
  name: byteString.optional(),
  branch: byteString.optional(),
};

export const submoduleQuestions = {
  'submodules.list': call('worktree', nothing).returns<Companions>(),
};

/** A list of strings explains each submodule that failed, in display text. */
export const submoduleCalls = {
  'submodules.init': writeCall({ paths }).returns<string[]>(),
  'submodules.sync': writeCall({ paths }).returns(),
  /** After `submodules.obtain`. */
  'submodules.record': writeCall(newSubmodule).returns(),
  'submodules.obtain': transferCall(newSubmodule).returns<null>(),
  /** Recursive. It sets up those further in; `submodules.init` comes first for the outermost. */
  'submodules.update': transferCall({ paths, remote: z.boolean() }).returns<string[]>(),
  'submodules.fetch': transferCall({}).returns<string[]>(),
};
