import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { commitTableOf, type CommitTable } from './table/commit-table';
import { generationsOf } from './table/generations';
import { CommitQueue } from './walking/commit-queue';

const fromOne = 1;
const fromOthers = 2;
const fromBoth = fromOne | fromOthers;
/** Behind a common ancestor, so of no further interest. */
const settled = 4;

/** With grafts and shallow boundaries applied. */
export function parentsOf(repository: Repository, id: ObjectId): ObjectId[] {
  const table = commitTableOf(repository);
  return table.parentsOf(table.rowOf(id)).map((parent) => table.idOf(parent));
}

/** The best common ancestors of `one` and a merge of `others`, newest first. */
export function mergeBases(repository: Repository, one: ObjectId, others: ObjectId[]): ObjectId[] {
  const table = commitTableOf(repository);
  const marks = spread(table, table.rowOf(one), rowsOf(table, others), byDate(table));
  const common = [...marks].filter(([, mark]) => mark === fromBoth).map(([commit]) => commit);
  const { dates } = table.columns;
  // Skewed dates can end the search before one candidate is seen to lie behind another.
  const best = withoutAncestors(table, common).sort((a, b) => dates[b] - dates[a]);
  return best.map((commit) => table.idOf(commit));
}

/** A commit counts as its own ancestor. */
export function isAncestor(repository: Repository, ancestor: ObjectId, of: ObjectId): boolean {
  const table = commitTableOf(repository);
  return isReachable(table, table.rowOf(ancestor), [table.rowOf(of)]);
}

/** Those that no other of them can reach, in the order given. */
export function independentCommits(repository: Repository, ids: ObjectId[]): ObjectId[] {
  const table = commitTableOf(repository);
  return withoutAncestors(table, rowsOf(table, [...new Set(ids)])).map((row) => table.idOf(row));
}

/** How many commits only `local` has, and how many only `upstream` has. */
export function aheadBehind(
  repository: Repository,
  local: ObjectId,
  upstream: ObjectId,
): { ahead: number; behind: number } {
  const counts = { ahead: 0, behind: 0 };
  if (local === upstream) return counts;
  const table = commitTableOf(repository);
  const [one, other] = rowsOf(table, [local, upstream]);
  const generations = generationsOf(table, [one, other]);
  for (const mark of spread(table, one, [other], (commit) => generations[commit]).values()) {
    if (mark === fromOne) counts.ahead++;
    if (mark === fromOthers) counts.behind++;
  }
  return counts;
}

function rowsOf(table: CommitTable, ids: ObjectId[]): number[] {
  return ids.map((id) => table.rowOf(id));
}

function byDate(table: CommitTable): (commit: number) => number {
  return (commit) => table.columns.dates[commit];
}

function isReachable(table: CommitTable, commit: number, from: number[]): boolean {
  return (spread(table, commit, from, byDate(table)).get(commit)! & fromOthers) !== 0;
}

function withoutAncestors(table: CommitTable, commits: number[]): number[] {
  if (commits.length < 2) return commits;
  const othersThan = (commit: number) => commits.filter((other) => other !== commit);
  return commits.filter((commit) => !isReachable(table, commit, othersThan(commit)));
}

/**
 * Marks what each side reaches, until only settled commits are left to visit. Common ancestors stand
 * in the map in the order in which they were visited.
 */
function spread(
  table: CommitTable,
  one: number,
  others: number[],
  priorityOf: (commit: number) => number,
): Map<number, number> {
  const marks = new Map<number, number>();
  const queue = new CommitQueue();
  const unsettled = new Set<number>();
  const reach = (commit: number, mark: number) => {
    const before = marks.get(commit) ?? 0;
    if ((before | mark) === before) return;
    marks.set(commit, before | mark);
    if ((before | mark) & settled) unsettled.delete(commit);
    else unsettled.add(commit);
    table.load(commit);
    queue.push(commit, priorityOf(commit));
  };
  reach(one, fromOne);
  for (const other of others) reach(other, fromOthers);
  while (unsettled.size > 0) {
    const commit = queue.pop();
    let mark = marks.get(commit)!;
    if (unsettled.delete(commit) && mark === fromBoth) {
      marks.delete(commit);
      marks.set(commit, mark);
    }
    if (mark === fromBoth) mark |= settled;
    for (const parent of table.parentsOf(commit)) reach(parent, mark);
  }
  return marks;
}
