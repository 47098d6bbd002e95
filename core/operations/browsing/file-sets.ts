import { diffTrees } from '../../diff/tree-diff';
import { compareBytes, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { everyPath, type Pathspec } from '../../format/patterns/pathspec';
import { Mode } from '../../format/tree';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { DiskView } from '../../worktree/disk-view';
import { Inspector } from '../../worktree/inspector';
import { findUntracked } from '../../worktree/untracked';
import type { Worktree } from '../../worktree/worktree';
import { fileOnDisk } from './working-file';

/** The files of a tree, the index or the working tree, in Git's order, to be listed or searched. */

export interface ListedFile {
  path: ByteString;
  mode: number;
  /** Null for a working file that is gone, or is no longer a regular file. */
  read(): Buffer | null;
}

export function filesOfTree(
  { objects }: Repository,
  tree: ObjectId,
  options: { pathspec?: Pathspec; throwIfCancelled?: () => void } = {},
): ListedFile[] {
  return diffTrees(objects, null, tree, options).map(({ after: { path, mode, id } }) => ({
    path,
    mode,
    read: () => objects.readBlob(id),
  }));
}

export function stagedFiles(repository: Repository, pathspec = everyPath): ListedFile[] {
  return readIndex(repository)
    .matching(pathspec)
    .filter(({ stage, intentToAdd }) => stage === 0 && !intentToAdd)
    .map(({ path, mode, id }) => ({ path, mode, read: () => repository.objects.readBlob(id) }));
}

interface WorkingFileOptions {
  pathspec?: Pathspec;
  untracked?: 'not-ignored' | 'all';
}

/** Files outside a sparse checkout are left out. */
export function workingFiles(
  worktree: Worktree,
  { pathspec = everyPath, untracked }: WorkingFileOptions = {},
): ListedFile[] {
  const index = readIndex(worktree.repository);
  const modes = new Map<ByteString, number>();
  for (const { path, mode, skipWorktree } of index.matching(pathspec)) {
    if (!skipWorktree) modes.set(path, mode);
  }
  if (untracked) {
    const ignored = untracked === 'all' ? 'traditional' : 'no';
    const found = findUntracked(new Inspector(worktree, index), { pathspec, ignored });
    for (const path of [...found.untracked, ...found.ignored]) {
      if (!path.endsWith('/')) modes.set(path, Mode.file);
    }
  }
  const disk = new DiskView(worktree.root);
  const read = (path: ByteString) => {
    const file = fileOnDisk(disk, path);
    return file && file.mode !== Mode.symlink ? file.read() : null;
  };
  return [...modes]
    .sort(([a], [b]) => compareBytes(a, b))
    .map(([path, mode]) => ({ path, mode, read: () => read(path) }));
}
