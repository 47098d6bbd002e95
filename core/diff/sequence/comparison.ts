/** Items `oldStart` up to `oldEnd` became items `newStart` up to `newEnd`. Counted from 0. */
export interface Edit {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** A stretch of both sequences that is still to be compared. */
export type Region = Edit;

/** Two sequences of small numbers, and the marks that an algorithm leaves on them. */
export class Comparison {
  /** 1 for each changed item, and a final 0 that ends every run. */
  readonly removed: Uint8Array;
  readonly added: Uint8Array;
  /** Roughly, items looked at so far. Algorithms settle for less once it passes their budget. */
  work = 0;
  private nextPoll = 0;

  /** Every item is below `itemLimit`, so tables can be indexed by item. */
  constructor(
    readonly before: Int32Array,
    readonly after: Int32Array,
    readonly itemLimit: number,
    private readonly throwIfCancelled?: () => void,
  ) {
    this.removed = new Uint8Array(before.length + 1);
    this.added = new Uint8Array(after.length + 1);
  }

  get whole(): Region {
    return { oldStart: 0, oldEnd: this.before.length, newStart: 0, newEnd: this.after.length };
  }

  spend(work: number): void {
    this.work += work;
    if (this.work < this.nextPoll) return;
    this.nextPoll = this.work + 1_000_000;
    this.throwIfCancelled?.();
  }

  markChanged(region: Region): void {
    this.removed.fill(1, region.oldStart, region.oldEnd);
    this.added.fill(1, region.newStart, region.newEnd);
  }

  toEdits(): Edit[] {
    const { removed, added } = this;
    const edits: Edit[] = [];
    for (let oldAt = 0, newAt = 0; oldAt < removed.length; oldAt++, newAt++) {
      if (removed[oldAt] === 0 && added[newAt] === 0) continue;
      const oldStart = oldAt;
      const newStart = newAt;
      while (removed[oldAt] === 1) oldAt++;
      while (added[newAt] === 1) newAt++;
      edits.push({ oldStart, oldEnd: oldAt, newStart, newEnd: newAt });
    }
    return edits;
  }
}

export function isOneSided(region: Region): boolean {
  return region.oldStart === region.oldEnd || region.newStart === region.newEnd;
}

export function sizeOf(region: Region): number {
  return region.oldEnd - region.oldStart + region.newEnd - region.newStart;
}

export function withoutEqualStart(before: Int32Array, after: Int32Array, region: Region): Region {
  const { oldEnd, newEnd } = region;
  let { oldStart, newStart } = region;
  while (oldStart < oldEnd && newStart < newEnd && before[oldStart] === after[newStart]) {
    oldStart++;
    newStart++;
  }
  return { oldStart, oldEnd, newStart, newEnd };
}

export function withoutEqualEnd(before: Int32Array, after: Int32Array, region: Region): Region {
  const { oldStart, newStart } = region;
  let { oldEnd, newEnd } = region;
  while (oldStart < oldEnd && newStart < newEnd && before[oldEnd - 1] === after[newEnd - 1]) {
    oldEnd--;
    newEnd--;
  }
  return { oldStart, oldEnd, newStart, newEnd };
}

export function withoutEqualEdges(before: Int32Array, after: Int32Array, region: Region): Region {
  return withoutEqualEnd(before, after, withoutEqualStart(before, after, region));
}

/** What lies before and after `middle`, within `region`. */
export function regionsAround(region: Region, middle: Region): [Region, Region] {
  const { oldStart, oldEnd, newStart, newEnd } = region;
  return [
    { oldStart, oldEnd: middle.oldStart, newStart, newEnd: middle.newStart },
    { oldStart: middle.oldEnd, oldEnd, newStart: middle.newEnd, newEnd },
  ];
}
