import { cyclicHistory } from '../walking/ordering';
import { lengthened } from './commit-columns';
import type { CommitTable } from './commit-table';

const inProgress = -1;
const known = new WeakMap<CommitTable, Int32Array>();

/** Whether the commit's whole ancestry has been read and numbered. */
export function hasGeneration(table: CommitTable, commit: number): boolean {
  return (known.get(table)?.[commit] ?? 0) > 0;
}

/**
 * For a walk that keeps no record of where it has been: call the result at each step. Once there have
 * been more steps than commits can explain, it looks for a graft that makes history circular.
 */
export function cycleWatch(table: CommitTable): (commit: number) => void {
  let steps = 0;
  return (commit) => {
    if (++steps <= 2 * table.columns.count) return;
    steps = 0;
    generationsOf(table, [commit]);
  };
}

/**
 * Generation numbers by row, filled in for these commits and all their ancestors: a root has 1, and
 * any other commit one more than its highest parent. Unlike dates, they never mislead.
 */
export function generationsOf(table: CommitTable, commits: readonly number[]): Int32Array {
  const { columns } = table;
  let generations = known.get(table) ?? new Int32Array(0);
  // A failure part-way would leave marks behind.
  known.delete(table);
  const stack = [...commits];
  while (stack.length > 0) {
    const commit = stack[stack.length - 1];
    table.load(commit);
    if (generations.length < columns.capacity)
      generations = lengthened(generations, columns.capacity);
    const depth = stack.length;
    if (generations[commit] <= 0) {
      let highest = 0;
      generations[commit] = inProgress;
      for (let edge = columns.firstEdge[commit]; edge < columns.endEdge[commit]; edge++) {
        const generation = generations[columns.edges[edge]];
        if (generation === inProgress) throw cyclicHistory();
        if (generation === 0) stack.push(columns.edges[edge]);
        highest = Math.max(highest, generation);
      }
      if (stack.length === depth) generations[commit] = highest + 1;
    }
    if (stack.length === depth) stack.pop();
  }
  known.set(table, generations);
  return generations;
}
