import type { Anchoring } from './anchored';
import {
  sizeOf,
  withoutEqualEnd,
  withoutEqualStart,
  type Comparison,
  type Region,
} from './comparison';

const unseen = -1;
const repeated = -2;

/** Anchors on the longest ordered series of items that occur once on each side. */
export class Patience implements Anchoring {
  /** For each item, its only position in the region. All `unseen` between calls. */
  private readonly oldPosition: Int32Array;
  private readonly newPosition: Int32Array;

  constructor(private readonly comparison: Comparison) {
    this.oldPosition = new Int32Array(comparison.itemLimit).fill(unseen);
    this.newPosition = new Int32Array(comparison.itemLimit).fill(unseen);
  }

  divide(region: Region): ReturnType<Anchoring['divide']> {
    const { oldPosition, newPosition } = this;
    const { before, after } = this.comparison;
    locate(before, region.oldStart, region.oldEnd, oldPosition);
    locate(after, region.newStart, region.newEnd, newPosition);
    const oldUnique: number[] = [];
    const newUnique: number[] = [];
    let hasCommon = false;
    for (let at = region.oldStart; at < region.oldEnd; at++) {
      const partner = newPosition[before[at]];
      hasCommon ||= partner !== unseen;
      if (partner < 0 || oldPosition[before[at]] === repeated) continue;
      oldUnique.push(at);
      newUnique.push(partner);
    }
    for (let at = region.oldStart; at < region.oldEnd; at++) oldPosition[before[at]] = unseen;
    for (let at = region.newStart; at < region.newEnd; at++) newPosition[after[at]] = unseen;
    if (oldUnique.length === 0) return hasCommon ? 'no-anchor' : 'nothing-in-common';

    const gaps: Region[] = [];
    const keep = (gap: Region) => {
      const rest = withoutEqualStart(before, after, gap);
      if (sizeOf(rest) > 0) gaps.push(rest);
    };
    let { oldStart, newStart } = region;
    for (const anchor of longestRising(newUnique)) {
      const gap = { oldStart, oldEnd: oldUnique[anchor], newStart, newEnd: newUnique[anchor] };
      keep(withoutEqualEnd(before, after, gap));
      oldStart = gap.oldEnd + 1;
      newStart = gap.newEnd + 1;
    }
    keep({ oldStart, oldEnd: region.oldEnd, newStart, newEnd: region.newEnd });
    return gaps;
  }
}

function locate(items: Int32Array, start: number, end: number, positions: Int32Array): void {
  for (let at = start; at < end; at++) {
    positions[items[at]] = positions[items[at]] === unseen ? at : repeated;
  }
}

/** The indexes of a longest rising subsequence, by patience sorting. */
function longestRising(values: number[]): number[] {
  const pileTops: number[] = [];
  const predecessor = new Int32Array(values.length);
  values.forEach((value, index) => {
    let low = 0;
    let high = pileTops.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[pileTops[middle]] < value) low = middle + 1;
      else high = middle;
    }
    predecessor[index] = low > 0 ? pileTops[low - 1] : -1;
    pileTops[low] = index;
  });
  for (let pile = pileTops.length - 1; pile > 0; pile--) {
    pileTops[pile - 1] = predecessor[pileTops[pile]];
  }
  return pileTops;
}
