import type { ByteString } from '../../format/bytes';
import { isSafePath } from '../../format/path';
import { everyPath, type Pathspec } from '../../format/patterns/pathspec';
import { readIndex } from '../../store/index-file';
import { DiskView } from '../../worktree/disk-view';
import { filesUnder } from '../../worktree/files';
import { IgnoreRules } from '../../worktree/ignore';
import { Inspector } from '../../worktree/inspector';
import { isNestedRepository } from '../../worktree/nested';
import { findUntracked } from '../../worktree/untracked';
import type { Worktree } from '../../worktree/worktree';

export interface CleanOptions {
  pathspec?: Pathspec;
  /** Also what is in folders where nothing is tracked. */
  folders?: boolean;
  /** Ignored files are kept by default. */
  ignored?: 'too' | 'only';
  /** Further rules, which hold even with `ignored: 'too'`. */
  patterns?: readonly ByteString[];
}

/** What a clean would delete, sorted. A folder that goes whole ends in a slash. Repositories stay. */
export function planClean(worktree: Worktree, options: CleanOptions): ByteString[] {
  const { repository } = worktree;
  const { pathspec = everyPath, ignored, patterns } = options;
  const inspector = new Inspector(worktree, readIndex(repository));
  const rules = new IgnoreRules(repository, inspector.index, {
    standard: ignored !== 'too',
    patterns,
  });
  const goes = (path: ByteString, isFolder: boolean) =>
    isSafePath(path) && (ignored === 'only' || !rules.isIgnored(path, isFolder));
  const clear = (folder: ByteString): ByteString[] => {
    worktree.options.throwIfCancelled?.();
    if (isNestedRepository(repository, folder)) return [];
    // Like Git, this leaves the user's shell its folder.
    let isWhole = repository.prefix !== `${folder}/`;
    const inside = inspector.disk.list(folder).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      const isFolder = entry.isDirectory();
      const found = !goes(path, isFolder)
        ? []
        : isFolder
          ? clear(path)
          : pathspec.matches(path)
            ? [path]
            : [];
      isWhole &&= found[0] === (isFolder ? `${path}/` : path);
      return found;
    });
    return isWhole ? [`${folder}/`] : inside;
  };
  const found = findUntracked(inspector, {
    pathspec,
    rules,
    collapseFolders: true,
    emptyFolders: true,
    ignored: ignored === 'only' ? 'traditional' : 'no',
  });
  const isWanted = (folder: ByteString) => options.folders || folder === repository.prefix;
  const paths = (ignored === 'only' ? found.ignored : found.untracked)
    .filter((path) => isSafePath(path.replace(/\/$/, '')))
    .flatMap((path) =>
      !path.endsWith('/') ? path : isWanted(path) ? clear(path.slice(0, -1)) : [],
    );
  return [...new Set(paths)].filter((path) => options.folders || !path.endsWith('/')).sort();
}

/** Deletes untracked files, as `git clean` does, and gives what went. */
export function cleanFiles(worktree: Worktree, options: CleanOptions): ByteString[] {
  const planned = planClean(worktree, options);
  const disk = new DiskView(worktree.root);
  const removals = planned.flatMap((path) =>
    path.endsWith('/') ? [...filesUnder(disk, path.slice(0, -1)), path.slice(0, -1)] : path,
  );
  worktree.files.apply({ removals, keepEmptyFolders: true });
  return planned;
}
