import { exists, type FileVersion } from '../diff/change';
import { diffTrees } from '../diff/tree-diff';
import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { advanceCacheTree } from '../format/index-file/cache-tree';
import {
  conflictEntries,
  indexEntry,
  isSameVersion,
  type ConflictStages,
  type IndexEntry,
  type StoredFile,
} from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import type { Pathspec } from '../format/patterns/pathspec';
import { Mode } from '../format/tree';
import { assertChangedTreesSound, checkTree, flattenTree } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import { CheckoutPlanner, type CheckoutPlan, type Target } from './checkout-planner';
import { switchVerdict } from './checkout-rules';
import { Inspector } from './inspector';
import { SparseCheckout } from './sparse';
import { diffTreeToIndex } from './staged-changes';
import type { Worktree } from './worktree';

export interface SwitchRequest {
  /** The tree that the index and the files are based on; null before the first commit. */
  from: ObjectId | null;
  to: ObjectId | null;
  /** For a merge: these paths get stages, and `to` has the files to leave for the user. */
  conflicts?: ReadonlyMap<ByteString, ConflictStages>;
  /** Where the trees are read from, for a result that is only predicted. */
  objects?: ObjectDatabase;
}

export interface RestoreRequest {
  pathspec: Pathspec;
  /** A tree to take the files from, in place of the index. */
  source?: ObjectId;
  /** With a source: stage its versions as well. */
  updatesIndex?: boolean;
  /** With a source: keep tracked files that it lacks, as `git checkout` does. */
  overlay?: boolean;
  /** From the index: take this side of conflicts, or pass over them. They are obstacles otherwise. */
  conflicts?: 'ours' | 'theirs' | 'skip';
}

const orNull = (file: FileVersion) => (exists(file) ? file : null);

/** Makes targets that respect a sparse checkout. */
class Targets {
  readonly byPath = new Map<ByteString, Target>();
  private readonly sparse: SparseCheckout | null;

  constructor(private readonly inspector: Inspector) {
    this.sparse = SparseCheckout.of(inspector.repository);
  }

  set(path: ByteString, entries: readonly IndexEntry[], file: Target['file']): void {
    this.byPath.set(path, { path, entries, file });
  }

  /** The path is to have this version, or none, both staged and on disk. */
  take(path: ByteString, version: StoredFile | null): void {
    const old = this.inspector.index.get(path);
    const isAway = this.sparse !== null && (!old || this.inspector.isSkipped(old));
    if (!version) return this.set(path, [], isAway && old ? 'untouched' : null);
    const entry = indexEntry(path, version);
    if (this.isLeftOut(entry)) {
      this.set(path, [{ ...entry, skipWorktree: true }], isAway ? 'untouched' : null);
    } else {
      const skipWorktree = !this.sparse && old?.skipWorktree;
      this.set(path, [skipWorktree ? { ...entry, skipWorktree } : entry], version);
    }
  }

  /** False if the file is not as staged. Otherwise it stays, and stale stat data is renewed. */
  keepIfIntact(entry: IndexEntry): boolean {
    const current = this.inspector.refreshed(entry);
    if (current && current !== entry) this.set(entry.path, [current], 'untouched');
    return current !== null;
  }

  /** Brings in and clears away the other files as the patterns now say, where that loses nothing. */
  applySparsity(): void {
    if (!this.sparse) return;
    const { inspector } = this;
    for (const entry of inspector.index.entries) {
      const { path } = entry;
      const target = this.byPath.get(path);
      const isOnlyRefreshed = target?.file === 'untouched' && target.entries[0]?.stat.isFresh;
      if (entry.stage !== 0 || (target && !isOnlyRefreshed)) continue;
      const isLeftOut = this.isLeftOut(entry);
      if (isLeftOut ? inspector.isSkipped(entry) : !entry.skipWorktree) continue;
      const stats = inspector.disk.stat(path);
      const isBlocked = stats ? !isLeftOut || !inspector.matches(entry, stats) : false;
      if (isBlocked) this.set(path, [{ ...entry, skipWorktree: false }], 'untouched');
      else this.set(path, [{ ...entry, skipWorktree: isLeftOut }], isLeftOut ? null : entry);
    }
  }

  private isLeftOut({ path, mode }: IndexEntry): boolean {
    return this.sparse?.includes(path, mode === Mode.submodule) === false;
  }
}

function finish(planner: CheckoutPlanner, targets: Targets): CheckoutPlan {
  return planner.plan([...targets.byPath.values()]);
}

function forgettingResolutions(plan: CheckoutPlan): CheckoutPlan {
  if (plan.index.details.resolveUndo.size === 0) return plan;
  return { ...plan, index: plan.index.withDetails({ resolveUndo: new Map() }) };
}

