import { existsSync } from 'node:fs';
import { PlaitError } from '../../core/format/errors';

/** Electron's status for a conflict left unresolved. Its 1 would mean that it failed to start. */
export const unresolvedStatus = 75;

export function isMergeToolRun(args: readonly string[]): boolean {
  return args[0] === 'mergetool' && args.length === 5;
}

/** Refuses before any window opens, so that the caller sees why. */
export function checkMergeToolArguments(args: readonly string[]): void {
  if (!isMergeToolRun(args)) {
    throw new PlaitError('bad-argument', 'mergetool needs four files: BASE LOCAL REMOTE MERGED.');
  }
  const missing = args.slice(2, 4).find((path) => !existsSync(path));
  if (missing !== undefined) throw new PlaitError('not-found', `There is no file ${missing}.`);
}
