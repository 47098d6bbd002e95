import { withLanes, type Graph } from '../../history/graph/builder';
import { FoldedRows, SideBranches } from '../../history/graph/folding';
import type { GraphRows } from '../../history/graph/rows';
import type { Folds } from '../contract/history';
import type { SideBranch } from '../contract/lineage';

const sideBranches = new WeakMap<GraphRows, SideBranches>();

function unfolded({ rows, headRow }: Graph) {
  const whole = rows instanceof FoldedRows ? rows.whole : rows;
  const head = headRow < 0 ? -1 : whole.rowOf(rows.commits[headRow]);
  if (!sideBranches.has(whole)) sideBranches.set(whole, new SideBranches(whole, head));
  return { whole, branches: sideBranches.get(whole)! };
}

export function foldGraph(graph: Graph, { all, except }: Folds): Graph {
  if (!all && except.length === 0) return graph;
  const { table } = graph.traversal;
  const { whole, branches } = unfolded(graph);
  const exceptions = new Set(except.map((id) => table.find(id)));
  const folds = (commit: number) => all !== exceptions.has(commit);
  const rows = new FoldedRows(whole, branches, folds, table.columns.count);
  const headRow = graph.headRow < 0 ? -1 : rows.rowOf(whole.commits[graph.headRow]);
  return withLanes({ ...graph, rows, headRow });
}

export function foldedCountOf({ rows }: Graph): number {
  return rows instanceof FoldedRows ? rows.whole.count - rows.count : 0;
}

export function foldedUnder({ rows }: Graph, row: number): number | undefined {
  return (rows instanceof FoldedRows && rows.hiddenUnder(row)) || undefined;
}

export function sideBranchOf(graph: Graph, id: string): SideBranch {
  const { table } = graph.traversal;
  const { whole, branches } = unfolded(graph);
  const row = whole.rowOf(table.find(id));
  if (row < 0) return { size: 0, within: [] };
  const within = branches.mergesAround(row).map((merge) => table.idOf(whole.commits[merge]));
  return { size: branches.sizes[row], within };
}
