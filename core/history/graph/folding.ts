import { GraphRows } from './rows';

const unclaimed = -2;
const onMainLine = -1;

/**
 * Gives each row to the merge that brought it in. The first-parent lines of HEAD and of the view's
 * tips belong to no merge, so a branch that merges the main line back into itself cannot hide it.
 */
export class SideBranches {
  /** By row, the row of its merge; negative if it has none. */
  readonly owners: Int32Array;
  /** By row, how many rows it brought in, with all that those brought in. */
  readonly sizes: Int32Array;

  constructor(
    private readonly rows: GraphRows,
    headRow: number,
  ) {
    const { count, firstEdge, parentRows } = rows;
    this.owners = new Int32Array(count).fill(unclaimed);
    this.sizes = new Int32Array(count);
    const hasChild = new Uint8Array(count);
    for (let edge = 0; edge < firstEdge[count]; edge++) {
      if (parentRows[edge] >= 0) hasChild[parentRows[edge]] = 1;
    }
    const lines = [this.claimLine(headRow, onMainLine)];
    for (let row = 0; row < count; row++) {
      if (!hasChild[row]) lines.push(this.claimLine(row, onMainLine));
    }
    // The oldest merge of a line comes off first, since later ones did not bring in what it did.
    for (const merges = lines.reverse().flat(); merges.length > 0;) {
      const merge = merges.pop()!;
      for (let edge = firstEdge[merge] + 1; edge < firstEdge[merge + 1]; edge++) {
        for (const inner of this.claimLine(parentRows[edge], merge)) merges.push(inner);
      }
    }
    for (let row = count - 1; row >= 0; row--) {
      if (this.owners[row] >= 0) this.sizes[this.owners[row]] += 1 + this.sizes[row];
    }
  }

  /** The merges that a row lies within, innermost first. */
  mergesAround(row: number): number[] {
    const merges: number[] = [];
    for (let at = this.owners[row]; at >= 0; at = this.owners[at]) merges.push(at);
    return merges;
  }

  /** Follows first parents as far as they are free, and gives the merges on the way. */
  private claimLine(start: number, owner: number): number[] {
    const { firstEdge, parentRows } = this.rows;
    const merges: number[] = [];
    for (let row = start; row >= 0 && this.owners[row] === unclaimed;) {
      this.owners[row] = owner;
      const parentCount = firstEdge[row + 1] - firstEdge[row];
      if (parentCount > 1) merges.push(row);
      row = parentCount > 0 ? parentRows[firstEdge[row]] : -1;
    }
    return merges;
  }
}

/** Rows without the side branches of some merges. */
export class FoldedRows extends GraphRows {
  /** By row here, the row in `whole`. */
  private readonly origins: number[];
  private readonly isFolded: Uint8Array;

  /** `folds` is asked about the commit of each merge that is in sight and has a side branch. */
  constructor(
    readonly whole: GraphRows,
    private readonly branches: SideBranches,
    folds: (commit: number) => boolean,
    tableSize: number,
  ) {
    const { owners, sizes } = branches;
    const isFolded = new Uint8Array(whole.count);
    const origins: number[] = [];
    for (let row = 0; row < whole.count; row++) {
      const isHidden = owners[row] >= 0 && isFolded[owners[row]] === 1;
      if (!isHidden) origins.push(row);
      if (sizes[row] > 0 && (isHidden || folds(whole.commits[row]))) isFolded[row] = 1;
    }
    super(
      new Int32Array(origins).map((row) => whole.commits[row]),
      tableSize,
    );
    this.origins = origins;
    this.isFolded = isFolded;
    this.bridgeHidden();
    this.linkAll();
  }

  /** How many rows are folded into this one. */
  hiddenUnder(row: number): number {
    const origin = this.origins[row];
    return this.isFolded[origin] ? this.branches.sizes[origin] : 0;
  }

  /** A line that joins a hidden commit as a side branch is left out; one that continues runs on. */
  protected linkParents(row: number): void {
    const { firstEdge, parentRows, commits } = this.whole;
    const origin = this.origins[row];
    for (let edge = firstEdge[origin]; edge < firstEdge[origin + 1]; edge++) {
      const parent = parentRows[edge] < 0 ? -1 : commits[parentRows[edge]];
      const isKept = edge === firstEdge[origin] || parent < 0 || this.rowOf(parent) >= 0;
      if (isKept) this.link(row, parent);
    }
  }

  private bridgeHidden(): void {
    const { standIns } = this;
    const { count, commits, firstEdge, parentRows } = this.whole;
    for (let row = count - 1; row >= 0; row--) {
      const parent = firstEdge[row] < firstEdge[row + 1] ? parentRows[firstEdge[row]] : -1;
      if (parent >= 0) standIns[commits[row]] ||= standIns[commits[parent]];
    }
  }
}
