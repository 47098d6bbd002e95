import { scratch } from './scratch';

/** A run of equal items this long is taken as a sign of the right path. */
const convincingRun = 20;

/**
 * One half of Myers' search from both ends: how far a given number of edits can get from a corner.
 * The backward half works on reversed sequences, so both halves count from their own corner.
 * A point is `x` old items and `y` new items in; its diagonal is `x - y`.
 */
export class Frontier {
  /** Whether the last `advance` passed a convincing run. */
  passedLongRun = false;
  /** Items that the last `advance` looked at. */
  work = 0;
  /** The point that the last successful search chose. */
  x = 0;
  y = 0;

  private readonly furthest: Int32Array;
  /** Where diagonal 0 is in `furthest`. */
  private readonly centre: number;
  private oldStart = 0;
  private newStart = 0;
  private width = 0;
  private height = 0;
  private lowest = 0;
  private highest = 0;

  /** `step` orders the diagonals. Among equally good points the first wins, as it does in Git. */
  constructor(
    private readonly before: Int32Array,
    private readonly after: Int32Array,
    private readonly step: 2 | -2,
  ) {
    this.furthest = scratch(before.length + after.length + 3);
    this.centre = after.length + 1;
  }

  restart(oldStart: number, newStart: number, width: number, height: number): void {
    this.oldStart = oldStart;
    this.newStart = newStart;
    this.width = width;
    this.height = height;
    this.lowest = this.highest = this.furthest[this.centre] = 0;
  }

  /** Spends one more edit. True when that meets `opposite`, where one is given. */
  advance(opposite: Frontier | null): boolean {
    this.widen();
    const { before, after, furthest, centre, oldStart, newStart, width, height, step } = this;
    let longestRun = 0;
    let work = 0;
    for (let diagonal = this.first, stop = this.stop; diagonal !== stop; diagonal += step) {
      const from = Math.max(furthest[centre + diagonal - 1] + 1, furthest[centre + diagonal + 1]);
      const limit = Math.min(width, height + diagonal);
      const newOffset = newStart - diagonal;
      let x = from;
      while (x < limit && before[oldStart + x] === after[newOffset + x]) x++;
      furthest[centre + diagonal] = x;
      if (x - from > longestRun) longestRun = x - from;
      work += x - from + 1;
      if (opposite?.reaches(width - height - diagonal, width - x)) {
        this.choose(x, diagonal);
        this.work = work;
        return true;
      }
    }
    this.passedLongRun = longestRun > convincingRun;
    this.work = work;
    return false;
  }

  /** Chooses the point that has come furthest, past `atLeast`, and that ends a convincing run. */
  chooseAfterLongRun(atLeast: number): boolean {
    let best = atLeast;
    for (let diagonal = this.first; diagonal !== this.stop; diagonal += this.step) {
      const x = this.furthest[this.centre + diagonal];
      const y = x - diagonal;
      const progress = x + y - Math.abs(diagonal);
      if (progress > best && x < this.width && y < this.height && this.endsLongRun(x, y)) {
        best = progress;
        this.choose(x, diagonal);
      }
    }
    return best > atLeast;
  }

  /** Chooses the point that has consumed most items, and gives their number. */
  chooseFurthest(): number {
    let best = -1;
    for (let diagonal = this.first; diagonal !== this.stop; diagonal += this.step) {
      const reached = this.furthest[this.centre + diagonal];
      const x = Math.min(reached, this.width, this.height + diagonal);
      if (2 * x - diagonal > best) {
        best = 2 * x - diagonal;
        this.choose(x, diagonal);
      }
    }
    return best;
  }

  private get first(): number {
    return this.step > 0 ? this.lowest : this.highest;
  }

  private get stop(): number {
    return (this.step > 0 ? this.highest : this.lowest) + this.step;
  }

  /** Each edit changes the parity of the diagonals, so at an edge the range steps inward. */
  private widen(): void {
    if (this.lowest === -this.height) this.lowest++;
    else this.furthest[this.centre + --this.lowest - 1] = -1;
    if (this.highest === this.width) this.highest--;
    else this.furthest[this.centre + ++this.highest + 1] = -1;
  }

  private reaches(diagonal: number, x: number): boolean {
    const isCovered = diagonal >= this.lowest && diagonal <= this.highest;
    return isCovered && this.furthest[this.centre + diagonal] >= x;
  }

  private choose(x: number, diagonal: number): void {
    this.x = x;
    this.y = x - diagonal;
  }

  private endsLongRun(x: number, y: number): boolean {
    if (x < convincingRun || y < convincingRun) return false;
    for (let back = 1; back <= convincingRun; back++) {
      if (this.before[this.oldStart + x - back] !== this.after[this.newStart + y - back]) {
        return false;
      }
    }
    return true;
  }
}
