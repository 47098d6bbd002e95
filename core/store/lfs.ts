import { delimiter, isAbsolute, join } from 'node:path';
import { loginShellPath } from './programs/login-path';
import type { Program, Programs } from './programs/programs';
import { isExecutableFile } from './programs/repository-programs';

export type LfsState = 'ready' | 'not-installed' | 'not-set-up';

/** Null when it is not installed. It is named as a filter, since it is trusted as one. */
export function lfsProgram({ place, policy }: Programs): Program | null {
  const path = policy.usesLoginPath ? loginShellPath(place.env) : place.env.PATH;
  const file = process.platform === 'win32' ? 'git-lfs.exe' : 'git-lfs';
  const command = (path ?? '')
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, file))
    .find(isExecutableFile);
  if (command === undefined) return null;
  return { name: 'filter.lfs', command, isShellCommand: false, isRepositorys: false };
}

export function lfsStateOf(programs: Programs): LfsState {
  if (!lfsProgram(programs)) return 'not-installed';
  const { config } = programs.place;
  return (config.get('filter.lfs.process') ?? config.get('filter.lfs.smudge'))
    ? 'ready'
    : 'not-set-up';
}

/** What is wrong and what to do, as the end of a message; empty when nothing is. */
export function lfsAdvice(programs: Programs): string {
  const commands = "'git lfs install' and 'git lfs pull'";
  return {
    ready: '',
    'not-installed': `git-lfs is not installed. Install it, then run ${commands}.`,
    'not-set-up': `git-lfs is installed but not set up. Run ${commands}.`,
  }[lfsStateOf(programs)];
}