/** From one tree to another, or to the result of a merge, carrying local changes along. */
export function planSwitch(worktree: Worktree, index: Index, request: SwitchRequest): CheckoutPlan {
  const { objects = worktree.repository.objects } = request;
  const { to, conflicts = new Map<ByteString, ConflictStages>() } = request;
  // With no index at all, as after a clone, there are no staged deletions to carry.
  const from = index.details.version === null && index.entries.length === 0 ? null : request.from;
  const inspector = new Inspector(worktree, index);
  const planner = new CheckoutPlanner(inspector, false);
  const targets = new Targets(inspector);
  for (const path of index.conflicts().keys()) planner.refuse(path, 'conflicted');
  const folders = new Map<ByteString, ObjectId | null>([['', to]]);
  const known = index.details.cacheTree;
  let willEqualTree =
    conflicts.size === 0 && known?.id === from && known.entryCount === index.entries.length;
  const onNewTree = (data: Buffer, id: ObjectId, folder: ByteString) => {
    if (!checkTree(data, id, folder)) willEqualTree = false;
  };
  for (const { before, after } of diffTrees(objects, from, to, { onNewTree, showTrees: true })) {
    if (before.mode === Mode.tree || after.mode === Mode.tree) {
      folders.set(after.path, orNull(after)?.id ?? null);
      continue;
    }
    if (conflicts.has(after.path)) continue;
    const verdict = switchVerdict(index.entriesAt(after.path), orNull(before), orNull(after));
    if (verdict === 'take') targets.take(after.path, orNull(after));
    if (verdict === 'refuse') planner.refuse(after.path, 'staged');
  }
  for (const [path, stages] of conflicts) {
    const [before, after] = [from, to].map((tree) => {
      const entry = tree === null ? null : objects.entryAt(tree, path);
      return entry?.mode === Mode.tree ? null : entry;
    });
    if (!isSameVersion(index.get(path), before)) planner.refuse(path, 'staged');
    // A file that the merge does not change stays deleted, if the user has deleted it.
    const isDeleted = !inspector.disk.stat(path) && !index.get(path)?.skipWorktree;
    const isUntouched = isSameVersion(before, after) && (isDeleted || !after);
    targets.set(path, conflictEntries(path, stages), isUntouched ? 'untouched' : after);
  }
  targets.applySparsity();
  const plan = forgettingResolutions(finish(planner, targets));
  if (!willEqualTree || !known || from === null || to === null) return plan;
  const countUnder = (folder: ByteString) => {
    const [start, end] = plan.index.rangeUnder(folder);
    return end - start;
  };
  const cacheTree = advanceCacheTree(known, folders, countUnder);
  return { ...plan, index: plan.index.withDetails({ cacheTree }) };
}

/** Makes the index and all tracked files equal a tree, whatever that overwrites unless it is spared. */
export function planReset(
  worktree: Worktree,
  index: Index,
  tree: ObjectId | null,
  { sparesUntracked = false } = {},
): CheckoutPlan {
  const { objects } = worktree.repository;
  const inspector = new Inspector(worktree, index);
  const targets = new Targets(inspector);
  assertChangedTreesSound(objects, index.details.cacheTree?.id ?? null, tree);
  for (const { before } of diffTreeToIndex(objects, tree, index)) {
    targets.take(before.path, orNull(before));
  }
  for (const entry of index.entries) {
    if (targets.byPath.has(entry.path) || inspector.isSkipped(entry)) continue;
    if (entry.intentToAdd) targets.take(entry.path, null);
    else if (!targets.keepIfIntact(entry)) targets.take(entry.path, entry);
  }
  targets.applySparsity();
  const planner = new CheckoutPlanner(inspector, true, sparesUntracked);
  return forgettingResolutions(finish(planner, targets));
}

/** Overwrites chosen files from the index or a tree. `unmatched` is what selected no file. */
export function planRestore(worktree: Worktree, index: Index, request: RestoreRequest) {
  const { pathspec, source, updatesIndex, overlay } = request;
  const inspector = new Inspector(worktree, index);
  const planner = new CheckoutPlanner(inspector, true);
  const targets = new Targets(inspector);
  const tracked = index.matching(pathspec).filter((entry) => !inspector.isSkipped(entry));
  const wanted = new Map<ByteString, StoredFile | null>();
  if (source === undefined) {
    for (const { path, stage, intentToAdd } of tracked) {
      const side = request.conflicts === 'ours' ? 2 : 3;
      if (stage !== 0 && !request.conflicts) planner.refuse(path, 'conflicted');
      else if (intentToAdd || (stage !== 0 && request.conflicts === 'skip')) continue;
      else wanted.set(path, index.get(path, stage && side) ?? null);
    }
  } else {
    if (!overlay) for (const { path } of tracked) wanted.set(path, null);
    for (const file of flattenTree(worktree.repository.objects, source, '', pathspec).entries) {
      const old = index.get(file.path);
      if (!old || !inspector.isSkipped(old)) wanted.set(file.path, file);
    }
  }
  for (const [path, version] of wanted) {
    const old = index.get(path);
    if (old && isSameVersion(old, version) && targets.keepIfIntact(old)) continue;
    const isStaged = source !== undefined && updatesIndex;
    const staged = version ? [indexEntry(path, version)] : [];
    targets.set(path, isStaged ? staged : index.entriesAt(path), version);
  }
  const known = source === undefined ? tracked.map(({ path }) => path) : wanted.keys();
  return { ...finish(planner, targets), unmatched: pathspec.unmatched(known) };
}
