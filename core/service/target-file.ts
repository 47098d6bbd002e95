import { lstatSync } from 'node:fs';
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { PlaitError } from '../format/errors';
import { expandHome } from '../store/config/config';
import { isFolder, unlessAbsent } from '../store/disk/files';
import type { Repository } from '../store/repository';

/** A file to save to, as the user typed it. One that exists is refused unless it is to be replaced. */
export function checkedPath({ env }: Repository, typed: string, replace: boolean): string {
  const path = expandHome(typed, env) ?? typed;
  if (!isAbsolute(path)) throw new PlaitError('bad-argument', 'Give the full path of the file.');
  if (!isFolder(dirname(path))) {
    throw new PlaitError('not-found', `There is no folder ${dirname(path)}. Choose another.`);
  }
  const there = unlessAbsent(() => lstatSync(path));
  if (there && !there.isFile()) {
    throw new PlaitError('bad-argument', `${path} is a folder or a link. Name a file.`);
  }
  if (there && !replace)
    throw new PlaitError('already-exists', `${basename(path)} exists already.`);
  return resolve(path);
}
