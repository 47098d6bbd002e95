import { bisectLeft } from 'd3-array';

/** Positions of rows of which nearly all have the usual height. Only the others are stored. */
export class RowHeights {
  private readonly oddRows: number[];
  private readonly extras: number[];
  /** The sum of `extras` before each odd row, and last of them all. */
  private sums: number[] | null = null;

  constructor(
    private readonly count: number,
    private readonly usual: number,
    oddRows: readonly number[],
    oddHeight: number,
  ) {
    this.oddRows = [...oddRows];
    this.extras = oddRows.map(() => oddHeight - usual);
  }

  topOf(row: number): number {
    if (!this.sums) {
      let sum = 0;
      this.sums = [0, ...this.extras.map((extra) => (sum += extra))];
    }
    return row * this.usual + this.sums[bisectLeft(this.oddRows, row)];
  }

  /** The first or last row for a position beyond them. */
  rowAt(y: number): number {
    let low = 0;
    for (let high = this.count - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if (this.topOf(middle) <= y) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Whether that changed anything. */
  set(row: number, height: number): boolean {
    const at = bisectLeft(this.oddRows, row);
    const isOdd = this.oddRows[at] === row;
    const extra = height - this.usual;
    if (extra === (isOdd ? this.extras[at] : 0)) return false;
    this.oddRows.splice(at, Number(isOdd), row);
    this.extras.splice(at, Number(isOdd), extra);
    this.sums = null;
    return true;
  }
}
