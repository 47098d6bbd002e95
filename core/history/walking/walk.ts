import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { keepAncestryPath, sortChildrenFirst, type CommitOrder } from './ordering';
import { Traversal, type TraversalOptions, type WalkTip } from './traversal';

export type { WalkTip };

export interface WalkOptions extends TraversalOptions {
  /** `default` is newest first, as found; it alone needs no pass over the whole range. */
  order?: CommitOrder | 'default';
  /** Also give the parents at which the shown commits stop. */
  boundary?: boolean;
  reverse?: boolean;
  skip?: number;
  /** Negative for no limit. */
  maxCount?: number;
  filter?: (id: ObjectId) => boolean;
  throwIfCancelled?: () => void;
}

export interface WalkedCommit {
  id: ObjectId;
  parents: ObjectId[];
  side: 'left' | 'right';
  boundary: boolean;
  /** Under `--cherry-mark`, whether the other side has a commit with the same change. */
  hasTwin?: boolean;
}

/** The commits that `git rev-list` would give, in its order. */
export function* walkCommits(
  repository: Repository,
  tips: readonly WalkTip[],
  options: WalkOptions = {},
): Generator<WalkedCommit> {
  if (options.reverse) {
    yield* [...walkCommits(repository, tips, { ...options, reverse: false })].reverse();
    return;
  }
  const traversal = new Traversal(repository, tips, options);
  const { table } = traversal;
  const describe = (commit: number, parents: number[], boundary: boolean): WalkedCommit => ({
    id: table.idOf(commit),
    parents: parents.map((parent) => table.idOf(parent)),
    side: traversal.isLeft(commit) ? 'left' : 'right',
    boundary,
  });
  const shown = new Set<number>();
  const reached = new Set<number>();
  for (const commit of selectShown(traversal, inOrder(repository, traversal, options), options)) {
    const parents = traversal.shownParents(commit);
    yield describe(commit, parents, false);
    if (!options.boundary) continue;
    shown.add(commit);
    for (const parent of parents) reached.add(parent);
  }

  const boundary = [...reached].filter((commit) => !shown.has(commit)).reverse();
  if (boundary.length === 0) return;
  for (const commit of boundary) table.load(commit);
  const order = !options.order || options.order === 'default' ? 'topo' : options.order;
  for (const commit of sortChildrenFirst(repository, traversal, boundary, order)) {
    yield describe(commit, table.parentsOf(commit), true);
  }
}

/** Applies what hides or counts commits once they are in order. */
export function* selectShown(
  traversal: Traversal,
  commits: Iterable<number>,
  { skip = 0, maxCount = -1, filter }: WalkOptions,
): Generator<number> {
  if (maxCount === 0) return;
  for (const commit of commits) {
    if (!traversal.isShown(commit) || (filter && !filter(traversal.table.idOf(commit)))) continue;
    if (skip-- > 0) continue;
    yield commit;
    if (--maxCount === 0) return;
  }
}

function inOrder(
  repository: Repository,
  traversal: Traversal,
  { order = 'default', ancestryPath, throwIfCancelled }: WalkOptions,
): Iterable<number> {
  const found = asFound(traversal, throwIfCancelled);
  if (order === 'default' && !ancestryPath && !traversal.rewritesParents) return found;
  const all = Int32Array.from(found);
  const commits = ancestryPath ? keepAncestryPath(repository, traversal, all) : all;
  return order === 'default' ? commits : sortChildrenFirst(repository, traversal, commits, order);
}

function* asFound(traversal: Traversal, throwIfCancelled?: () => void): Generator<number> {
  for (const steps = traversal.prepare(); !steps.next().done;) throwIfCancelled?.();
  for (let commit = traversal.next(); commit >= 0; commit = traversal.next()) {
    throwIfCancelled?.();
    yield commit;
  }
}

/** What `tip` has and none of `others` has, newest first. */
export function commitsOnlyIn(
  repository: Repository,
  tip: ObjectId,
  others: Iterable<ObjectId>,
  options: WalkOptions = {},
): ObjectId[] {
  const tips = [{ id: tip }, ...Array.from(others, (id) => ({ id, exclude: true }))];
  return Array.from(walkCommits(repository, tips, options), ({ id }) => id);
}
