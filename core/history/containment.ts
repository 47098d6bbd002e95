import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Ref } from '../store/refs/ref-store';
import type { Repository } from '../store/repository';
import { isAncestor } from './ancestry';
import { lengthened } from './table/commit-columns';
import { commitTableOf, type CommitTable } from './table/commit-table';
import { generationsOf } from './table/generations';

/** A ref with the row of the commit that it leads to. */
export interface CommitRef extends Ref {
  commit: number;
}

const unknown = 0;
const yes = 1;
const no = 2;

/** For fewer questions than this, a short walk each beats reading the whole history once. */
const fewQuestions = 12;

/** Leaves out those that lead to no commit. */
export function commitRefs(repository: Repository, refs: readonly Ref[]): CommitRef[] {
  const table = commitTableOf(repository);
  const found: CommitRef[] = [];
  for (const { name, id, peeled, target } of refs) {
    const commit = table.intern(peeled ?? id);
    if (table.isLoaded(commit) || repository.objects.info(peeled ?? id)?.type === 'commit')
      found.push({ name, id, peeled, target, commit });
  }
  return found;
}

/**
 * Marks the ancestry of these commits once, for many questions about it: the whole of it, or as far
 * back as the generation `lowest`.
 */
export function ancestryOf(
  repository: Repository,
  tips: readonly ObjectId[],
  lowest = 0,
): (id: ObjectId) => boolean {
  const table = commitTableOf(repository);
  const { columns } = table;
  let reached = new Uint8Array(0);
  const pending = tips.map((id) => table.rowOf(id));
  const generations = lowest > 0 ? generationsOf(table, pending) : null;
  while (pending.length > 0) {
    const commit = pending.pop()!;
    if (reached[commit] || (generations && generations[commit] < lowest)) continue;
    table.tryLoad(commit);
    if (reached.length < columns.capacity) reached = lengthened(reached, columns.capacity);
    reached[commit] = 1;
    for (let edge = columns.firstEdge[commit]; edge < columns.endEdge[commit]; edge++) {
      pending.push(columns.edges[edge]);
    }
  }
  return (id) => reached[table.find(id)] === 1;
}

/**
 * Tells, by row, whether a commit is one of `starts` or descends from one. However many are asked
 * about, each commit is looked at once, and none that is older by generation than the starts.
 * A `line`, as `firstParentLine` gives it, is not walked beyond the first of its commits that does.
 */
export function descentFrom(
  table: CommitTable,
  starts: readonly number[],
  line: ArrayLike<number> = [],
): (commit: number) => boolean {
  const { columns } = table;
  let generations = generationsOf(table, starts);
  const lowest = starts.reduce((least, start) => Math.min(least, generations[start]), Infinity);
  let answers = new Uint8Array(columns.capacity);
  for (const start of starts) answers[start] = yes;
  const descends = (asked: number) => {
    if (answers[asked] > unknown) return answers[asked] === yes;
    if (!(generations[asked] > 0)) generations = generationsOf(table, [asked]);
    if (generations[asked] <= lowest) return false;
    if (answers.length < columns.capacity) answers = lengthened(answers, columns.capacity);
    const { edges, firstEdge, endEdge } = columns;
    for (const stack = [asked]; stack.length > 0;) {
      const commit = stack[stack.length - 1];
      let answer = no;
      let undecided = -1;
      for (let edge = endEdge[commit] - 1; edge >= firstEdge[commit]; edge--) {
        const parent = edges[edge];
        if (answers[parent] === yes) answer = yes;
        else if (answers[parent] === unknown && generations[parent] > lowest) undecided = parent;
      }
      if (answer === no && undecided >= 0) stack.push(undecided);
      else answers[stack.pop()!] = answer;
    }
    return answers[asked] === yes;
  };
  if (line.length > 0) generations = generationsOf(table, [line[line.length - 1]]);
  let at = firstPassing(line, (commit) => generations[commit] >= lowest);
  while (at < line.length && !descends(line[at])) at++;
  while (at < line.length) answers[line[at++]] = yes;
  return descends;
}

