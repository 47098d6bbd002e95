import type { Anchoring } from './anchored';
import { regionsAround, type Comparison, type Region } from './comparison';

/** An item that the old side has more often than this is no anchor. */
const mostOccurrences = 64;

interface Run extends Region {
  /** How often the old side has the run's rarest item. */
  rarity: number;
}

/** Anchors on a long run of equal items that holds a rare one. */
export class Histogram implements Anchoring {
  /** For each item, how often the old side of the region has it. All zero between calls. */
  private readonly occurrences: Int32Array;
  private readonly firstPosition: Int32Array;
  /** For each old position, the next with the same item, or the end of the region. */
  private readonly nextPosition: Int32Array;

  constructor(private readonly comparison: Comparison) {
    this.occurrences = new Int32Array(comparison.itemLimit);
    this.firstPosition = new Int32Array(comparison.itemLimit);
    this.nextPosition = new Int32Array(comparison.before.length);
  }

  divide(region: Region): ReturnType<Anchoring['divide']> {
    const { occurrences, firstPosition, nextPosition } = this;
    const { before, after } = this.comparison;
    for (let at = region.oldEnd - 1; at >= region.oldStart; at--) {
      const item = before[at];
      nextPosition[at] = occurrences[item]++ > 0 ? firstPosition[item] : region.oldEnd;
      firstPosition[item] = at;
    }
    const gaps = this.gapsIfUncontested(region);
    const best = gaps ? null : this.bestRun(region);
    const hasCommon =
      best !== null ||
      after.subarray(region.newStart, region.newEnd).some((item) => occurrences[item] > 0);
    for (let at = region.oldStart; at < region.oldEnd; at++) occurrences[before[at]] = 0;
    if (gaps && hasCommon) return gaps;
    if (best && best.rarity <= mostOccurrences) return regionsAround(region, best);
    return hasCommon ? 'no-anchor' : 'nothing-in-common';
  }

  /**
   * Where the items in common are unique and in one order, every run becomes an anchor in the end.
   * Taking them all at once spares a pass for each, which is quadratic for evenly spaced edits.
   */
  private gapsIfUncontested(region: Region): Region[] | null {
    const { after } = this.comparison;
    const gaps: Region[] = [];
    let { oldStart, newStart } = region;
    for (let newEnd = newStart; newEnd < region.newEnd; newEnd++) {
      const count = this.occurrences[after[newEnd]];
      if (count === 0) continue;
      const oldEnd = this.firstPosition[after[newEnd]];
      if (count > 1 || oldEnd < oldStart) return null;
      if (oldEnd > oldStart || newEnd > newStart) gaps.push({ oldStart, oldEnd, newStart, newEnd });
      oldStart = oldEnd + 1;
      newStart = newEnd + 1;
    }
    gaps.push({ ...region, oldStart, newStart });
    return gaps;
  }

  private bestRun(region: Region): Run | null {
    const { after } = this.comparison;
    let best: Run | null = null;
    let rarest = mostOccurrences + 1;
    let longest = 1;
    for (let newAt = region.newStart, resumeAt = newAt; newAt < region.newEnd; newAt = resumeAt) {
      resumeAt++;
      const count = this.occurrences[after[newAt]];
      if (count === 0 || count > rarest) continue;
      for (let oldAt = this.firstPosition[after[newAt]]; oldAt < region.oldEnd;) {
        const run = this.runThrough(oldAt, newAt, region);
        const length = run.oldEnd - run.oldStart;
        if (length > longest || run.rarity < rarest) {
          best = run;
          longest = length;
          rarest = run.rarity;
        }
        resumeAt = Math.max(resumeAt, run.newEnd);
        while (oldAt < run.oldEnd) oldAt = this.nextPosition[oldAt];
      }
    }
    return best;
  }

  private runThrough(oldAt: number, newAt: number, region: Region): Run {
    const { before, after } = this.comparison;
    const shift = newAt - oldAt;
    const lowest = Math.max(region.oldStart, region.newStart - shift);
    const highest = Math.min(region.oldEnd, region.newEnd - shift);
    let oldStart = oldAt;
    while (oldStart > lowest && before[oldStart - 1] === after[oldStart - 1 + shift]) oldStart--;
    let oldEnd = oldStart;
    let rarity = this.occurrences[before[oldAt]];
    for (; oldEnd < highest && before[oldEnd] === after[oldEnd + shift]; oldEnd++) {
      rarity = Math.min(rarity, this.occurrences[before[oldEnd]]);
    }
    this.comparison.spend(oldEnd - oldStart);
    return { oldStart, oldEnd, newStart: oldStart + shift, newEnd: oldEnd + shift, rarity };
  }
}
