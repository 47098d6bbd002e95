import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { Index } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import { everyPath, type Pathspec } from '../../format/patterns/pathspec';
import { indexPathOf, readIndex, updateIndex, withIndexLock } from '../../store/index-file';
import { assertNoConflicts, indexFromTree, writeTree } from '../../store/index-tree';
import { Inspector } from '../../worktree/inspector';
import { entryFromFile, stagePaths } from '../../worktree/staging';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { assertAllMatched } from '../restore';

/**
 * What to commit in place of the index as it is. `include` first stages the tracked files among
 * its paths. `only` takes those files and nothing else, so with no paths it takes nothing.
 */
export type Selection = { include: Pathspec } | { only: Pathspec };

export const everyTrackedFile: Selection = { include: everyPath };

export interface Contents {
  /** The index for hooks to see and change. */
  indexFile: string;
  /** Stores that index, as it is by now, as a tree. */
  snapshot(): { id: ObjectId; index: Index };
  /** Brings the repository's index in line with the commit. */
  keep(): void;
}

/** HEAD's tree with the chosen files, and the real index with them. */
function takeOnly(worktree: Worktree, index: Index, pathspec: Pathspec) {
  const { objects } = worktree.repository;
  const tree = headTreeOf(worktree.repository);
  const base = tree ? indexFromTree(objects, tree, index) : Index.empty;
  const known = pathspec.isEmpty ? [] : [...index.matching(pathspec), ...base.matching(pathspec)];
  const paths = [...new Set(known.map(({ path }) => path))];
  assertAllMatched(pathspec.unmatched(paths));
  const inspector = new Inspector(worktree, index);
  const present = paths.filter(
    (path) => !index.entriesAt(path).some((it) => inspector.isSkipped(it)),
  );
  const entries = present.map((path) => {
    const staged = index.get(path);
    return staged?.assumeUnchanged ? staged : entryFromFile(inspector, path);
  });
  const folders = present.filter((path, at) => !entries[at] && inspector.disk.isFolder(path));
  if (folders.length > 0) {
    const message = `A folder has taken the place of ${describePaths(folders)}. Stage that change, and commit without naming paths.`;
    throw new PlaitError('bad-argument', message, { paths: folders });
  }
  const apply = (to: Index) =>
    to.remove(present.filter((_, at) => !entries[at])).add(entries.filter((it) => it !== null));
  return { proposed: apply(base), real: apply(index) };
}

function takeAlso(worktree: Worktree, index: Index, pathspec: Pathspec) {
  assertAllMatched(pathspec.unmatched(index.matching(pathspec).map(({ path }) => path)));
  return {
    proposed: stagePaths(worktree, index, pathspec, { trackedOnly: true }).index,
    real: null,
  };
}

/** Not locked, as hooks may stage files. */
function stagedContents({ repository }: Worktree): Contents {
  assertNoConflicts(readIndex(repository));
  const snapshot = () => {
    let id = '';
    const index = updateIndex(repository, (before) => {
      const written = writeTree(repository.objects, before);
      id = written.id;
      return before.details.cacheTree?.id === id ? before : written.index;
    });
    return { id, index };
  };
  return { indexFile: indexPathOf(repository), snapshot, keep() {} };
}

/**
 * A selection leaves the repository's index as it was until `keep`, so a refused commit stages
 * nothing. `isWatched` says that a program will look at `indexFile`.
 */
export function withContents<T>(
  worktree: Worktree,
  selection: Selection | undefined,
  isWatched: boolean,
  work: (contents: Contents) => T,
): T {
  if (!selection) return work(stagedContents(worktree));
  const { repository } = worktree;
  const indexFile = join(repository.gitDir, `next-index-${process.pid}.lock`);
  return withIndexLock(repository, (write) => {
    const index = readIndex(repository);
    const taken =
      'only' in selection
        ? takeOnly(worktree, index, selection.only)
        : takeAlso(worktree, index, selection.include);
    let { proposed } = taken;
    assertNoConflicts(proposed);
    const snapshot = () => {
      const tree = writeTree(
        repository.objects,
        isWatched ? readIndex(repository, indexFile) : proposed,
      );
      proposed = tree.index;
      return tree;
    };
    try {
      if (isWatched) withIndexLock(repository, (writeAside) => writeAside(proposed), indexFile);
      return work({ indexFile, snapshot, keep: () => write(taken.real ?? proposed) });
    } finally {
      rmSync(indexFile, { force: true });
    }
  });
}
