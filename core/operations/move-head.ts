import type { Index } from '../format/index-file/index-state';
import { readIndex, withIndexLock } from '../store/index-file';
import { repairCacheTree } from '../store/index-tree';
import { RefTransaction, type RefUpdate } from '../store/refs/ref-transaction';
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
      write(repairCacheTree(repository.objects, change(readIndex(repository))));
      move.commit();
    } finally {
      move.abort();
    }
  });
}
