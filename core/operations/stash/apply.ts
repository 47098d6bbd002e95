import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isSameVersion, type IndexEntry } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { literalPathspec } from '../../format/patterns/pathspec';
import type { MergeResult } from '../../merge/result';
import { mergeTrees } from '../../merge/trees';
import { updateIndex } from '../../store/index-file';
import { flattenTree, repairCacheTree, writeTree } from '../../store/index-tree';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { updateRef, updateRefs } from '../../store/refs/ref-transaction';
import { applyCheckout } from '../../worktree/checkout';
import type { CheckoutPlan } from '../../worktree/checkout-planner';
import { planSwitch } from '../../worktree/checkout-plans';
import { filesUnder, stampOf } from '../../worktree/files';
import { Inspector } from '../../worktree/inspector';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { unstagePaths } from '../../worktree/staging';
import type { Worktree } from '../../worktree/worktree';
import { setupForMerge } from '../merge-setup';
import { runRerere } from '../rerere/rerere';
import { resetUpdates } from '../reset';
import { dropStash, readStash, type StashEntry, type StashParts } from './entries';

export interface ApplyOptions {
  /** Stages again what was staged. `if-possible` does without where that would conflict. */
  index?: boolean | 'if-possible';
  /** As Git does, brings back the untracked files even where local changes refuse the rest. */
  untrackedAnyway?: boolean;
}

/** The tree to stage afterwards; null when the stash has nothing staged to bring back. */
function restagedTree(
  worktree: Worktree,
  parts: StashParts,
  ours: ObjectId,
  options: ApplyOptions,
) {
  const { base, index: theirs } = parts;
  if (!options.index || theirs === base || theirs === ours) return null;
  const setup = { ...setupForMerge(worktree), findRenames: false };
  const { isClean, tree } = mergeTrees(worktree.repository, { base, ours, theirs }, setup);
  if (isClean) return tree;
  if (options.index === 'if-possible') return null;
  throw new PlaitError(
    'not-merged',
    'What the stash had staged conflicts with what is here now. Apply it without its index.',
  );
}

/** Adds files to a plan. One that is there already, the same, is no obstacle. */
function addFiles(inspector: Inspector, plan: CheckoutPlan, files: IndexEntry[]): void {
  const { disk } = inspector;
  const removed = new Set(plan.removals);
  const written = new Map(plan.writes.map((file) => [file.path, file]));
  const isFree = (path: ByteString) => {
    const occupants = disk.isFolder(path)
      ? filesUnder(disk, path)
      : [disk.stat(path) ? path : disk.blockerOf(path)];
    const isWritten =
      written.has(path) || plan.index.collisionsWith(path).some((it) => written.has(it.path));
    return !isWritten && occupants.every((it) => it === null || removed.has(it));
  };
  for (const file of files) {
    const { path } = file;
    const stats = disk.stat(path);
    plan.seen.set(path, stampOf(stats));
    const isThere = written.has(path)
      ? isSameVersion(written.get(path), file)
      : stats && !removed.has(path) && inspector.matches(file, stats);
    if (isThere) continue;
    if (isFree(path)) plan.writes.push({ ...file });
    else plan.obstacles.push({ path, reason: 'untracked' });
  }
}

function restoreUntracked(worktree: Worktree, index: Index, files: IndexEntry[]): void {
  const plan: CheckoutPlan = { index, removals: [], writes: [], obstacles: [], seen: new Map() };
  addFiles(new Inspector(worktree, index), plan, files);
  applyCheckout(worktree, { ...plan, obstacles: [] });
}

/** A change outside a sparse checkout needs its file, or unstaging it would be the end of it. */
function unskipChanged(objects: ObjectDatabase, plan: CheckoutPlan, tree: ObjectId): IndexEntry[] {
  const entries = diffTreeToIndex(objects, tree, plan.index)
    .flatMap(({ after }) => plan.index.get(after.path) ?? [])
    .filter(({ skipWorktree }) => skipWorktree)
    .map((entry) => ({ ...entry, skipWorktree: false }));
  plan.index = plan.index.add(entries);
  return entries;
}

/** New files stay staged, or they would be lost among the untracked ones. */
function unstageAllButNew(objects: ObjectDatabase, index: Index, tree: ObjectId): Index {
  const paths = diffTreeToIndex(objects, tree, index)
    .filter(
      ({ status, before }) => status !== 'A' && index.collisionsWith(before.path).length === 0,
    )
    .map(({ before }) => before.path);
  return paths.length > 0 ? unstagePaths(objects, index, tree, literalPathspec(paths)) : index;
}

/**
 * As `git stash apply`, for any stash commit. Conflicts are a result, left in the index and the
 * files. If it throws, nothing has changed, but for `untrackedAnyway`.
 */
export function applyStash(worktree: Worktree, id: ObjectId, options: ApplyOptions = {}) {
  const { repository } = worktree;
  const { objects } = repository;
  const parts = readStash(objects, id);
  let merged!: MergeResult;
  let restaged = null as ObjectId | null;
  updateIndex(repository, (before) => {
    const { id: ours, index } = writeTree(objects, before);
    restaged = restagedTree(worktree, parts, ours, options);
    const labels = {
      base: 'Stash base',
      ours: ours === parts.base ? 'Version stash was based on' : 'Updated upstream',
      theirs: 'Stashed changes',
    };
    const trees = { base: parts.base, ours, theirs: parts.working };
    merged = mergeTrees(repository, trees, { ...setupForMerge(worktree), labels });
    const plan = planSwitch(worktree, index, {
      from: ours,
      to: merged.tree,
      conflicts: merged.conflicts,
    });
    const untracked = parts.untracked ? flattenTree(objects, parts.untracked).entries : [];
    if (options.untrackedAnyway && plan.obstacles.length > 0)
      restoreUntracked(worktree, index, untracked);
    const unskipped = unskipChanged(objects, plan, ours);
    addFiles(new Inspector(worktree, index), plan, [...unskipped, ...untracked]);
    const after = applyCheckout(worktree, plan);
    if (!merged.isClean) return after;
    const settled = restaged
      ? unstagePaths(objects, after, restaged)
      : unstageAllButNew(objects, after, ours);
    return repairCacheTree(objects, settled);
  });
  if (restaged) updateRefs(repository, resetUpdates(repository));
  if (merged.isClean) return { ...merged, rerere: null };
  updateRef(repository, { name: 'AUTO_MERGE', to: merged.tree, noDeref: true });
  return { ...merged, rerere: runRerere(worktree) };
}

/** Applies it, and drops it unless that left conflicts. */
export function popStash(worktree: Worktree, entry: StashEntry, options?: ApplyOptions) {
  const merged = applyStash(worktree, entry.id, options);
  if (merged.isClean) dropStash(worktree.repository, entry);
  return merged;
}
