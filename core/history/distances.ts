import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { commitTableOf, type CommitTable } from './table/commit-table';
import { cycleWatch, generationsOf } from './table/generations';

export interface Distance {
  ahead: number;
  behind: number;
}

const lanes = 32;

/** Commits renumbered with children before parents, so that a walk reads memory in order. */
class OrderedAncestry {
  private readonly positions: Int32Array;
  private readonly sides: Uint8Array;
  private readonly parents: Int32Array;
  private readonly ends: Int32Array;
  private readonly marks: Int32Array;

  constructor(table: CommitTable, order: Int32Array, inBase: Uint8Array) {
    const { edges, firstEdge, endEdge, edgeCount, capacity } = table.columns;
    const positions = (this.positions = new Int32Array(capacity));
    for (let at = 0; at < order.length; at++) positions[order[at]] = at;
    this.parents = new Int32Array(edgeCount);
    this.ends = new Int32Array(order.length);
    this.sides = new Uint8Array(order.length);
    for (let at = 0, end = 0; at < order.length; at++) {
      const row = order[at];
      for (let edge = firstEdge[row]; edge < endEdge[row]; edge++)
        this.parents[end++] = positions[edges[edge]];
      this.ends[at] = end;
      this.sides[at] = inBase[row];
    }
    this.marks = new Int32Array(order.length);
  }

  /** Counts the ancestors of up to 32 commits, each of which has one bit of a mark. */
  count(batch: number[], counts: Int32Array[]): void {
    const { positions, sides, parents, ends, marks } = this;
    batch.forEach((row, lane) => (marks[positions[row]] = 1 << lane));
    const everyLane = (-1 >>> (lanes - batch.length)) | 0;
    const ofAll = new Int32Array(2);
    // Each word is one binary digit of all 32 counters.
    const digits = [new Int32Array(lanes), new Int32Array(lanes)];
    const start = Math.min(...batch.map((row) => positions[row]));
    for (let at = start, edge = start > 0 ? ends[start - 1] : 0; at < marks.length; at++) {
      let carry = marks[at];
      for (const end = ends[at]; edge < end; edge++) marks[parents[edge]] |= carry;
      if (carry === everyLane) ofAll[sides[at]]++;
      else for (let digit = 0; carry !== 0; digit++) carry &= ~(digits[sides[at]][digit] ^= carry);
    }
    marks.fill(0, start);
    digits.forEach((counter, side) =>
      batch.forEach((row, lane) => {
        counts[side][row] = counter.reduce(
          (sum, word, digit) => sum + (((word >>> lane) & 1) << digit),
          ofAll[side],
        );
      }),
    );
  }
}

/** The starts and their ancestors, which must all have been read: as flags by row, and as a list. */
function reachedFrom(table: CommitTable, starts: readonly number[]) {
  const { edges, firstEdge, endEdge, count: rowCount } = table.columns;
  const reached = new Uint8Array(rowCount);
  const found = new Int32Array(rowCount);
  let count = 0;
  const reach = (row: number) => {
    if (!reached[row]) found[count++] = row;
    reached[row] = 1;
  };
  starts.forEach(reach);
  for (let at = 0; at < count; at++) {
    for (let edge = firstEdge[found[at]]; edge < endEdge[found[at]]; edge++) reach(edges[edge]);
  }
  return { reached, found: found.subarray(0, count) };
}

/** `rows` hold all their own ancestors, so no generation is above their count. */
function byFallingGeneration(rows: Int32Array, generations: Int32Array): Int32Array {
  const { length } = rows;
  const starts = new Int32Array(length + 1);
  for (let at = 0; at < length; at++) starts[length - generations[rows[at]] + 1]++;
  for (let rank = 1; rank < length; rank++) starts[rank] += starts[rank - 1];
  const sorted = new Int32Array(length);
  for (let at = 0; at < length; at++) sorted[starts[length - generations[rows[at]]]++] = rows[at];
  return sorted;
}

/**
 * `aheadBehind` for any number of commits against one base. A commit with one parent has that
 * parent's counts and one more, so only merges need a walk, and one walk serves 32 of them.
 */
export function distancesFrom(
  repository: Repository,
  base: ObjectId,
  tips: readonly ObjectId[],
  throwIfCancelled?: () => void,
): (tip: ObjectId) => Distance {
  const table = commitTableOf(repository);
  const rows = [base, ...tips].map((id) => table.rowOf(id));
  const generations = generationsOf(table, rows);
  const { edges, firstEdge, endEdge, capacity } = table.columns;
  const { reached: inBase, found: behindBase } = reachedFrom(table, [rows[0]]);

  const isNeeded = new Uint8Array(capacity);
  const [merges, plain]: number[][] = [[], []];
  for (let row of rows) {
    for (; !isNeeded[row]; row = edges[firstEdge[row]]) {
      isNeeded[row] = 1;
      const parentCount = endEdge[row] - firstEdge[row];
      (parentCount === 1 ? plain : merges).push(row);
      if (parentCount !== 1) break;
    }
  }

  // By row: how many of its ancestors the base lacks, and how many it has.
  const counts = [new Int32Array(capacity), new Int32Array(capacity)];
  const newestFirst = (a: number, b: number) => generations[b] - generations[a];
  const order = byFallingGeneration(reachedFrom(table, merges).found, generations);
  const ancestry = new OrderedAncestry(table, order, inBase);
  merges.sort(newestFirst);
  for (let first = 0; first < merges.length; first += lanes) {
    throwIfCancelled?.();
    ancestry.count(merges.slice(first, first + lanes), counts);
  }
  for (const row of plain.sort(newestFirst).reverse()) {
    for (const side of counts) side[row] = side[edges[firstEdge[row]]];
    counts[inBase[row]][row]++;
  }
  return (tip) => {
    const row = table.find(tip);
    return { ahead: counts[0][row], behind: behindBase.length - counts[1][row] };
  };
}

/** The first of `candidates` whose first-parent line meets that of `tip` nearest to it; -1 if none does. */
export function likeliestBase(
  repository: Repository,
  tip: ObjectId,
  candidates: ObjectId[],
): number {
  const table = commitTableOf(repository);
  const watch = cycleWatch(table);
  const firstParent = (row: number) => (watch(row), table.parentsOf(row).at(0));
  const meetings = new Map<number, number>();
  for (let row: number | undefined = table.rowOf(tip); row !== undefined; row = firstParent(row)) {
    meetings.set(row, meetings.size);
  }
  let best = { position: -1, depth: Infinity };
  candidates.forEach((id, position) => {
    const line: number[] = [];
    let row: number | undefined = table.rowOf(id);
    for (; row !== undefined && !meetings.has(row); row = firstParent(row)) line.push(row);
    const depth = row === undefined ? Infinity : meetings.get(row)!;
    for (const passed of line) meetings.set(passed, depth);
    if (depth < best.depth) best = { position, depth };
  });
  return best.position;
}
