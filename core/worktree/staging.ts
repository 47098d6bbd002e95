import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { indexEntry, isSameVersion, type IndexEntry } from '../format/index-file/index-entry';
import type { Index, IndexEdits } from '../format/index-file/index-state';
import { assertSafePath, describePaths, leadingFolders } from '../format/path';
import { everyPath, type Pathspec, type PathspecItem } from '../format/patterns/pathspec';
import { Mode } from '../format/tree';
import { assertChangedTreesSound } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { DiskView } from './disk-view';
import { IgnoreRules } from './ignore';
import { Inspector } from './inspector';
import { SparseCheckout } from './sparse';
import { diffTreeToIndex } from './staged-changes';
import { TrackedNames } from './tracked-names';
import { findUntracked } from './untracked';
import type { Worktree } from './worktree';

interface EntryOptions {
  /** Records only that the path is to be added. */
  intentToAdd?: boolean;
  /** Converts the file afresh, though it looks unchanged. */
  renormalize?: boolean;
  /** Works the id out, but stores no blob. */
  dryRun?: boolean;
}

export interface StageOptions extends EntryOptions {
  /** Leaves untracked files alone, as `add -u` does. */
  trackedOnly?: boolean;
  /** Leaves the entries of deleted files alone. */
  keepDeleted?: boolean;
  /** Takes ignored files too. */
  force?: boolean;
  /** Takes paths outside a sparse checkout too. */
  sparse?: boolean;
}

export interface StageResult {
  index: Index;
  added: ByteString[];
  removed: ByteString[];
  /** Named, but left out for being ignored. */
  ignored: ByteString[];
  /** Left out for being outside the sparse checkout. */
  outsideSparse: ByteString[];
  /** What named nothing at all. */
  unmatched: PathspecItem[];
}

function submoduleEntry(inspector: Inspector, path: ByteString, old?: IndexEntry) {
  const id = inspector.submoduleHead(path) ?? (old?.mode === Mode.submodule ? old.id : null);
  return id === null ? null : indexEntry(path, { mode: Mode.submodule, id });
}

/** Stores the working file at a path and gives its entry; null when there is no file there. */
export function entryFromFile(inspector: Inspector, path: ByteString, options: EntryOptions = {}) {
  const { repository, index, disk } = inspector;
  const old = index.ours(path) ?? index.entriesAt(path).at(0);
  const stats = disk.stat(path);
  const mode = inspector.modeOf(path, stats, old);
  if (!stats || mode === Mode.absent) return null;
  assertSafePath(path, mode);
  if (mode === Mode.submodule) return submoduleEntry(inspector, path, old);
  if (options.intentToAdd) {
    return {
      ...indexEntry(path, { mode, id: repository.objects.write('blob', Buffer.alloc(0)) }),
      intentToAdd: true,
    };
  }
  const stat = inspector.statDataAt(path);
  const id = options.dryRun
    ? inspector.hash(path, stats, mode)
    : repository.objects.write(
        'blob',
        inspector.read(path, stats, mode, { isStoring: true, renormalize: options.renormalize }),
      );
  return { ...indexEntry(path, { mode, id }), stat };
}

function looksUnchanged(inspector: Inspector, entry: IndexEntry): boolean {
  const stats = entry.stage === 0 && inspector.disk.stat(entry.path);
  return !!stats && inspector.looksUnchanged(entry, stats);
}

/** Refuses a path that lies beyond a symlink or inside a submodule. */
export function assertReachable(disk: DiskView, index: Index, path: ByteString): void {
  const blocker = disk.blockerOf(path);
  const isTracked = index.has(path) || index.hasFolder(path);
  const link = !isTracked && blocker !== null && disk.stat(blocker)?.isSymbolicLink();
  const submodule = leadingFolders(path).find((at) => index.get(at)?.mode === Mode.submodule);
  if (!link && submodule === undefined) return;
  const place = link ? 'beyond a symlink' : `in the submodule ${describePaths([submodule ?? ''])}`;
  throw new PlaitError(
    'bad-pathspec',
    `${describePaths([path])} is ${place}, not in this repository.`,
  );
}

function newFiles(inspector: Inspector, pathspec: Pathspec, force = false): ByteString[] {
  const { repository, index } = inspector;
  const rules = force ? new IgnoreRules(repository, index, { standard: false }) : undefined;
  return findUntracked(inspector, { pathspec, rules }).untracked.map((it) => it.replace(/\/$/, ''));
}

/** The outermost ignored part of each untracked path that the pathspec names outright. */
function namedButIgnored(inspector: Inspector, items: PathspecItem[]): ByteString[] {
  const { disk, ignoreRules } = inspector;
  const paths = items
    .filter(({ path }) => path !== '' && disk.stat(path))
    .flatMap(
      ({ path }) =>
        leadingFolders(`${path}/`).find((at) => ignoreRules.isIgnored(at, disk.isFolder(at))) ?? [],
    );
  return [...new Set(paths)].sort();
}

