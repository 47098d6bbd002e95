import type { FileChange } from '../../diff/change';
import type { Pickaxe } from '../../diff/pickaxe';
import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import { PathChanges } from '../paths/path-changes';
import { commitTableOf } from '../table/commit-table';

/** Batches start small, so that the first answers come at once. */
const firstBatch = 32;
const maxBatch = 16_384;
const maxBatchChanges = 100_000;

interface Sifted<Item> {
  item: Item;
  /**
   * `moved` means that only an added or a deleted file matches, which a rename may explain. Merges
   * are not looked at.
   */
  verdict: 'no' | 'edited' | 'moved' | 'merge';
}

/**
 * Tries a pickaxe on commits and gives them back in order, with null now and then so that a caller
 * can pause. Each batch is searched file by file rather than commit by commit: the versions of a
 * file are stored as deltas of each other, so each is then one step from the last.
 */
export function* siftByContent<Item>(
  repository: Repository,
  items: Iterable<Item>,
  rowOf: (item: Item) => number,
  pickaxe: Pickaxe,
  pathspec?: Pathspec,
): Generator<Sifted<Item> | null> {
  const table = commitTableOf(repository);
  const paths = pathspec?.isEmpty === false && new PathChanges(repository, table, pathspec);
  let batch: Sifted<Item>[] = [];
  let byPath = new Map<ByteString, [Sifted<Item>, FileChange][]>();
  let changeCount = 0;
  let batchSize = firstBatch;

  function* finishBatch(): Generator<Sifted<Item> | null> {
    for (const versions of byPath.values()) {
      for (const [sifted, change] of versions) {
        if (sifted.verdict === 'edited') continue;
        const hasBothSides = change.status !== 'A' && change.status !== 'D';
        if (pickaxe.matches(change, true)) sifted.verdict = hasBothSides ? 'edited' : 'moved';
        yield null;
      }
    }
    yield* batch;
    batch = [];
    byPath = new Map();
    changeCount = 0;
    batchSize = Math.min(batchSize * 2, maxBatch);
  }

  for (const item of items) {
    const commit = rowOf(item);
    const [parent = -1, ...others] = table.parentsOf(commit);
    const sifted: Sifted<Item> = { item, verdict: others.length > 0 ? 'merge' : 'no' };
    batch.push(sifted);
    if (parent >= 0) table.load(parent);
    if (others.length === 0 && (!paths || paths.differ(parent, commit))) {
      const before = parent < 0 ? null : table.treeOf(parent);
      const options = { pathspec, isBulk: true };
      for (const change of diffTrees(repository.objects, before, table.treeOf(commit), options)) {
        const { path } = change.after;
        if (!byPath.get(path)?.push([sifted, change])) byPath.set(path, [[sifted, change]]);
        changeCount++;
      }
    }
    if (batch.length >= batchSize || changeCount >= maxBatchChanges) yield* finishBatch();
    else yield null;
  }
  yield* finishBatch();
}
