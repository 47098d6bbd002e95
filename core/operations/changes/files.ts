import { readFileSync } from 'node:fs';
import { exists } from '../../diff/change';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import { assertSafePath, describePaths } from '../../format/path';
import { literalPathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { updateIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { applyCheckout } from '../../worktree/checkout';
import { planRestore } from '../../worktree/checkout-plans';
import { Inspector } from '../../worktree/inspector';
import { SparseCheckout } from '../../worktree/sparse';
import { stagePaths, unstagePaths } from '../../worktree/staging';
import { workingVersion } from '../../worktree/working-diff';
import type { Worktree } from '../../worktree/worktree';

/** Files by their exact paths. */
interface ChosenFiles {
  paths: readonly ByteString[];
  /** The blob ids of working files as the user saw them; null for one that was absent. */
  shown?: readonly { path: ByteString; id: ObjectId | null }[];
}

export function changedSinceShown(paths: ByteString[]): PlaitError {
  const message = `${describePaths(paths)} changed after it was shown, so nothing was done. Look at it again.`;
  return new PlaitError('changed-meanwhile', message, { paths });
}

function assertAsShown(inspector: Inspector, { paths, shown = [] }: ChosenFiles): void {
  for (const path of paths) assertSafePath(path);
  const changed = shown.filter(({ path, id }) => {
    const version = workingVersion(inspector, path);
    return (exists(version) ? version.id : null) !== id;
  });
  if (changed.length > 0) throw changedSinceShown(changed.map(({ path }) => path));
}

function assertNoMarkersLeft({ index, disk }: Inspector, paths: readonly ByteString[]): void {
  const marked = paths.filter((path) => {
    if (!index.entriesAt(path).at(0)?.stage || !disk.stat(path)?.isFile()) return false;
    return /^<{7,} |^>{7,} /m.test(readFileSync(disk.locate(path), 'latin1'));
  });
  if (marked.length === 0) return;
  const message = `There are still conflict markers in ${describePaths(marked)}.`;
  throw new PlaitError('unmerged-paths', message, { paths: marked });
}

function stageExactly(worktree: Worktree, index: Index, paths: ByteString[], trackedOnly: boolean) {
  if (paths.length === 0) return index;
  const result = stagePaths(worktree, index, literalPathspec(paths), { trackedOnly });
  if (result.outsideSparse.length === 0) return result.index;
  const message = `${describePaths(result.outsideSparse)} is outside the sparse checkout. Widen it first.`;
  throw new PlaitError('bad-pathspec', message, { paths: result.outsideSparse });
}

/** Staging a conflicted file marks it resolved, which is refused while it has markers. */
export function stageFiles(worktree: Worktree, files: ChosenFiles, evenWithMarkers = false): void {
  updateIndex(worktree.repository, (index) => {
    const inspector = new Inspector(worktree, index);
    assertAsShown(inspector, files);
    if (!evenWithMarkers) assertNoMarkersLeft(inspector, files.paths);
    // Apart, so that staging a deleted file does not take in a folder now in its place.
    const tracked = files.paths.filter((path) => index.has(path));
    const untracked = files.paths.filter((path) => !index.has(path));
    return stageExactly(worktree, stageExactly(worktree, index, tracked, true), untracked, false);
  });
}

/** Gives these paths in the index their versions in `tree`. */
export function unstageFiles(repository: Repository, paths: ByteString[], tree: ObjectId | null) {
  if (paths.length === 0) return;
  const pathspec = literalPathspec(paths);
  const sparse = SparseCheckout.of(repository);
  updateIndex(repository, (index) =>
    unstagePaths(repository.objects, index, tree, pathspec, sparse),
  );
}

/** Puts tracked files back as they are staged, and deletes new ones. */
export function discardFiles(worktree: Worktree, files: ChosenFiles): void {
  updateIndex(worktree.repository, (index) => {
    const inspector = new Inspector(worktree, index);
    assertAsShown(inspector, files);
    const isNew = (path: ByteString) => !index.has(path) || !!index.get(path)?.intentToAdd;
    const nested = files.paths.filter((path) =>
      isNew(path) ? inspector.disk.isFolder(path) : index.get(path)?.mode === Mode.submodule,
    );
    if (nested.length > 0) {
      const message = `${describePaths(nested)} is a repository of its own. Open it to discard its changes.`;
      throw new PlaitError('bad-argument', message, { paths: nested });
    }
    const [fresh, tracked] = [
      files.paths.filter(isNew),
      files.paths.filter((path) => !isNew(path)),
    ];
    const plan =
      tracked.length > 0 && planRestore(worktree, index, { pathspec: literalPathspec(tracked) });
    const restored = plan ? applyCheckout(worktree, plan) : index;
    worktree.files.apply({ removals: fresh });
    return restored.remove(fresh.filter((path) => index.has(path)));
  });
}