/** Makes the index match the working tree at the chosen paths, as `git add` does. Writes no index. */
export function stagePaths(
  worktree: Worktree,
  index: Index,
  pathspec: Pathspec,
  options: StageOptions = {},
): StageResult {
  const inspector = new Inspector(worktree, index);
  for (const { path, isExclusion } of pathspec.items) {
    if (!isExclusion) assertReachable(inspector.disk, index, path);
  }
  const isTrackedOnly = options.trackedOnly || options.renormalize;
  const tracked = index.matching(pathspec);
  const untracked = isTrackedOnly ? [] : newFiles(inspector, pathspec, options.force);
  const mayHaveChanged = (entry: IndexEntry, at: number) =>
    tracked[at - 1]?.path !== entry.path &&
    !entry.assumeUnchanged &&
    !inspector.isSkipped(entry) &&
    (options.renormalize || !looksUnchanged(inspector, entry));
  const changed = tracked.filter(mayHaveChanged).map(({ path }) => path);
  const unseen = pathspec.unmatched([...tracked.map(({ path }) => path), ...untracked]);
  return {
    ...stageFiles(inspector, [...changed, ...untracked], options),
    ignored: options.force || isTrackedOnly ? [] : namedButIgnored(inspector, unseen),
    unmatched: unseen.filter(
      ({ path }) => path !== '' && (isTrackedOnly || !inspector.disk.stat(path)),
    ),
  };
}

function stageFiles(inspector: Inspector, paths: ByteString[], options: StageOptions) {
  const { index, repository, disk } = inspector;
  const sparse = options.sparse ? null : SparseCheckout.of(repository);
  const names = new TrackedNames(index, inspector.ignoreCase);
  const [added, removed, outsideSparse]: ByteString[][] = [[], [], []];
  const entries: IndexEntry[] = [];
  for (const path of paths) {
    inspector.worktree.options.throwIfCancelled?.();
    const old = index.entriesAt(path).at(0);
    if (!old?.stage && sparse?.includes(path) === false) {
      outsideSparse.push(path);
      continue;
    }
    if (old && options.intentToAdd && disk.stat(path)?.isDirectory() === false) continue;
    const entry = entryFromFile(inspector, path, options);
    if (!entry && !old) throw noCommitThere(path);
    if (!entry && !options.keepDeleted) removed.push(path);
    if (!entry) continue;
    entries.push({ ...entry, path: names.spell(path) });
    if (!old || old.stage || old.intentToAdd || !isSameVersion(old, entry)) added.push(path);
  }
  return { index: index.remove(removed).add(entries), added, removed, outsideSparse };
}

function noCommitThere(path: ByteString): PlaitError {
  return new PlaitError(
    'not-found',
    `${describePaths([path])} is gone, or is a repository with no commit yet. Commit there first, or leave it out.`,
    { paths: [path] },
  );
}

/**
 * Makes the index match a tree at the chosen paths, as `git reset` does. Files are not touched.
 * Pass `sparse`, so that a path it brings back outside the patterns does not look deleted.
 */
export function unstagePaths(
  objects: ObjectDatabase,
  index: Index,
  tree: ObjectId | null,
  pathspec: Pathspec = everyPath,
  sparse: SparseCheckout | null = null,
): Index {
  assertChangedTreesSound(objects, index.details.cacheTree?.id ?? null, tree);
  const versions = diffTreeToIndex(objects, tree, index, pathspec).map(({ before }) => before);
  const intended = index.matching(pathspec).filter((entry) => entry.intentToAdd);
  const entries = versions
    .filter(({ mode }) => mode !== Mode.absent)
    .map((file) => ({
      ...indexEntry(file.path, file),
      skipWorktree: index.get(file.path)?.skipWorktree ?? sparse?.includes(file.path) === false,
    }));
  return index
    .remove(
      [...versions.filter(({ mode }) => mode === Mode.absent), ...intended].map(({ path }) => path),
    )
    .add(entries);
}

/** Records the stat data of files that are unchanged, so that the next look need not read them. */
export function refreshIndex(worktree: Worktree, index: Index, pathspec = everyPath): Index {
  const inspector = new Inspector(worktree, index);
  const edits: IndexEdits = new Map();
  for (const entry of index.matching(pathspec)) {
    const { path } = entry;
    if (entry.stage !== 0 || entry.mode === Mode.submodule || entry.assumeUnchanged) continue;
    if (inspector.isSkipped(entry) || looksUnchanged(inspector, entry)) continue;
    if (!worktree.programs.isTrusted && inspector.converter.runsFilter(path)) continue;
    const current = inspector.refreshed(entry);
    if (current && current !== entry) edits.set(path, [current]);
  }
  return index.edit(edits);
}
