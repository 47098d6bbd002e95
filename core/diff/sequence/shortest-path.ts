import {
  isOneSided,
  regionsAround,
  withoutEqualEdges,
  type Comparison,
  type Region,
} from './comparison';
import { Frontier } from './frontier';

/** A search may take short cuts once it has spent this many edits from each end. */
const editsBeforeShortCuts = 256;
/** A short cut must have consumed more than this many items for each edit. */
const progressPerEdit = 4;
/** Past this much work (seconds' worth), every search stops early, which makes the rest linear. */
const workBudget = 400_000_000;
const editsWhenOverBudget = 16;

/** The power of two just above the square root. */
export function roughSquareRoot(count: number): number {
  return 1 << ((33 - Math.clz32(count)) >> 1);
}

interface Task {
  region: Region;
  /** No short cuts: asked for, or known to be cheap since a search has crossed the region. */
  exact: boolean;
}

/** Myers' O(ND) algorithm in linear space: find a point on a shortest path, and divide there. */
export class ShortestPath {
  private readonly forward: Frontier;
  private readonly backward: Frontier;
  private readonly mostEdits: number;
  private readonly tasks: Task[] = [];

  constructor(
    private readonly before: Int32Array,
    private readonly after: Int32Array,
    private readonly meter: Pick<Comparison, 'work' | 'spend'>,
  ) {
    this.forward = new Frontier(before, after, -2);
    this.backward = new Frontier(before.slice().reverse(), after.slice().reverse(), 2);
    const diagonals = before.length + after.length + 3;
    this.mostEdits = Math.max(roughSquareRoot(diagonals), editsBeforeShortCuts);
  }

  /** Reports the changed regions, in no order. */
  run(exact: boolean, onChanged: (region: Region) => void): void {
    const { before, after, tasks } = this;
    const whole = { oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length };
    tasks.push({ region: whole, exact });
    for (let task = tasks.pop(); task; task = tasks.pop()) {
      const region = withoutEqualEdges(before, after, task.region);
      if (isOneSided(region)) onChanged(region);
      else this.divide(region, task.exact);
    }
  }

  private divide(region: Region, exact: boolean): void {
    const { forward, backward } = this;
    const { oldStart, oldEnd, newStart, newEnd } = region;
    const width = oldEnd - oldStart;
    const height = newEnd - newStart;
    forward.restart(oldStart, newStart, width, height);
    backward.restart(this.before.length - oldEnd, this.after.length - newEnd, width, height);
    const isOdd = (width + height) % 2 === 1;
    for (let edits = 1; ; edits++) {
      if (forward.advance(isOdd ? backward : null)) return this.cut(region, forward, true);
      if (backward.advance(isOdd ? null : forward)) return this.cut(region, backward, true);
      this.meter.spend(forward.work + backward.work);
      const settled = this.settleEarly(edits, exact);
      if (settled) return this.cut(region, settled, false);
    }
  }

  /** The frontier whose chosen point is good enough, if the search has gone on too long. */
  private settleEarly(edits: number, exact: boolean): Frontier | undefined {
    const { forward, backward } = this;
    if (edits >= editsWhenOverBudget && this.meter.work > workBudget) return this.leader();
    if (exact) return undefined;
    if (edits > editsBeforeShortCuts && (forward.passedLongRun || backward.passedLongRun)) {
      if (forward.chooseAfterLongRun(progressPerEdit * edits)) return forward;
      if (backward.chooseAfterLongRun(progressPerEdit * edits)) return backward;
    }
    return edits >= this.mostEdits ? this.leader() : undefined;
  }

  private leader(): Frontier {
    const { forward, backward } = this;
    return forward.chooseFurthest() > backward.chooseFurthest() ? forward : backward;
  }

  private cut(region: Region, frontier: Frontier, haveMet: boolean): void {
    const isForward = frontier === this.forward;
    const oldAt = isForward ? region.oldStart + frontier.x : region.oldEnd - frontier.x;
    const newAt = isForward ? region.newStart + frontier.y : region.newEnd - frontier.y;
    const point = { oldStart: oldAt, oldEnd: oldAt, newStart: newAt, newEnd: newAt };
    const [first, second] = regionsAround(region, point);
    this.tasks.push(
      { region: second, exact: haveMet || !isForward },
      { region: first, exact: haveMet || isForward },
    );
  }
}
