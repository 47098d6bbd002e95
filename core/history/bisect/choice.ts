import type { ObjectId } from '../../format/hash';
import type { Suspects } from './suspects';
import { Weights, type Split } from './weights';

interface Choice {
  id: ObjectId;
  /** How many suspects remain if it is bad. */
  weight: number;
}

/** The average number of tests with perfect halving, which no way of choosing can beat. */
export function idealSteps(suspectCount: number): number {
  const depth = Math.floor(Math.log2(suspectCount));
  return suspectCount < 2 ? 0 : depth + (2 * (suspectCount - 2 ** depth)) / suspectCount;
}

export function expectedSteps(suspectCount: number): number {
  return Math.round(idealSteps(suspectCount));
}

/** The commit that best halves a range, as `git rev-list --bisect` gives; null if it is empty. */
export function bestHalving(suspects: Suspects): ObjectId | null {
  return chooseTests(suspects).at(0)?.id ?? null;
}

interface Constraints {
  /** Known to be bad, so not worth a test. */
  bad?: ObjectId;
  skipped?: readonly ObjectId[];
  /** How many will be tested at once. They divide the range evenly. */
  count?: number;
}

/** The commits to test next; none when only the bad one and skipped ones are left. */
export function chooseTests(suspects: Suspects, constraints: Constraints = {}): Choice[] {
  const { bad, skipped = [], count = 1 } = constraints;
  const weights = new Weights(suspects);
  const skips = skipped.map((id) => suspects.numberOf(id)).filter((it) => suspects.isSuspect(it));
  // Settles ties as Git is seen to on a plain line: the older commit, but the middle one of three.
  const lean = suspects.commits.length === 3 ? 0.25 : -0.25;
  const distances = distancesFrom(skips, suspects);
  if (bad) distances[suspects.numberOf(bad)] = -1;
  const chosen: Choice[] = [];
  for (let nth = 1; nth <= count; nth++) {
    const target = (suspects.count * nth) / (count + 1) + lean;
    const split = awayFromSkips(weights, target, distances, berth(suspects.count, skips.length));
    if (!split) break;
    distances[split.number] = -1;
    chosen.push({ id: suspects.idOf(split.number), weight: split.weight });
  }
  return chosen;
}

/** What stops one commit from building usually stops its neighbours, the more so the more were met. */
function berth(suspectCount: number, skipCount: number): number {
  return skipCount === 0 ? 0 : Math.floor(suspectCount / Math.max(8, 64 / 2 ** skipCount));
}

function awayFromSkips(
  weights: Weights,
  target: number,
  distances: Float64Array,
  gap: number,
): Split | null {
  const split = weights.nearest(target, (number) => distances[number] > gap);
  return split || gap === 0 ? split : awayFromSkips(weights, target, distances, gap >> 1);
}

/** In suspects along the numbering, which keeps each line of work together; 0 for a skipped one. */
function distancesFrom(skips: number[], suspects: Suspects): Float64Array {
  const distances = new Float64Array(suspects.commits.length).fill(Infinity);
  if (skips.length === 0) return distances;
  for (const number of skips) distances[number] = 0;
  const spread = (from: number, to: number) => {
    distances[to] = Math.min(distances[to], distances[from] + Number(suspects.isSuspect(to)));
  };
  for (let number = 1; number < distances.length; number++) spread(number - 1, number);
  for (let number = distances.length - 1; number > 0; number--) spread(number, number - 1);
  return distances;
}
