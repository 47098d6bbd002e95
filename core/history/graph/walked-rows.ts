import type { Repository } from '../../store/repository';
import { keepAncestryPath, sortChildrenFirst } from '../walking/ordering';
import type { Traversal } from '../walking/traversal';
import { selectShown, type WalkOptions } from '../walking/walk';
import { GraphRows } from './rows';

/** The rows of a range. */
export class WalkedRows extends GraphRows {
  private readonly traversal: Traversal;

  /** `found` is what the traversal has given so far. */
  constructor(
    repository: Repository,
    traversal: Traversal,
    found: Int32Array,
    options: WalkOptions,
  ) {
    const inRange = options.ancestryPath ? keepAncestryPath(repository, traversal, found) : found;
    const order = !options.order || options.order === 'default' ? 'topo' : options.order;
    const sorted = sortChildrenFirst(repository, traversal, inRange, order);
    const { filter, skip, maxCount = -1 } = options;
    const showsAll = traversal.showsAll && !filter && !skip && maxCount < 0;
    super(
      showsAll ? sorted : Int32Array.from(selectShown(traversal, sorted, options)),
      traversal.table.columns.count,
    );
    this.traversal = traversal;
    if (this.count < sorted.length) this.bridgeHidden(sorted);
    this.linkAll();
  }

  /** Lines run on through hidden commits, so that `--no-merges` leaves the graph in one piece. */
  private bridgeHidden(sorted: Int32Array): void {
    const { traversal, standIns } = this;
    const { edges } = traversal.table.columns;
    for (let nth = sorted.length - 1; nth >= 0; nth--) {
      const commit = sorted[nth];
      const end = traversal.endOfFollowed(commit);
      if (standIns[commit] !== 0) continue;
      for (let edge = traversal.firstEdge(commit); edge < end; edge++) {
        const standIn = standIns[edges[edge]];
        // A followed file has no merges to tie its lines together, so they take the shortest way.
        const isNearer = traversal.follower && standIn > 0 && standIn < standIns[commit];
        if (standIns[commit] === 0 || isNearer) standIns[commit] = standIn;
      }
    }
  }

  protected linkParents(row: number): void {
    const { traversal } = this;
    const commit = this.commits[row];
    if (traversal.rewritesParents) {
      const parents = traversal.shownParents(commit);
      for (const parent of traversal.options.firstParent ? parents.slice(0, 1) : parents) {
        this.link(row, parent);
      }
      return;
    }
    const end = traversal.endOfFollowed(commit);
    for (let edge = traversal.firstEdge(commit); edge < end; edge++) {
      this.link(row, traversal.table.columns.edges[edge]);
    }
  }
}
