import type { Dirent } from 'node:fs';
import { asciiLowerCase, type ByteString } from '../format/bytes';
import { systemErrorCode } from '../format/errors';
import { baseName, describePaths, leadingFolders } from '../format/path';
import { everyPath, type Pathspec } from '../format/patterns/pathspec';
import type { IgnoreRules } from './ignore';
import type { Inspector } from './inspector';
import { isNestedRepository } from './nested';
import { TrackedNames } from './tracked-names';

export interface UntrackedOptions {
  pathspec?: Pathspec;
  /** Gives a folder in which nothing is tracked as one path. */
  collapseFolders?: boolean;
  /** With `collapseFolders`, also gives folders that hold nothing to list. */
  emptyFolders?: boolean;
  /** `matching` gives what a rule names; `traditional` treats folders as untracked ones are. */
  ignored?: 'no' | 'traditional' | 'matching';
  /** In place of the standard rules. */
  rules?: IgnoreRules;
}

/** Sorted. Folders, nested repositories among them, end in a slash. */
export interface UntrackedPaths {
  untracked: ByteString[];
  ignored: ByteString[];
}

type FileKind = Pick<Dirent, 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

export function findUntracked(
  inspector: Inspector,
  options: UntrackedOptions = {},
): UntrackedPaths {
  const found: UntrackedPaths = { untracked: [], ignored: [] };
  const walk = new UntrackedWalk(inspector, options);
  for (const root of (options.pathspec ?? everyPath).roots()) walk.start(root, found);
  return { untracked: found.untracked.sort(), ignored: found.ignored.sort() };
}

class UntrackedWalk {
  private readonly pathspec: Pathspec;
  private readonly rules: IgnoreRules;
  private readonly tracked: TrackedNames;
  private readonly listsIgnored: boolean;

  constructor(
    private readonly inspector: Inspector,
    private readonly options: UntrackedOptions,
  ) {
    this.pathspec = options.pathspec ?? everyPath;
    this.rules = options.rules ?? inspector.ignoreRules;
    this.tracked = new TrackedNames(inspector.index, inspector.ignoreCase);
    this.listsIgnored = (options.ignored ?? 'no') !== 'no';
  }

  /** Goes straight to `root`, without listing the folders above it. */
  start(root: ByteString, found: UntrackedPaths): void {
    if (root === '') return this.list('', found, false);
    const stats = this.inspector.disk.stat(root);
    if (!stats) return;
    for (const folder of leadingFolders(root)) {
      const kind = this.tracked.kindOf(folder);
      if (kind === 'folder') continue;
      if (kind === 'submodule' || this.isGitFolder(folder) || this.isNested(folder)) return;
    }
    this.visit(root, stats, found, false);
  }

  /** With `stopsAtFirst` it only matters whether anything is found. */
  private list(folder: ByteString, found: UntrackedPaths, stopsAtFirst: boolean): void {
    this.inspector.worktree.options.throwIfCancelled?.();
    const trackedFiles = this.tracked.filesIn(folder);
    for (const entry of this.entriesOf(folder)) {
      if (trackedFiles.has(entry.name) && !entry.isDirectory()) continue;
      this.visit(
        folder === '' ? entry.name : `${folder}/${entry.name}`,
        entry,
        found,
        stopsAtFirst,
      );
      if (stopsAtFirst && found.untracked.length + found.ignored.length > 0) return;
    }
  }

  private entriesOf(folder: ByteString): Dirent[] {
    try {
      return this.inspector.disk.list(folder);
    } catch (error) {
      if (systemErrorCode(error) !== 'EACCES' && systemErrorCode(error) !== 'EPERM') throw error;
      const message = `Permission to look in ${describePaths([folder])} was denied.`;
      this.inspector.worktree.options.onWarning?.(message);
      return [];
    }
  }

  private visit(path: ByteString, file: FileKind, found: UntrackedPaths, stopsAtFirst: boolean) {
    if (this.isGitFolder(path)) return;
    const kind = this.tracked.kindOf(path);
    if (file.isDirectory()) {
      const isWanted = this.pathspec.mayMatchInside(path) || this.pathspec.matches(path, true);
      if (kind === 'submodule' || !isWanted) return;
      if (kind === 'folder') this.list(path, found, stopsAtFirst);
      else this.visitUntrackedFolder(path, kind === 'file', found, stopsAtFirst);
    } else if (file.isFile() || file.isSymbolicLink()) {
      if ((kind !== undefined && kind !== 'folder') || !this.pathspec.matches(path)) return;
      if (!this.rules.isIgnored(path, false)) found.untracked.push(path);
      else if (this.listsIgnored) found.ignored.push(path);
    }
  }

  /** Git never lists a folder whose own name the index has as a file; that shows as deleted. */
  private visitUntrackedFolder(
    path: ByteString,
    replacesFile: boolean,
    found: UntrackedPaths,
    stopsAtFirst: boolean,
  ): void {
    const { collapseFolders, emptyFolders, ignored } = this.options;
    const isIgnored = this.rules.isIgnored(path, true);
    if (isIgnored && !this.listsIgnored) return;
    const isSelected = this.pathspec.matches(path, true) || this.pathspec.matches(`${path}/`);
    const add = (list: ByteString[]) => void (replacesFile || list.push(`${path}/`));
    const ownList = isIgnored ? found.ignored : found.untracked;
    if (isIgnored && ignored === 'matching') return add(ownList);
    if (this.isNested(path)) return isSelected ? add(ownList) : undefined;
    if (!collapseFolders || !isSelected) return this.list(path, found, stopsAtFirst);
    const inside: UntrackedPaths = { untracked: [], ignored: [] };
    this.list(path, inside, isIgnored || !this.listsIgnored);
    if (inside.untracked.length === 0 && inside.ignored.length > 0 && ignored === 'traditional') {
      return add(found.ignored);
    }
    if (inside.untracked.length > 0 || emptyFolders) add(ownList);
    for (const ignoredPath of inside.ignored) found.ignored.push(ignoredPath);
  }

  private isNested(path: ByteString): boolean {
    return isNestedRepository(this.inspector.repository, path);
  }

  private isGitFolder(path: ByteString): boolean {
    const name = baseName(path);
    return (this.inspector.ignoreCase ? asciiLowerCase(name) : name) === '.git';
  }
}
