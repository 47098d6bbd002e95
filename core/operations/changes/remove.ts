import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { IndexEntry } from '../../format/index-file/index-entry';
import { describePaths, leadingFolders } from '../../format/path';
import type { Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { updateIndex } from '../../store/index-file';
import { Inspector } from '../../worktree/inspector';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { assertAllMatched } from '../restore';

interface RemoveOptions {
  /** Only stops tracking the files. */
  keepFiles?: boolean;
  /** Even if that loses changes. */
  force?: boolean;
  /** A folder may be named. */
  recursive?: boolean;
  ignoreUnmatched?: boolean;
  dryRun?: boolean;
}

function assertWellNamed(pathspec: Pathspec, paths: ByteString[], options: RemoveOptions): void {
  if (!options.ignoreUnmatched) assertAllMatched(pathspec.unmatched(paths));
  if (options.recursive) return;
  const folders = new Set(paths.flatMap((path) => ['', ...leadingFolders(path)]));
  const folder = pathspec.items.find((item) => !item.isExclusion && folders.has(item.path));
  if (!folder) return;
  const message = `${describePaths([folder.original])} is a folder. Pass -r to remove all of it.`;
  throw new PlaitError('bad-argument', message);
}

function assertNothingLost(
  inspector: Inspector,
  pathspec: Pathspec,
  entries: IndexEntry[],
  keepFiles = false,
) {
  const { repository, index, disk } = inspector;
  const changes = diffTreeToIndex(repository.objects, headTreeOf(repository), index, pathspec);
  const staged = new Set(changes.map(({ after }) => after.path));
  const paths = entries
    .filter((entry) => {
      const stats = disk.stat(entry.path);
      if (entry.stage !== 0 || !stats || (stats.isDirectory() && entry.mode !== Mode.submodule))
        return false;
      const isStaged = staged.has(entry.path);
      if (keepFiles) return isStaged && !inspector.matches(entry, stats);
      return isStaged || !inspector.matches(entry, stats);
    })
    .map(({ path }) => path);
  if (paths.length === 0) return;
  const message = `Changes in ${describePaths(paths)} would be lost. Commit them, or force the removal.`;
  throw new PlaitError('would-overwrite', message, { paths });
}

export function assertNoSubmodule(entries: readonly IndexEntry[], verb: string): void {
  const paths = entries.filter(({ mode }) => mode === Mode.submodule).map(({ path }) => path);
  if (paths.length === 0) return;
  const message = `${describePaths(paths)} is a submodule, which Plait cannot ${verb}. Use git for it.`;
  throw new PlaitError('bad-argument', message, { paths });
}

/** Removes tracked files from the index and the working tree, as `git rm` does. Gives their paths. */
export function removeFiles(worktree: Worktree, pathspec: Pathspec, options: RemoveOptions = {}) {
  if (pathspec.isEmpty) throw new PlaitError('bad-argument', 'Name the files to remove.');
  let paths: ByteString[] = [];
  updateIndex(worktree.repository, (index) => {
    const inspector = new Inspector(worktree, index);
    const entries = index.matching(pathspec).filter((entry) => !inspector.isSkipped(entry));
    paths = [...new Set(entries.map(({ path }) => path))];
    assertWellNamed(pathspec, paths, options);
    if (!options.keepFiles) assertNoSubmodule(entries, 'remove');
    if (!options.force) assertNothingLost(inspector, pathspec, entries, options.keepFiles);
    if (options.dryRun) return index;
    if (!options.keepFiles) worktree.files.apply({ removals: paths });
    return index.remove(paths);
  });
  return paths;
}
