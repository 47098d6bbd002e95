import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { commitTableOf } from './table/commit-table';
import { CommitQueue } from './walking/commit-queue';

/**
 * What `tips` reach and `others` do not, read only back to the date at which they parted. Unlike a
 * walk it leaves older history unread, so where dates are skewed it can give a few commits too many.
 */
export function commitsBeside(
  repository: Repository,
  tips: readonly ObjectId[],
  others: readonly ObjectId[],
  throwIfCancelled?: () => void,
): ObjectId[] {
  const table = commitTableOf(repository);
  const queue = new CommitQueue();
  const [excluded, own, unvisited] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const exclude = (commit: number) => {
    if (excluded.has(commit)) return;
    excluded.add(commit);
    own.delete(commit);
    unvisited.delete(commit);
    table.tryLoad(commit);
    queue.push(commit, table.columns.dates[commit]);
  };
  const include = (commit: number) => {
    if (excluded.has(commit) || own.has(commit)) return;
    own.add(commit);
    unvisited.add(commit);
    table.load(commit);
    queue.push(commit, table.columns.dates[commit]);
  };
  for (const id of others) exclude(table.intern(id));
  for (const id of tips) include(table.intern(id));
  for (let oldest = Infinity; queue.size > 0;) {
    throwIfCancelled?.();
    const commit = queue.pop();
    const date = table.columns.dates[commit];
    if (unvisited.size === 0 && date < oldest) break;
    if (unvisited.delete(commit)) oldest = Math.min(oldest, date);
    for (const parent of table.parentsOf(commit))
      (excluded.has(commit) ? exclude : include)(parent);
  }
  return Array.from(own, (commit) => table.idOf(commit));
}