/** The root first, and `tip` last. */
export function firstParentLine(table: CommitTable, tip: number): Int32Array {
  const { columns } = table;
  const line: number[] = [];
  // Numbering reads them all, and refuses a cycle.
  generationsOf(table, [tip]);
  for (let row = tip; ; row = columns.edges[columns.firstEdge[row]]) {
    line.push(row);
    if (columns.firstEdge[row] === columns.endEdge[row]) return Int32Array.from(line).reverse();
  }
}

/** Where those that pass begin, given that they all come last. */
export function firstPassing(line: ArrayLike<number>, passes: (commit: number) => boolean): number {
  let low = 0;
  for (let high = line.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (passes(line[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Tells whether a commit contains any of `ids`, or is contained by any, for few or many commits. */
export function relationTo(
  repository: Repository,
  ids: readonly ObjectId[],
  relation: 'contains' | 'contained',
): (id: ObjectId) => boolean {
  const table = commitTableOf(repository);
  const prepare = () => {
    if (relation === 'contained') return ancestryOf(repository, ids);
    const descends = descentFrom(
      table,
      ids.map((id) => table.rowOf(id)),
    );
    return (id: ObjectId) => descends(table.rowOf(id));
  };
  let questions = 0;
  let prepared: ((id: ObjectId) => boolean) | undefined;
  return (id) => {
    if (++questions > fewQuestions) return (prepared ??= prepare())(id);
    return ids.some((other) =>
      relation === 'contains'
        ? isAncestor(repository, other, id)
        : isAncestor(repository, id, other),
    );
  };
}

/** The merge on the first-parent line of `tip` that brought a commit in; null if none did. */
export function mergeThatBrought(
  repository: Repository,
  id: ObjectId,
  tip: ObjectId,
): ObjectId | null {
  const table = commitTableOf(repository);
  const { columns } = table;
  const start = table.rowOf(id);
  const descends = descentFrom(table, [start]);
  let oldest = start;
  for (let row = table.rowOf(tip); descends(row); row = columns.edges[columns.firstEdge[row]]) {
    if (row === start) return null;
    oldest = row;
  }
  return oldest === start ? null : table.idOf(oldest);
}

/** The one on the oldest commit or, where dates mislead, the earliest that this one contains. */
export function earliestRef<Found extends CommitRef>(
  repository: Repository,
  refs: readonly Found[],
): Found | null {
  if (refs.length === 0) return null;
  const table = commitTableOf(repository);
  const generations = generationsOf(
    table,
    refs.map(({ commit }) => commit),
  );
  const { dates } = table.columns;
  const byGeneration = (a: Found, b: Found) =>
    generations[a.commit] - generations[b.commit] || +!a.peeled - +!b.peeled;
  const oldest = refs.reduce((best, ref) =>
    (dates[ref.commit] - dates[best.commit] || byGeneration(ref, best)) < 0 ? ref : best,
  );
  const shorter = refs.filter((ref) => byGeneration(ref, oldest) < 0).sort(byGeneration);
  if (shorter.length === 0) return oldest;
  const isBehind = ancestryOf(
    repository,
    [table.idOf(oldest.commit)],
    generations[shorter[0].commit],
  );
  return shorter.find(({ id, peeled = id }) => isBehind(peeled)) ?? oldest;
}

/** The first release that includes a commit. */
export function firstTagContaining(
  repository: Repository,
  id: ObjectId,
): { name: ByteString; commit: ObjectId } | null {
  const table = commitTableOf(repository);
  const descends = descentFrom(table, [table.rowOf(id)]);
  const tags = commitRefs(repository, repository.refs.list('refs/tags/'));
  const first = earliestRef(
    repository,
    tags.filter(({ commit }) => descends(commit)),
  );
  return first && { name: first.name.slice('refs/tags/'.length), commit: table.idOf(first.commit) };
}
