import { PlaitError } from '../../format/errors';
import type { Repository } from '../../store/repository';
import { CommitQueue } from './commit-queue';
import type { Traversal } from './traversal';

/** All three put every commit before its parents; `topo` also keeps each line of work together. */
export type CommitOrder = 'topo' | 'date' | 'author-date';

/** `commits` come as the traversal found them, which settles ties. */
export function sortChildrenFirst(
  repository: Repository,
  traversal: Traversal,
  commits: ArrayLike<number>,
  order: CommitOrder,
): Int32Array {
  const { table } = traversal;
  const { edges, dates, count } = table.columns;
  // One more than the children yet to be placed; 0 for a commit that is not being sorted.
  const waiting = new Int32Array(count);
  for (let nth = 0; nth < commits.length; nth++) waiting[commits[nth]] = 1;
  for (let nth = 0; nth < commits.length; nth++) {
    const end = traversal.endEdge(commits[nth]);
    for (let edge = traversal.firstEdge(commits[nth]); edge < end; edge++) {
      if (waiting[edges[edge]] > 0) waiting[edges[edge]]++;
    }
  }

  const stack: number[] = [];
  const queue = new CommitQueue();
  const authorDate = (commit: number) =>
    table.isLoaded(commit)
      ? (repository.objects.readCommit(table.idOf(commit)).author.time ?? 0)
      : 0;
  const release = (commit: number) => {
    if (order === 'topo') stack.push(commit);
    else queue.push(commit, order === 'date' ? dates[commit] : authorDate(commit));
  };
  for (let nth = 0; nth < commits.length; nth++) {
    if (waiting[commits[nth]] === 1) release(commits[nth]);
  }
  stack.reverse();

  const sorted = new Int32Array(commits.length);
  let placed = 0;
  while (stack.length + queue.size > 0) {
    const commit = stack.pop() ?? queue.pop();
    sorted[placed++] = commit;
    const end = traversal.endEdge(commit);
    for (let edge = traversal.firstEdge(commit); edge < end; edge++) {
      if (waiting[edges[edge]] > 1 && --waiting[edges[edge]] === 1) release(edges[edge]);
    }
  }
  if (placed < commits.length) throw cyclicHistory();
  return sorted;
}

export function cyclicHistory(): PlaitError {
  return new PlaitError(
    'corrupt-refs',
    'A graft or replace ref makes a commit its own ancestor. Remove it to see this history.',
  );
}

/** Keeps the commits that descend from an excluded tip: `--ancestry-path`. Order is kept. */
export function keepAncestryPath(
  repository: Repository,
  traversal: Traversal,
  commits: Int32Array,
): Int32Array {
  const { edges } = traversal.table.columns;
  const onPath = new Set<number>();
  for (const commit of sortChildrenFirst(repository, traversal, commits, 'topo').reverse()) {
    for (let edge = traversal.firstEdge(commit); edge < traversal.endEdge(commit); edge++) {
      if (onPath.has(edges[edge]) || traversal.isBottom(edges[edge])) onPath.add(commit);
    }
    if (!onPath.has(commit)) traversal.exclude(commit);
  }
  return commits.filter((commit) => onPath.has(commit));
}
