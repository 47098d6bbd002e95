import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { toBuffer, toByteString, toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError, systemErrorCode } from '../format/errors';
import { editConfig, editConfigFile } from './config/config-writer';
import { unlessAbsent } from './disk/files';
import { replaceFile } from './disk/lock-file';
import { applySharing, makeFolders, sharingOf } from './disk/permissions';
import { createHead } from './refs/create-head';
import { updateRef, type RefState } from './refs/ref-transaction';
import type { Repository } from './repository';
import { listWorktrees, type ListedWorktree } from './worktrees';

function writeLine(repository: Repository, path: string, line: ByteString): void {
  replaceFile(path, toBuffer(line && `${line}\n`), { sharing: sharingOf(repository.config) });
}

export function checkFreeForWorktree(repository: Repository, path: string): void {
  const stats = unlessAbsent(() => statSync(path));
  if (stats && (!stats.isDirectory() || readdirSync(path).length > 0)) {
    throw new PlaitError('already-exists', `${path} already exists. Choose a new or empty folder.`);
  }
  if (listWorktrees(repository).some((worktree) => worktree.path === path)) {
    const message = `${path} is still recorded as a worktree, though its files are gone. Prune or remove it first.`;
    throw new PlaitError('already-exists', message);
  }
}

/** The id becomes part of ref names, so it must be fit for one. */
function claimAdminFolder({ commonDir, config }: Repository, path: string): string {
  const unfit = /[\x00-\x20\x7f~^:?*[\\]|^\.|\.$|@\{|^@$/g;
  const stem = basename(path)
    .replace(/\.\.+/g, '.')
    .replace(/(\.lock)+$/, '')
    .replace(unfit, '-');
  makeFolders(join(commonDir, 'worktrees'), sharingOf(config));
  for (let attempt = 0; ; attempt++) {
    const gitDir = join(commonDir, 'worktrees', `${stem || '-'}${attempt || ''}`);
    try {
      mkdirSync(gitDir);
      applySharing(gitDir, sharingOf(config));
      return gitDir;
    } catch (error) {
      if (systemErrorCode(error) !== 'EEXIST') throw error;
    }
  }
}

function link(repository: Repository, gitDir: string, workTree: string): void {
  const isRelative = repository.config.getBoolean('worktree.useRelativePaths');
  const way = (from: string, to: string) =>
    toByteString((isRelative ? relative(from, to) : to).split(sep).join('/'));
  if (isRelative) {
    editConfig(repository, 'local', (document) => {
      document.set('core.repositoryformatversion', '1');
      document.set('extensions.relativeWorktrees', 'true');
    });
  }
  writeLine(repository, join(gitDir, 'commondir'), '../..');
  writeLine(repository, join(gitDir, 'gitdir'), way(gitDir, join(workTree, '.git')));
  writeLine(repository, join(workTree, '.git'), `gitdir: ${way(workTree, gitDir)}`);
}

/** A new worktree starts as sparse as this one, and with its other settings. */
function inheritSettings(repository: Repository, gitDir: string): void {
  const { config } = repository;
  const copy = (name: string, switchKey: string) => {
    const source = join(repository.gitDir, name);
    if (!config.getBoolean(switchKey) || !existsSync(source)) return false;
    makeFolders(dirname(join(gitDir, name)), sharingOf(config));
    copyFileSync(source, join(gitDir, name));
    return true;
  };
  copy('info/sparse-checkout', 'core.sparseCheckout');
  if (!copy('config.worktree', 'extensions.worktreeConfig')) return;
  editConfigFile(join(gitDir, 'config.worktree'), (document) => {
    for (const key of ['core.bare', 'core.worktree']) document.unset(key, { all: true });
  });
}

/**
 * Records a linked worktree and gives it a folder that holds only `.git`. Checking out its files,
 * and making sure that its branch is not in use, are the caller's.
 */
export function createWorktree(
  repository: Repository,
  folder: string,
  head: NonNullable<RefState>,
): ListedWorktree {
  const wanted = resolve(repository.cwd, folder);
  checkFreeForWorktree(repository, wanted);
  const gitDir = claimAdminFolder(repository, wanted);
  let madeFolder: string | undefined;
  try {
    // Until the links stand, a prune elsewhere would take it for abandoned.
    writeLine(repository, join(gitDir, 'locked'), 'initializing');
    madeFolder = mkdirSync(wanted, { recursive: true });
    createHead(gitDir, { target: 'refs/heads/.invalid' }, repository);
    inheritSettings(repository, gitDir);
    const headName = `worktrees/${toByteString(basename(gitDir))}/HEAD`;
    updateRef(repository, { name: headName, to: head, noDeref: true });
    link(repository, gitDir, realpathSync.native(wanted));
    rmSync(join(gitDir, 'locked'));
  } catch (error) {
    for (const made of [gitDir, madeFolder])
      if (made) rmSync(made, { recursive: true, force: true });
    throw error;
  }
  return listWorktrees(repository).find((worktree) => worktree.gitDir === gitDir)!;
}

export function requireLinked({ id, path }: ListedWorktree): void {
  if (id !== null) return;
  throw new PlaitError('bad-argument', `${path} is the main worktree. Choose a linked one.`);
}

function lockedError({ path, lockReason }: ListedWorktree, wayOut: string): PlaitError {
  const reason = lockReason ? ` (${toDisplayText(lockReason)})` : '';
  return new PlaitError('in-use', `The worktree ${path} is locked${reason}. ${wayOut}`);
}

export function requireUnlocked(worktree: ListedWorktree): void {
  if (worktree.lockReason !== null) throw lockedError(worktree, 'Unlock it first.');
}

/** Keeps it from being pruned or removed, as for one on a disk that is not always there. */
export function lockWorktree(
  repository: Repository,
  worktree: ListedWorktree,
  reason: ByteString = '',
) {
  requireLinked(worktree);
  if (worktree.lockReason !== null) throw lockedError(worktree, 'Unlock it to change the reason.');
  writeLine(repository, join(worktree.gitDir, 'locked'), reason);
}

export function unlockWorktree(worktree: ListedWorktree): void {
  requireLinked(worktree);
  if (worktree.lockReason === null) {
    throw new PlaitError('nothing-to-do', `The worktree ${worktree.path} is not locked.`);
  }
  rmSync(join(worktree.gitDir, 'locked'), { force: true });
}

/** Deletes what the repository keeps for a worktree: its HEAD, index and logs. Its files are the caller's. */
export function forgetWorktree(worktree: ListedWorktree, { evenIfLocked = false } = {}): void {
  requireLinked(worktree);
  if (!evenIfLocked) requireUnlocked(worktree);
  rmSync(worktree.gitDir, { recursive: true, force: true });
  const parent = dirname(worktree.gitDir);
  if (readdirSync(parent).length === 0) rmdirSync(parent);
}

/** Forgets unlocked worktrees whose folders are gone and that were last used by `unusedSince`, in seconds. */
export function pruneWorktrees(
  repository: Repository,
  { unusedSince = Infinity, dryRun = false } = {},
) {
  const lastUse = ({ gitDir }: ListedWorktree) =>
    (unlessAbsent(() => statSync(join(gitDir, 'index')))?.mtimeMs ?? 0) / 1000;
  const stale = listWorktrees(repository).filter(
    (worktree) => worktree.pruneReason !== null && lastUse(worktree) <= unusedSince,
  );
  if (!dryRun) for (const worktree of stale) forgetWorktree(worktree);
  return stale;
}
