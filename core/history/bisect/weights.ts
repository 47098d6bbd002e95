import type { Suspects } from './suspects';

/** A commit's number, and its weight: how many suspects would remain if it were bad. */
export interface Split {
  number: number;
  weight: number;
}

/**
 * Counting the ancestors of every merge takes quadratic time. The numbering gives bounds in one
 * pass, exact along the first-parent line, and only where they leave doubt is anything counted.
 */
export class Weights {
  private readonly least: Int32Array;
  private readonly most: Int32Array;
  /** For each commit, the last one whose count passed through it, plus one. */
  private readonly seenBy: Int32Array;

  constructor(private readonly suspects: Suspects) {
    const { length } = suspects.commits;
    this.least = new Int32Array(length);
    this.most = Int32Array.from(suspects.below.slice(1));
    this.seenBy = new Int32Array(length);
    for (let number = 0; number < length; number++) this.narrow(number);
  }

  private of(number: number): number {
    if (this.least[number] !== this.most[number]) {
      this.least[number] = this.most[number] = this.countAncestors(number);
    }
    return this.least[number];
  }

  /** Of the allowed suspects, the one whose weight is nearest the target. */
  nearest(target: number, isAllowed: (number: number) => boolean): Split | null {
    const { least, most, suspects } = this;
    let best = null as Split | null;
    let bestDistance = Infinity;
    const consider = (number: number) => {
      const atBest = Math.max(least[number] - target, target - most[number], 0);
      if (atBest >= bestDistance || !suspects.isSuspect(number) || !isAllowed(number)) return;
      const weight = this.of(number);
      const distance = Math.abs(weight - target);
      if (distance < bestDistance) [best, bestDistance] = [{ number, weight }, distance];
    };
    for (let number = 0; number < least.length; number++) {
      if (least[number] === most[number]) consider(number);
    }
    for (let number = 0; number < least.length; number++) {
      if (least[number] === most[number]) continue;
      this.narrow(number);
      consider(number);
    }
    return best;
  }

  private narrow(number: number): void {
    const { least, most } = this;
    const { firstEdge, parents, below, broughtFrom } = this.suspects;
    const own = below[number + 1] - below[number];
    let atLeast = below[number + 1] - below[broughtFrom[number]];
    let atMost = own;
    for (let edge = firstEdge[number]; edge < firstEdge[number + 1]; edge++) {
      const parent = parents[edge];
      const isApart = edge === firstEdge[number] && parent < broughtFrom[number];
      atLeast = isApart ? atLeast + least[parent] : Math.max(atLeast, least[parent] + own);
      atMost += most[parent];
    }
    least[number] = Math.max(least[number], atLeast);
    most[number] = Math.min(most[number], atMost);
  }

  private countAncestors(start: number): number {
    const { firstEdge, parents, below } = this.suspects;
    const { seenBy, least, most } = this;
    const stamp = (seenBy[start] = start + 1);
    let count = 0;
    for (let number = start, waiting = 1; waiting > 0; number--) {
      if (seenBy[number] !== stamp) continue;
      const holdsTheRest = --waiting === 0 || least[number] === below[number + 1];
      if (holdsTheRest && least[number] === most[number]) return count + least[number];
      count += below[number + 1] - below[number];
      for (let edge = firstEdge[number]; edge < firstEdge[number + 1]; edge++) {
        if (seenBy[parents[edge]] !== stamp) waiting++;
        seenBy[parents[edge]] = stamp;
      }
    }
    return count;
  }
}
