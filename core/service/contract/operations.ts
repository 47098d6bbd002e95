import { z } from 'zod';
import { call, type Progress } from './call';

/** Something that a repository would run, as display text. */
export interface RepositoryProgram {
  kind: 'hook' | 'config' | 'connection';
  /** The hook's name, or the config key. */
  name: string;
  /** The hook's file, or the command. */
  command: string;
  /** The start of a hook that is text. */
  script?: string;
}

/** In the `data` of an `untrusted` failure, as `request`. */
export interface TrustRequest {
  /** The repository that asks, which may be a submodule. */
  folder: string;
  programs: RepositoryProgram[];
  /** Stands for this repository with exactly these programs. */
  fingerprint: string;
}

/** The fingerprints that the user has accepted. `callTrusted` and `perform` fill it in. */
const trusted = z.array(z.string()).default([]);

/** The input of a call on any thread that may run a filter, a hook or another program. */
export function withTrust<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.object({ ...shape, trusted });
}

export interface Written<Result> {
  result: Result;
  /** The step of undo; null when nothing changed. */
  entry: { id: string; title: string } | null;
  warnings: string[];
}

/** `output` is the next piece of what a hook printed. */
export type WriteUpdate = Progress | { output: string };

/** Declares a call that changes the repository: `writeCall({ path }).returns<Result>()`. */
export function writeCall<Shape extends z.ZodRawShape>(shape: Shape) {
  const input = z.object({ ...shape, trusted, evenIfTooLarge: z.boolean().default(false) });
  return {
    returns: <Result = null>() => call('worktree', input).returns<Written<Result>, WriteUpdate>(),
  };
}
