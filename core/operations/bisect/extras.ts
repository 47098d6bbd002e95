import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { readBisectFile, writeBisectFile } from './state';

/** What Git's files have no place for. It is kept beside them, and a bisect is whole without it. */
interface Extras {
  /** Local changes to bring back at the end, oldest first. */
  stashes: ObjectId[];
  usesWorktree: boolean;
  updatesSubmodules: boolean;
}

const header = 'plait-bisect 1';

export function readExtras(repository: Repository): Extras {
  const [first, ...lines] = readBisectFile(repository, 'PLAIT')?.split('\n') ?? [header];
  if (first !== header) {
    throw new PlaitError(
      'unsupported-repository',
      'This bisect was begun by a newer Plait. Finish it there, or delete BISECT_PLAIT in the Git folder.',
    );
  }
  return {
    stashes: lines.flatMap((line) => /^stash ([0-9a-f]+)$/.exec(line)?.[1] ?? []),
    usesWorktree: lines.includes('worktree'),
    updatesSubmodules: lines.includes('submodules'),
  };
}

export function writeExtras(repository: Repository, extras: Extras): void {
  const lines = extras.stashes.map((id) => `stash ${id}`);
  if (extras.usesWorktree) lines.push('worktree');
  if (extras.updatesSubmodules) lines.push('submodules');
  writeBisectFile(repository, 'PLAIT', lines.length > 0 ? [header, ...lines, ''].join('\n') : null);
}
