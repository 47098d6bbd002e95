import type { PackJob } from '../../store/packing/job';
import type { CommitTable } from '../table/commit-table';
import { CommitQueue } from '../walking/commit-queue';

interface CommitRequest {
  wants: readonly number[];
  haves: readonly number[];
  /** Commits whose parents are not wanted. */
  shallow: ReadonlySet<number>;
  /** Commits that the other side has without their parents. */
  theirShallow: ReadonlySet<number>;
}

const queued = 1;
const expanded = 2;
const had = 4;
/** How many of their commits are visited after the dates say that nothing more can be learnt. */
const skewAllowance = 8;

/**
 * The commits that `wants` reach and `haves` do not, newest first, and the `edges`: their parents
 * that are had. It costs only as much as the difference is deep. Skewed dates can make it list a
 * commit too many, never one too few.
 */
export function findNewCommits(table: CommitTable, request: CommitRequest, job: PackJob) {
  const { shallow, theirShallow } = request;
  const marks: number[] = [];
  const queue = new CommitQueue();
  const visited: number[] = [];
  let wantedInQueue = 0;
  const markOf = (commit: number) => (commit < marks.length ? marks[commit] : 0);
  const mark = (commit: number, bits: number) => {
    while (marks.length <= commit) marks.push(0);
    marks[commit] |= bits;
  };
  const enqueue = (commit: number) => {
    if (markOf(commit) & queued) return;
    mark(commit, queued);
    table.tryLoad(commit);
    queue.push(commit, table.columns.dates[commit]);
    if (!(marks[commit] & had)) wantedInQueue++;
  };
  const parentsHad = (commit: number) =>
    theirShallow.has(commit) || !table.isLoaded(commit) ? [] : table.parentsOf(commit);
  const parentsWanted = (commit: number) => (shallow.has(commit) ? [] : table.parentsOf(commit));
  const markHad = (pending: number[]) => {
    for (let commit = pending.pop(); commit !== undefined; commit = pending.pop()) {
      const before = markOf(commit);
      if (before & had) continue;
      mark(commit, had);
      if (before & expanded) pending.push(...parentsHad(commit));
      else if (before & queued) wantedInQueue--;
      else enqueue(commit);
    }
  };

  markHad([...request.haves, ...theirShallow]);
  request.wants.forEach(enqueue);
  let oldestWanted = Infinity;
  for (let spare = skewAllowance; queue.size > 0;) {
    const date = queue.highestPriority;
    if (wantedInQueue === 0 && (visited.length === 0 || (date < oldestWanted && spare-- === 0)))
      break;
    job.throwIfCancelled?.();
    const commit = queue.pop();
    mark(commit, expanded);
    if (marks[commit] & had) {
      markHad(parentsHad(commit));
      continue;
    }
    wantedInQueue--;
    oldestWanted = Math.min(oldestWanted, date);
    visited.push(commit);
    parentsWanted(commit).forEach(enqueue);
  }
  const commits = visited.filter((commit) => !(marks[commit] & had));
  const edges = new Set<number>();
  for (const commit of commits) {
    for (const parent of parentsWanted(commit)) if (marks[parent] & had) edges.add(parent);
  }
  return { commits, edges: [...edges] };
}
