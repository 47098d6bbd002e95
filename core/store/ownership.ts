import { lstatSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { toDisplayText } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { expandHome, type Config } from './config/config';
import { pathInside, realPathFrom, type Discovery } from './discovery';
import type { Environment } from './environment';

/** Node cannot read a Windows file's owner, so there every folder passes. */
function isOwnedByUser(path: string, env: Environment): boolean {
  const user = process.geteuid?.();
  const owner = lstatSync(path).uid;
  return user === undefined || owner === user || (user === 0 && String(owner) === env.SUDO_UID);
}

function isDeclaredSafe(folder: string, cwd: string, config: Config, env: Environment): boolean {
  const listed = config.getAll('safe.directory');
  return listed.slice(listed.lastIndexOf('') + 1).some((value) => {
    if (value === '*') return true;
    const path = expandHome(toDisplayText(value), env);
    if (path === null || !(isAbsolute(path) || path === '.')) return false;
    if (!path.endsWith('/*')) return realPathFrom(cwd, path) === folder;
    const parent = realPathFrom(cwd, path.slice(0, -1));
    return parent !== null && !!pathInside(parent, folder);
  });
}

/** The Git folder of an ordinary checkout, or of one of its worktrees or submodules. */
function belongsToCheckout(gitDir: string): boolean {
  const isWorktree = basename(dirname(gitDir)) === 'worktrees';
  const owner = isWorktree ? dirname(dirname(gitDir)) : gitDir;
  return basename(owner) === '.git' || /[\\/]\.git[\\/]modules[\\/]/.test(gitDir);
}

/**
 * Applies `safe.directory` and `safe.bareRepository`, before the repository's own config is read.
 * `userConfig` must hold nothing from the repository.
 */
export function checkSafeToOpen(found: Discovery, userConfig: () => Config, env: Environment) {
  if (found.isExplicit) return;
  const { gitDir, impliedWorkTree: workTree } = found;
  const isStrayBare = workTree === null && !belongsToCheckout(gitDir);
  if (isStrayBare && userConfig().get('safe.bareRepository') === 'explicit') {
    throw new PlaitError(
      'bare-repository',
      `${gitDir} is a bare repository, and safe.bareRepository is "explicit". Name it with GIT_DIR, or change that setting.`,
    );
  }
  const paths = workTree === null ? [gitDir] : [workTree, join(workTree, '.git'), gitDir];
  if (paths.every((path) => isOwnedByUser(path, env))) return;
  const folder = workTree ?? gitDir;
  if (isDeclaredSafe(folder, found.cwd, userConfig(), env)) return;
  throw new PlaitError(
    'unsafe-owner',
    `The repository ${folder} belongs to another user. If you trust it, add that path to safe.directory in your global Git config.`,
    { path: folder },
  );
}
