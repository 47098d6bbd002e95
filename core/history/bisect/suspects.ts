import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import type { CommitTable } from '../table/commit-table';
import { cyclicHistory } from '../walking/ordering';
import { Traversal, type WalkTip } from '../walking/traversal';
import type { WalkOptions } from '../walking/walk';

const outside = 0;
const unvisited = -1;
const open = -2;

/**
 * The commits of a range, numbered depth first with first parents first, so that every ancestor
 * has a lower number. Those that a path limit hides keep their place but count for nothing.
 */
export class Suspects {
  readonly table: CommitTable;
  /** By number, the row in the commit table. */
  readonly commits: number[] = [];
  /** The parents of `n` are `parents[firstEdge[n]]` up to `parents[firstEdge[n + 1]]`. */
  readonly firstEdge = [0];
  readonly parents: number[] = [];
  /** How many suspects are numbered below each number. */
  readonly below = [0];
  /** From this number up to a commit's own, all are its ancestors and none its first parent's. */
  readonly broughtFrom: number[] = [];
  /** By row in the commit table, the number plus one. */
  private readonly places: Int32Array;

  constructor(repository: Repository, tips: readonly WalkTip[], options: WalkOptions = {}) {
    const traversal = new Traversal(repository, tips, options);
    for (const steps = traversal.prepare(); !steps.next().done;) options.throwIfCancelled?.();
    const found: number[] = [];
    for (let commit = traversal.next(); commit >= 0; commit = traversal.next()) {
      options.throwIfCancelled?.();
      found.push(commit);
    }
    this.table = traversal.table;
    this.places = new Int32Array(this.table.columns.count);
    for (const commit of found) this.places[commit] = unvisited;
    for (const commit of found) {
      if (this.places[commit] === unvisited) this.numberFrom(commit, traversal);
    }
  }

  get count(): number {
    return this.below[this.commits.length];
  }

  isSuspect(number: number): boolean {
    return number >= 0 && this.below[number + 1] > this.below[number];
  }

  /** -1 for a commit outside the range. */
  numberOf(id: ObjectId): number {
    return (this.places[this.table.find(id)] ?? outside) - 1;
  }

  has(id: ObjectId): boolean {
    return this.isSuspect(this.numberOf(id));
  }

  idOf(number: number): ObjectId {
    return this.table.idOf(this.commits[number]);
  }

  /** Children before their parents. */
  newest(limit = Infinity): ObjectId[] {
    const ids: ObjectId[] = [];
    for (let number = this.commits.length - 1; number >= 0 && ids.length < limit; number--) {
      if (this.isSuspect(number)) ids.push(this.idOf(number));
    }
    return ids;
  }

  private numberFrom(tip: number, traversal: Traversal): void {
    const { places } = this;
    const { edges } = this.table.columns;
    const enter = (commit: number) => {
      places[commit] = open;
      return { commit, edge: traversal.firstEdge(commit), broughtFrom: this.commits.length };
    };
    for (const path = [enter(tip)]; path.length > 0;) {
      const step = path[path.length - 1];
      const { commit } = step;
      if (step.edge === traversal.firstEdge(commit) + 1) step.broughtFrom = this.commits.length;
      if (step.edge >= traversal.endOfFollowed(commit)) {
        this.add(commit, step.broughtFrom, traversal);
        path.pop();
        continue;
      }
      const parent = edges[step.edge++];
      if (places[parent] === open) throw cyclicHistory();
      if (places[parent] === unvisited) path.push(enter(parent));
    }
  }

  private add(commit: number, broughtFrom: number, traversal: Traversal): void {
    const end = traversal.endOfFollowed(commit);
    for (let edge = traversal.firstEdge(commit); edge < end; edge++) {
      const place = this.places[this.table.columns.edges[edge]];
      if (place !== outside) this.parents.push(place - 1);
    }
    this.firstEdge.push(this.parents.length);
    this.below.push(this.count + Number(traversal.isShown(commit)));
    this.broughtFrom.push(broughtFrom);
    this.places[commit] = this.commits.push(commit);
  }
}
