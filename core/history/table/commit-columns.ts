import { compareRawIds } from '../../format/id-table';

type Column = Uint8Array | Int32Array | Float64Array;

/** A longer copy of a column; the new part is zero. */
export function lengthened<T extends Column>(column: T, length: number): T {
  const longer = new (column.constructor as new (length: number) => T)(length);
  longer.set(column);
  return longer;
}

/**
 * Commits as rows across typed arrays. A commit gets its row, by which the rest of the engine knows
 * it, when it is first mentioned; the row is filled in when the commit is read. Arrays are replaced
 * as they grow, so do not hold one across a call that may add a commit.
 */
export class CommitColumns {
  count = 0;
  /** Position 0 is unused, so that a `firstEdge` of 0 can mean "not read yet". */
  edgeCount = 1;
  ids: Uint8Array;
  trees: Uint8Array;
  dates: Float64Array;
  /** A commit's parents are `edges[firstEdge]` up to `edges[endEdge]`. */
  firstEdge: Int32Array;
  endEdge: Int32Array;
  edges: Int32Array;
  /** An open-addressed hash of ids, holding row + 1. */
  slots: Int32Array;

  constructor(
    readonly idLength: number,
    capacity = 1024,
  ) {
    this.ids = new Uint8Array(capacity * idLength);
    this.trees = new Uint8Array(capacity * idLength);
    this.dates = new Float64Array(capacity);
    this.firstEdge = new Int32Array(capacity);
    this.endEdge = new Int32Array(capacity);
    this.edges = new Int32Array(capacity);
    this.slots = new Int32Array(slotCountFor(capacity));
  }

  get capacity(): number {
    return this.dates.length;
  }

  /** The row of a raw id, or -1. */
  find(source: Uint8Array, start: number): number {
    return this.slots[this.slotOf(source, start)] - 1;
  }

  /** The row of a raw id, added if it is new. */
  intern(source: Uint8Array, start: number): number {
    if (this.count === this.capacity) this.grow();
    const slot = this.slotOf(source, start);
    if (this.slots[slot] === 0) {
      const { ids, idLength, count } = this;
      for (let at = 0; at < idLength; at++) ids[count * idLength + at] = source[start + at];
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  /** Parents follow through `addParent`, before any other commit is begun. */
  begin(commit: number, date: number): void {
    this.dates[commit] = date;
    this.firstEdge[commit] = this.endEdge[commit] = this.edgeCount;
  }

  addParent(commit: number, parent: number): void {
    if (this.edgeCount >= this.edges.length)
      this.edges = lengthened(this.edges, this.edgeCount * 2);
    this.edges[this.edgeCount++] = parent;
    this.endEdge[commit] = this.edgeCount;
  }

  private slotOf(source: Uint8Array, start: number): number {
    const { slots, ids, idLength } = this;
    const mask = slots.length - 1;
    // Ids are already uniform, except at the front, which people choose for vanity.
    const at = start + 12;
    let slot = source[at] | (source[at + 1] << 8) | (source[at + 2] << 16) | (source[at + 3] << 24);
    for (; ; slot++) {
      const entry = slots[slot & mask];
      if (
        entry === 0 ||
        compareRawIds(ids, (entry - 1) * idLength, source, start, idLength) === 0
      ) {
        return slot & mask;
      }
    }
  }

  private grow(): void {
    const capacity = this.capacity * 2;
    this.ids = lengthened(this.ids, capacity * this.idLength);
    this.trees = lengthened(this.trees, capacity * this.idLength);
    this.dates = lengthened(this.dates, capacity);
    this.firstEdge = lengthened(this.firstEdge, capacity);
    this.endEdge = lengthened(this.endEdge, capacity);
    this.slots = new Int32Array(slotCountFor(capacity));
    for (let commit = 0; commit < this.count; commit++) {
      this.slots[this.slotOf(this.ids, commit * this.idLength)] = commit + 1;
    }
  }
}

function slotCountFor(capacity: number): number {
  return 2 ** Math.ceil(Math.log2(capacity * 2));
}
