import { isOneSided, withoutEqualEdges, type Comparison, type Region } from './comparison';
import { scratch } from './scratch';
import { roughSquareRoot, ShortestPath } from './shortest-path';

/** How often the other sequence has an item. */
const Presence = { never: 0, seldom: 1, often: 2 } as const;
const alwaysOften = 1024;
/** How far to each side an item's neighbours are looked at. */
const neighbourhood = 100;
/** A tally is all zero between calls, so most comparisons can share one. */
const sharedTally = new Int32Array(1 << 17);

/** The default algorithm. Items that can match nothing useful are marked before the search. */
export class Myers {
  private readonly tally: Int32Array;

  constructor(
    private readonly comparison: Comparison,
    private readonly minimal = false,
  ) {
    const { itemLimit } = comparison;
    this.tally = itemLimit <= sharedTally.length ? sharedTally : new Int32Array(itemLimit);
  }

  mark(region: Region): void {
    const { comparison } = this;
    const { before, after, removed, added } = comparison;
    const core = withoutEqualEdges(before, after, region);
    if (isOneSided(core)) return comparison.markChanged(core);

    const oldItems = before.subarray(region.oldStart, region.oldEnd);
    const newItems = after.subarray(region.newStart, region.newEnd);
    const oldCore = before.subarray(core.oldStart, core.oldEnd);
    const newCore = after.subarray(core.newStart, core.newEnd);
    const oldKept = contenders(this.presenceOf(oldCore, newItems, oldItems.length));
    const newKept = contenders(this.presenceOf(newCore, oldItems, newItems.length));

    comparison.markChanged(core);
    const oldSought = takeForSearch(before, removed, core.oldStart, oldKept);
    const newSought = takeForSearch(after, added, core.newStart, newKept);
    new ShortestPath(oldSought, newSought, comparison).run(this.minimal, (edit) => {
      for (let at = edit.oldStart; at < edit.oldEnd; at++) removed[core.oldStart + oldKept[at]] = 1;
      for (let at = edit.newStart; at < edit.newEnd; at++) added[core.newStart + newKept[at]] = 1;
    });
  }

  private presenceOf(items: Int32Array, others: Int32Array, ownLength: number): Uint8Array {
    const { tally } = this;
    const often = this.minimal ? Infinity : Math.min(roughSquareRoot(ownLength), alwaysOften);
    const presence = new Uint8Array(items.length);
    for (let at = 0; at < others.length; at++) tally[others[at]]++;
    for (let at = 0; at < items.length; at++) {
      const count = tally[items[at]];
      if (count > 0) presence[at] = count < often ? Presence.seldom : Presence.often;
    }
    for (let at = 0; at < others.length; at++) tally[others[at]] = 0;
    return presence;
  }
}

/** The positions of the items worth searching for. */
function contenders(presence: Uint8Array): Int32Array {
  const positions = scratch(presence.length);
  let count = 0;
  for (let at = 0; at < presence.length; at++) {
    if (presence[at] === Presence.never) continue;
    if (presence[at] === Presence.seldom || !isStray(presence, at)) positions[count++] = at;
  }
  return positions.subarray(0, count);
}

/** A blank line or lone brace amid new text: matching it would only chop up the change. */
function isStray(presence: Uint8Array, position: number): boolean {
  let unmatched = 0;
  let frequent = 0;
  for (let direction = -1; direction <= 1; direction += 2) {
    const room = direction < 0 ? position : presence.length - position - 1;
    const unmatchedBefore = unmatched;
    frequent++;
    for (let distance = 1; distance <= room && distance <= neighbourhood; distance++) {
      const neighbour = presence[position + distance * direction];
      if (neighbour === Presence.seldom) break;
      if (neighbour === Presence.never) unmatched++;
      else frequent++;
    }
    if (unmatched === unmatchedBefore) return false;
  }
  return unmatched > 3 * frequent;
}

/** Gathers the kept items and takes their marks off, for the search to decide. */
function takeForSearch(items: Int32Array, marks: Uint8Array, offset: number, kept: Int32Array) {
  const taken = scratch(kept.length);
  for (let at = 0; at < kept.length; at++) {
    taken[at] = items[offset + kept[at]];
    marks[offset + kept[at]] = 0;
  }
  return taken;
}
