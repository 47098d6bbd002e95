import type { CommitTable } from '../table/commit-table';
import { CommitQueue } from './commit-queue';

/**
 * How far the excluded side of a range has come, walking by date beside the included side. Git
 * simplifies a merge by what it knows at that moment, so a parent that is excluded in the end still
 * counts until this front reaches it. The front runs two generations ahead of the dates.
 */
export class ExclusionFront {
  private readonly queue = new CommitQueue();
  private readonly reached = new Set<number>();
  private readonly queued = new Set<number>();
  /** Commits whose parents either side has looked at; the front passes through them at once. */
  private readonly opened = new Set<number>();

  constructor(
    private readonly table: CommitTable,
    bottoms: readonly number[],
  ) {
    for (const commit of bottoms) this.enqueue(commit);
  }

  /** Whether the front has reached `parent` by the time a commit of this date is visited. */
  hasReached(parent: number, date: number): boolean {
    while (this.queue.size > 0 && this.queue.highestPriority > date) {
      for (const next of this.parentsOf(this.queue.pop())) this.enqueue(next);
    }
    this.opened.add(parent);
    return this.reached.has(parent);
  }

  private enqueue(commit: number): void {
    if (this.queued.has(commit)) return;
    this.queued.add(commit);
    this.reached.add(commit);
    this.queue.push(commit, this.table.columns.dates[commit]);
    const pending = this.parentsOf(commit);
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (!this.reached.has(next) && this.opened.has(next)) pending.push(...this.parentsOf(next));
      this.reached.add(next);
    }
  }

  private parentsOf(commit: number): number[] {
    return this.table.isLoaded(commit) ? this.table.parentsOf(commit) : [];
  }
}
