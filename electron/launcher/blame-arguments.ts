import { existsSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { isFolder, unlessAbsent } from '../../core/store/disk/files';

export interface BlameArguments {
  revision?: string;
  /** The nearest folder of the file that exists, in which its repository is looked for. */
  folder: string;
  /** From that folder down. */
  path: string;
}

/**
 * Reads `blame [revision] [--] <file>`. Null where the words already mean something: where `blame`
 * is a revision, a file, or a folder in which the rest makes sense.
 */
export function readBlameArguments(
  args: string[],
  cwd: string,
  isRevision: (word: string) => boolean,
): BlameArguments | null {
  const operands = args.slice(1).filter((word, at, all) => word !== '--' || at !== all.length - 2);
  const file = operands.at(-1);
  if (args[0] !== 'blame' || file === undefined || operands.length > 2) return null;
  const isDashed = args.at(-2) === '--';
  if (operands.some((word) => word.startsWith('-') && !(isDashed && word === file))) return null;
  if (isRevision('blame')) return null;
  const namesake = unlessAbsent(() => statSync(resolve(cwd, 'blame')));
  const isOnlyHere = existsSync(resolve(cwd, file)) && !existsSync(resolve(cwd, 'blame', file));
  if (namesake && !(namesake.isDirectory() && isOnlyHere && !isDashed && !isRevision(file)))
    return null;

  let [folder, path] = [resolve(cwd, file), ''];
  do [folder, path] = [dirname(folder), basename(folder) + (path && `/${path}`)];
  while (!isFolder(folder) && folder !== dirname(folder));
  return { revision: operands.length === 2 ? operands[0] : undefined, folder, path };
}
