import { homedir } from 'node:os';
import { resolve } from 'node:path';

/** A path as typed into the window, which has no current folder but the home. */
export function resolveFromHome(path: string): string {
  return resolve(homedir(), path.replace(/^~(?=$|[/\\])/, '.'));
}
