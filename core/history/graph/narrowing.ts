import { withLanes, type Graph } from './builder';
import { GraphRows } from './rows';

/**
 * Some of a graph's rows. Each leads only to the topmost of its ancestors among them: with all the
 * lines that ran through the others, a few hundred scattered commits would need as many lanes.
 */
class NarrowedRows extends GraphRows {
  private readonly parents: Int32Array;

  constructor(whole: GraphRows, kept: readonly number[], tableSize: number) {
    const isKept = new Uint8Array(tableSize);
    for (const commit of kept) isKept[commit] = 1;
    super(
      whole.commits.filter((commit) => isKept[commit]),
      tableSize,
    );
    const { standIns } = this;
    const { commits, firstEdge, parentRows } = whole;
    this.parents = new Int32Array(this.count);
    for (let row = whole.count - 1; row >= 0; row--) {
      let topmost = 0;
      for (let edge = firstEdge[row]; edge < firstEdge[row + 1]; edge++) {
        const standIn = parentRows[edge] < 0 ? 0 : standIns[commits[parentRows[edge]]];
        if (standIn > 0 && (topmost === 0 || standIn < topmost)) topmost = standIn;
      }
      if (isKept[commits[row]]) this.parents[standIns[commits[row]] - 1] = topmost - 1;
      else standIns[commits[row]] = topmost;
    }
    this.linkAll();
  }

  protected linkParents(row: number): void {
    if (this.parents[row] >= 0) this.link(row, this.commits[this.parents[row]]);
  }
}

/** The graph of just these commits, which are rows of the commit table. */
export function narrowGraph(whole: Graph, kept: readonly number[]): Graph {
  const { traversal, isComplete } = whole;
  const rows = new NarrowedRows(whole.rows, kept, traversal.table.columns.count);
  const headRow = whole.headRow < 0 ? -1 : rows.nearestRowOf(whole.rows.commits[whole.headRow]);
  return withLanes({ traversal, rows, headRow, isComplete });
}
