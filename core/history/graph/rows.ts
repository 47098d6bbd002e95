import { lengthened } from '../table/commit-columns';

/** The shown commits from top to bottom, with their parents as rows. */
export abstract class GraphRows {
  readonly count: number;
  /** A row's parents are `parentRows[firstEdge[row]]` up to the next row's; -1 is outside the view. */
  readonly firstEdge: Int32Array;
  parentRows: Int32Array;
  /** By commit, one more than its row or, for a hidden one, than the row it leads down to. */
  protected readonly standIns: Int32Array;
  private edgeCount = 0;

  protected constructor(
    /** By row, the commit's place in the commit table. */
    readonly commits: Int32Array,
    tableSize: number,
  ) {
    this.count = commits.length;
    this.standIns = new Int32Array(tableSize);
    for (let row = 0; row < this.count; row++) this.standIns[commits[row]] = row + 1;
    this.firstEdge = new Int32Array(this.count + 1);
    this.parentRows = new Int32Array(Math.ceil(this.count * 1.5) + 16);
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

  /** Calls `link` for each of the row's parents. */
  protected abstract linkParents(row: number): void;

  protected linkAll(): void {
    for (let row = 0; row < this.count; row++) {
      this.linkParents(row);
      this.firstEdge[row + 1] = this.edgeCount;
    }
  }

  protected link(row: number, parent: number): void {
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
