/** Chooses where a block of `size` changed items should end, from `firstEnd` to `lastEnd`. */
export type Placement = (size: number, firstEnd: number, lastEnd: number) => number;

/** A run of changed items. It can move by one wherever the item it gains equals the one it loses. */
class Block {
  start = 0;
  end = 0;
  /** How many unchanged items come before it, which is the same count on the other side. */
  gap = 0;

  constructor(
    private readonly items: Int32Array,
    private readonly marks: Uint8Array,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  /** Moves on to the next run; false when there is none. */
  next(): boolean {
    const start = this.marks.indexOf(1, this.end);
    if (start < 0) return false;
    this.gap += start - this.end;
    this.start = this.end = start;
    while (this.marks[this.end] === 1) this.end++;
    return true;
  }

  /** Both moves swallow any run that they come to touch. */
  moveUp(): boolean {
    const { items, marks } = this;
    if (this.start === 0 || items[this.start - 1] !== items[this.end - 1]) return false;
    marks[--this.start] = 1;
    marks[--this.end] = 0;
    this.gap--;
    while (this.start > 0 && marks[this.start - 1] === 1) this.start--;
    return true;
  }

  moveDown(): boolean {
    const { items, marks } = this;
    if (this.end === items.length || items[this.start] !== items[this.end]) return false;
    marks[this.start++] = 0;
    marks[this.end] = 1;
    this.gap++;
    while (marks[this.end] === 1) this.end++;
    return true;
  }

  /** Swallows every run in reach and comes to rest at the bottom. Gives the room above it. */
  sweep(): number {
    for (;;) {
      const { size } = this;
      while (this.moveUp());
      let room = 0;
      while (this.moveDown()) room++;
      if (this.size === size) return room;
    }
  }
}

/**
 * Settles each run of changes that could stand in several places. It joins other runs where it
 * can, then faces a change on the other side, or else goes where `placement` says or to the bottom.
 */
export function slideChanges(
  items: Int32Array,
  marks: Uint8Array,
  otherMarks: Uint8Array,
  placement?: Placement,
): void {
  let facesChange: Uint8Array | undefined;
  for (const block = new Block(items, marks); block.next();) {
    const room = block.sweep();
    if (room === 0) continue;
    facesChange ??= changedGaps(otherMarks);
    let rise = 0;
    while (rise <= room && facesChange[block.gap - rise] === 0) rise++;
    if (rise > room) {
      rise = placement ? block.end - placement(block.size, block.end - room, block.end) : 0;
    }
    for (; rise > 0; rise--) block.moveUp();
  }
}

/** For each gap between unchanged items, whether changed ones stand in it. */
function changedGaps(marks: Uint8Array): Uint8Array {
  const gaps = new Uint8Array(marks.length);
  for (let at = 0, gap = 0; at < marks.length; at++) {
    if (marks[at] === 1) gaps[gap] = 1;
    else gap++;
  }
  return gaps;
}
