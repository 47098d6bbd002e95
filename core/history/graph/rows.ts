import type { Repository } from '../../store/repository';
import { lengthened } from '../commit-columns';
import { keepAncestryPath, sortChildrenFirst } from '../ordering';
import type { Traversal } from '../traversal';
import { selectShown, type WalkOptions } from '../walk';

/** The shown commits from top to bottom, with their parents as rows. */
export class GraphRows {
  readonly count: number;
  /** By row, the commit's place in the commit table. */
  readonly commits: Int32Array;
  /** A row's parents are `parentRows[firstEdge[row]]` up to the next row's; -1 is outside the view. */
  readonly firstEdge: Int32Array;
  parentRows: Int32Array;
  /** By commit, one more than its row or, for a hidden one, than the row it leads down to. */
  private readonly standIns: Int32Array;
  private edgeCount = 0;

  /** `found` is what the traversal has given so far. */
  constructor(
    repository: Repository,
    private readonly traversal: Traversal,
    found: readonly number[],
    options: WalkOptions,
  ) {
    const inRange = options.ancestryPath ? keepAncestryPath(repository, traversal, found) : found;
    const order = !options.order || options.order === 'default' ? 'topo' : options.order;
    const sorted = sortChildrenFirst(repository, traversal, inRange, order);
    const { filter, skip, maxCount = -1 } = options;
    const showsAll = traversal.showsAll && !filter && !skip && maxCount < 0;
    this.commits = new Int32Array(showsAll ? sorted : [...selectShown(traversal, sorted, options)]);
    this.count = this.commits.length;
    this.standIns = new Int32Array(traversal.table.columns.count);
    for (let row = 0; row < this.count; row++) this.standIns[this.commits[row]] = row + 1;
    if (this.count < sorted.length) this.bridgeHidden(sorted);

    this.firstEdge = new Int32Array(this.count + 1);
    this.parentRows = new Int32Array(Math.ceil(this.count * 1.5) + 16);
    for (let row = 0; row < this.count; row++) {
      this.linkParents(row);
      this.firstEdge[row + 1] = this.edgeCount;
    }
  }

  /** -1 for a commit that is not shown. */
  rowOf(commit: number): number {
    const row = this.nearestRowOf(commit);
    return row >= 0 && this.commits[row] === commit ? row : -1;
  }

  /** The commit's row or, if the view hides it, that of the first shown commit behind it. */
  nearestRowOf(commit: number): number {
    return commit >= 0 && commit < this.standIns.length ? this.standIns[commit] - 1 : -1;
  }

  parentsOf(row: number): number[] {
    const parents = this.parentRows.subarray(this.firstEdge[row], this.firstEdge[row + 1]);
    return [...parents].filter((parent) => parent >= 0);
  }

  /** Nearest first. */
  childrenOf(row: number): number[] {
    const children: number[] = [];
    for (let child = row - 1, edge = this.firstEdge[row] - 1; edge >= 0; edge--) {
      while (this.firstEdge[child] > edge) child--;
      if (this.parentRows[edge] === row) children.push(child);
    }
    return children;
  }

  /** Lines run on through hidden commits, so that `--no-merges` leaves the graph in one piece. */
  private bridgeHidden(sorted: readonly number[]): void {
    const { traversal, standIns } = this;
    const { edges } = traversal.table.columns;
    for (let nth = sorted.length - 1; nth >= 0; nth--) {
      const commit = sorted[nth];
      const end = traversal.endOfFollowed(commit);
      for (let edge = traversal.firstEdge(commit); edge < end && standIns[commit] === 0; edge++) {
        standIns[commit] = standIns[edges[edge]];
      }
    }
  }

  private linkParents(row: number): void {
    const { traversal } = this;
    const commit = this.commits[row];
    if (traversal.rewritesParents) {
      const parents = traversal.shownParents(commit);
      for (const parent of traversal.options.firstParent ? parents.slice(0, 1) : parents) {
        this.link(row, parent);
      }
      return;
    }
    const end = traversal.endOfFollowed(commit);
    for (let edge = traversal.firstEdge(commit); edge < end; edge++) {
      this.link(row, traversal.table.columns.edges[edge]);
    }
  }

  private link(row: number, parent: number): void {
    const parentRow = this.nearestRowOf(parent);
    for (let edge = this.firstEdge[row]; edge < this.edgeCount; edge++) {
      if (this.parentRows[edge] === parentRow) return;
    }
    if (this.edgeCount === this.parentRows.length) {
      this.parentRows = lengthened(this.parentRows, this.edgeCount * 2);
    }
    this.parentRows[this.edgeCount++] = parentRow;
  }
}
