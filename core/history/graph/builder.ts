import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { lengthened } from '../table/commit-columns';
import { Traversal, type WalkTip } from '../walking/traversal';
import type { WalkOptions } from '../walking/walk';
import { Lanes } from './lanes';
import type { GraphRows } from './rows';
import { WalkedRows } from './walked-rows';

export interface Graph {
  traversal: Traversal;
  rows: GraphRows;
  lanes: Lanes;
  /** -1 where the view does not reach HEAD. */
  headRow: number;
  isComplete: boolean;
}

export function withLanes(graph: Omit<Graph, 'lanes'>): Graph {
  const { traversal, rows, headRow } = graph;
  const { ids, idLength } = traversal.table.columns;
  const colourSeed = (row: number) => ids[rows.commits[row] * idLength + 8];
  return { ...graph, lanes: new Lanes(rows, Math.max(headRow, 0), colourSeed) };
}

/** Reads a range of history a slice at a time, so that its thread can answer calls in between. */
export class GraphBuilder {
  private readonly traversal: Traversal;
  private readonly preparation: Generator<void>;
  private isPrepared = false;
  private found = new Int32Array(0);
  foundCount = 0;
  private failure: Error | undefined;
  complete: Graph | undefined;

  constructor(
    private readonly repository: Repository,
    tips: readonly WalkTip[],
    private readonly options: WalkOptions,
    private readonly head: ObjectId | null,
  ) {
    const connected = { ...options, rewriteParents: true, tolerateDamage: true };
    this.traversal = new Traversal(repository, tips, connected);
    this.preparation = this.traversal.prepare();
  }

  /** Sets `complete` once the range is exhausted. */
  advance(milliseconds: number): void {
    // A step that failed part-way must not be resumed, or commits would go missing unseen.
    if (this.failure) throw this.failure;
    const deadline = performance.now() + milliseconds;
    try {
      while (!this.complete && performance.now() < deadline) this.step();
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  /** The graph of the newest commits alone; its top rows are almost always final. */
  preview(): Graph | null {
    return this.options.ancestryPath || this.foundCount === 0 ? null : this.layOut(false);
  }

  /** In place of `advance`, for a graph that stops after this many commits. */
  newest(count: number): Graph {
    while (!this.preparation.next().done);
    while (this.foundCount < count && this.findNext());
    return this.layOut(false);
  }

  private step(): void {
    this.isPrepared ||= this.preparation.next().done === true;
    for (let count = 0; this.isPrepared && count < 128; count++) {
      if (this.findNext()) continue;
      this.complete = this.layOut(true);
      this.found = new Int32Array(0);
      return;
    }
  }

  private findNext(): boolean {
    const commit = this.traversal.next();
    if (commit < 0) return false;
    if (this.foundCount === this.found.length)
      this.found = lengthened(this.found, this.traversal.table.columns.capacity);
    this.found[this.foundCount++] = commit;
    return true;
  }

  private layOut(isComplete: boolean): Graph {
    const { traversal } = this;
    const found = this.found.subarray(0, this.foundCount);
    const rows = new WalkedRows(this.repository, traversal, found, this.options);
    const headRow = this.head === null ? -1 : rows.nearestRowOf(traversal.table.find(this.head));
    return withLanes({ traversal, rows, headRow, isComplete });
  }
}
