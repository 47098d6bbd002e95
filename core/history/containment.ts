import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { lengthened } from './commit-columns';
import { commitTableOf } from './commit-table';
import { generationsOf } from './generations';

/** Marks the whole ancestry of these commits once, for many questions about it. */
export function ancestryOf(
  repository: Repository,
  tips: readonly ObjectId[],
): (id: ObjectId) => boolean {
  const table = commitTableOf(repository);
  const { columns } = table;
  let reached = new Uint8Array(0);
  for (const pending = tips.map((id) => table.rowOf(id)); pending.length > 0;) {
    const commit = pending.pop()!;
    if (reached[commit]) continue;
    table.tryLoad(commit);
    if (reached.length < columns.capacity) reached = lengthened(reached, columns.capacity);
    reached[commit] = 1;
    for (let edge = columns.firstEdge[commit]; edge < columns.endEdge[commit]; edge++) {
      pending.push(columns.edges[edge]);
    }
  }
  return (id) => reached[table.find(id)] === 1;
}

/** The rows of the commit and of its descendants, as far as `tips` reach. */
function descendantsOf(repository: Repository, id: ObjectId, tips: number[]): Set<number> {
  const table = commitTableOf(repository);
  const start = table.rowOf(id);
  const generations = generationsOf(table, [start, ...tips]);
  const later = new Set(tips);
  for (const commit of later) {
    if (generations[commit] <= generations[start]) continue;
    for (const parent of table.parentsOf(commit)) later.add(parent);
  }
  const descendants = new Set([start]);
  for (const commit of [...later].sort((a, b) => generations[a] - generations[b])) {
    if (table.parentsOf(commit).some((parent) => descendants.has(parent))) descendants.add(commit);
  }
  return descendants;
}

/** The merge on the first-parent line of `tip` that brought a commit in; null if none did. */
export function mergeThatBrought(
  repository: Repository,
  id: ObjectId,
  tip: ObjectId,
): ObjectId | null {
  const table = commitTableOf(repository);
  const descendants = descendantsOf(repository, id, [table.rowOf(tip)]);
  let oldest = table.rowOf(id);
  for (let row = table.rowOf(tip); descendants.has(row); row = table.parentsOf(row)[0])
    oldest = row;
  return oldest === table.rowOf(id) ? null : table.idOf(oldest);
}

/** Of the tags that contain a commit, the one with the shortest history. */
export function firstTagContaining(
  repository: Repository,
  id: ObjectId,
): { name: ByteString; commit: ObjectId } | null {
  const table = commitTableOf(repository);
  const tags = repository.refs.list('refs/tags/').flatMap((ref) => {
    const commit = ref.peeled ?? ref.id;
    if (repository.objects.info(commit)?.type !== 'commit') return [];
    return { name: ref.name.slice('refs/tags/'.length), commit, row: table.rowOf(commit) };
  });
  const rows = tags.map(({ row }) => row);
  const descendants = descendantsOf(repository, id, rows);
  const generations = generationsOf(table, rows);
  const first = tags
    .filter(({ row }) => descendants.has(row))
    .sort((a, b) => generations[a.row] - generations[b.row])
    .at(0);
  return first ? { name: first.name, commit: first.commit } : null;
}
