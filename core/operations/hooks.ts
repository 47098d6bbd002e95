import { isAbsolute, relative } from 'node:path';
import { PlaitError } from '../format/errors';
import type { Programs, RunOptions } from '../store/programs/programs';
import type { Repository } from '../store/repository';
import type { Worktree } from '../worktree/worktree';

/** What running a hook or a signing program takes. A `Worktree` is one, and so is a call's scope. */
export interface ProgramScope extends Pick<RunOptions, 'onOutput' | 'throwIfCancelled'> {
  readonly repository: Repository;
  readonly programs: Programs;
}

export type HookCall = Pick<RunOptions, 'args' | 'input' | 'env'>;

const quotedOutputLength = 4000;

/** Throws `untrusted` if any of these hooks exists and may not run. Call it before any change. */
export function assertHooksMayRun({ programs }: ProgramScope, names: readonly string[]): void {
  for (const name of names) {
    const hook = programs.hook(name);
    if (hook) programs.assertMayRun(hook);
  }
}

/** For a hook that can refuse: throws `hook-failed`, with `outcome` as in "nothing was committed". */
export function runHook(
  scope: Omit<ProgramScope, 'repository'>,
  name: string,
  outcome: string,
  call: HookCall = {},
) {
  const { programs, onOutput, throwIfCancelled } = scope;
  const hook = programs.hook(name);
  if (!hook) return;
  const { status, stdout, stderr } = programs.run(hook, { ...call, onOutput, throwIfCancelled });
  if (status === 0) return;
  throw new PlaitError(
    'hook-failed',
    `The ${name} hook ended with status ${status}, so ${outcome}.`,
    { name, status, output: Buffer.concat([stdout, stderr]).toString().slice(-quotedOutputLength) },
  );
}

/**
 * For a hook that is told of something done, and gives its status; 0 when there is none.
 * Cancelling ends only the hook, as the operation has happened.
 */
export function notifyHook(scope: ProgramScope, name: string, call: HookCall = {}): number {
  try {
    runHook(scope, name, 'it failed', call);
    return 0;
  } catch (error) {
    if (!(error instanceof PlaitError)) throw error;
    if (error.code === 'hook-failed') return Number(error.data?.status);
    if (error.code === 'cancelled') return 0;
    throw error;
  }
}

/** A file as Git names it to a hook: from the top of the working tree, if it lies inside. */
export function pathForHook({ workTree }: Repository, file: string): string {
  const inside = workTree === null ? file : relative(workTree, file);
  return inside.startsWith('..') || isAbsolute(inside) ? file : inside.replaceAll('\\', '/');
}

export type OutputListener = ProgramScope['onOutput'];

export function programScopeFor(worktree: Worktree, onOutput?: OutputListener): ProgramScope {
  const { repository, programs, options } = worktree;
  return { repository, programs, onOutput, throwIfCancelled: options.throwIfCancelled };
}
