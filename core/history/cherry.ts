import type { FileChange } from '../diff/change';
import { FileDiffer } from '../diff/file-diff';
import { patchIdOf } from '../diff/patch-id';
import { diffTrees } from '../diff/tree-diff';
import type { ObjectId } from '../format/hash';
import type { Pathspec } from '../format/patterns/pathspec';
import type { Repository } from '../store/repository';
import { commitTableOf } from './table/commit-table';
import { commitsOnlyIn } from './walking/walk';

interface CherryOptions {
  /** Compares only what the commits do to these paths. */
  pathspec?: Pathspec;
  throwIfCancelled?: () => void;
}

/** Null for a merge, which has no one patch. */
function changesOf(repository: Repository, id: ObjectId, options: CherryOptions) {
  const table = commitTableOf(repository);
  const commit = table.rowOf(id);
  const parents = table.parentsOf(commit);
  if (parents.length > 1) return null;
  const before = parents.length > 0 ? table.treeOf(parents[0]) : null;
  return diffTrees(repository.objects, before, table.treeOf(commit), options);
}

/** The stable id of a commit's patch, without rename detection. Null for a merge. */
export function commitPatchId(
  repository: Repository,
  id: ObjectId,
  options: CherryOptions = {},
): ObjectId | null {
  const changes = changesOf(repository, id, options);
  return changes && patchIdOf(new FileDiffer(repository), changes, options.throwIfCancelled);
}

/**
 * For each commit of either list that makes the same change as one of the other, that other commit.
 * Files are read only for commits that touch exactly the same paths as one on the other side.
 */
export function findEquivalents(
  repository: Repository,
  left: readonly ObjectId[],
  right: readonly ObjectId[],
  options: CherryOptions = {},
): Map<ObjectId, ObjectId> {
  const equivalents = new Map<ObjectId, ObjectId>();
  const [fewer, more] = left.length <= right.length ? [left, right] : [right, left];
  if (fewer.length === 0) return equivalents;
  const differ = new FileDiffer(repository);
  const pathsOf = (changes: FileChange[]) => changes.map(({ after }) => after.path).join('\0');
  const patchId = (changes: FileChange[]) => patchIdOf(differ, changes, options.throwIfCancelled);

  const byPaths = new Map<string, { id: ObjectId; changes: FileChange[]; patchId?: ObjectId }[]>();
  for (const id of fewer) {
    const changes = changesOf(repository, id, options);
    if (!changes) continue;
    const paths = pathsOf(changes);
    if (!byPaths.get(paths)?.push({ id, changes })) byPaths.set(paths, [{ id, changes }]);
  }
  for (const id of more) {
    const changes = changesOf(repository, id, options);
    const candidates = changes && byPaths.get(pathsOf(changes));
    if (!candidates) continue;
    const wanted = patchId(changes);
    for (const candidate of candidates) {
      if ((candidate.patchId ??= patchId(candidate.changes)) !== wanted) continue;
      if (!equivalents.has(id)) equivalents.set(id, candidate.id);
      if (!equivalents.has(candidate.id)) equivalents.set(candidate.id, id);
    }
  }
  return equivalents;
}

/** The commits of `upstream..head` but not of `limit`, oldest first and without merges. */
export function cherry(
  repository: Repository,
  upstream: ObjectId,
  head: ObjectId,
  options: CherryOptions & { limit?: ObjectId } = {},
): { id: ObjectId; appliedAs: ObjectId | null }[] {
  const { limit, throwIfCancelled } = options;
  const walk = { maxParents: 1, throwIfCancelled };
  const excluded = limit ? [upstream, limit] : [upstream];
  const ours = commitsOnlyIn(repository, head, excluded, walk).reverse();
  const theirs = ours.length > 0 ? commitsOnlyIn(repository, upstream, [head], walk) : [];
  const equivalents = findEquivalents(repository, theirs, ours, options);
  return ours.map((id) => ({ id, appliedAs: equivalents.get(id) ?? null }));
}
