import type { Index } from '../../format/index-file/index-state';
import type { RefChange } from '../refs/writer';
import type { Repository } from '../repository';

/** Hears of each write while its locks are held. Nothing has changed yet, nor will if it throws. */
export interface WriteObserver {
  /** Names are full ones, as the repository's own worktree calls them. */
  beforeRefs(changes: readonly RefChange[]): void;
  /** Only for the worktree's index, not for scratch ones. */
  beforeIndex(next: Index): void;
  beforePlaces(paths: readonly string[]): void;
}

export const writeObservers = new WeakMap<Repository, WriteObserver>();

/**
 * Call before making, changing or removing files or whole folders that are neither working files
 * nor Git's state files: a linked worktree, `info/exclude`, `rr-cache/<id>`. Paths are absolute.
 */
export function announceChange(repository: Repository, paths: readonly string[]): void {
  writeObservers.get(repository)?.beforePlaces(paths);
}
