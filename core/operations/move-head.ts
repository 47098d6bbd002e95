import type { Index } from '../format/index-state';
import { readIndex, withIndexLock } from '../store/index-file';
import { repairCacheTree } from '../store/index-tree';
import { RefTransaction, type RefUpdate } from '../store/ref-transaction';
import type { Repository } from '../store/repository';

/**
 * Changes files, then the index, then refs. The refs are locked first, so that a busy or moved one
 * refuses the whole step, and a kill on the way leaves the new files looking like local changes.
 */
export function moveWithIndex(
  repository: Repository,
  updates: readonly RefUpdate[],
  change: (index: Index) => Index,
): void {
  withIndexLock(repository, (write) => {
    const move = new RefTransaction(repository, updates);
    try {
      const index = change(readIndex(repository));
      // Git's fsck takes the empty tree for missing where only an index names it.
      write(
        index.entries.length > 0
          ? repairCacheTree(repository.objects, index)
          : index.withDetails({ cacheTree: null }),
      );
      move.commit();
    } finally {
      move.abort();
    }
  });
}
