import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { PlaitError } from '../format/errors';
import { unlessAbsent } from './disk/files';
import { readPathLine, readText } from './disk/text-files';
import { environmentFlag, type Environment } from './environment';

/** A repository that was found, before its config has had a say. All paths are real paths. */
export interface Discovery {
  cwd: string;
  gitDir: string;
  commonDir: string;
  /** The working tree unless settings say otherwise; null when we came upon the Git folder itself. */
  impliedWorkTree: string | null;
  /** Named by GIT_DIR, rather than found by looking upwards. */
  isExplicit: boolean;
}

/** Resolves `path` against `base` as the system would, links and all; null when it is not there. */
export function realPathFrom(base: string, path: string): string | null {
  return unlessAbsent(() => realpathSync.native(isAbsolute(path) ? path : base + sep + path));
}

/** The way down from a folder to a path, with slashes; null when the path is not inside it. */
export function pathInside(folder: string, path: string): string | null {
  const parts = relative(folder, path).split(sep);
  return parts[0] === '..' || isAbsolute(parts[0] + (parts[0] && sep)) ? null : parts.join('/');
}

function statOf(path: string) {
  return unlessAbsent(() => statSync(path, { throwIfNoEntry: false }));
}

function hasHead(folder: string): boolean {
  const path = join(folder, 'HEAD');
  const stats = unlessAbsent(() => lstatSync(path, { throwIfNoEntry: false }));
  if (stats?.isSymbolicLink()) return readlinkSync(path).startsWith('refs/');
  return !!stats?.isFile() && /^(ref:[ \t]*refs\/|[0-9a-f]{40})/.test(readText(path) ?? '');
}

/** The folder that holds what all worktrees share; null when `gitDir` is no Git folder. */
export function commonDirOf(gitDir: string, env: Environment = {}, cwd = gitDir): string | null {
  if (!hasHead(gitDir)) return null;
  const commonDir = env.GIT_COMMON_DIR
    ? realPathFrom(cwd, env.GIT_COMMON_DIR)
    : realPathFrom(gitDir, readPathLine(join(gitDir, 'commondir')) ?? '.');
  if (commonDir === null) return null;
  const needed = [objectsFolderOf(commonDir, env, cwd), join(commonDir, 'refs')];
  return needed.every((folder) => statOf(folder)?.isDirectory()) ? commonDir : null;
}

export function objectsFolderOf(commonDir: string, env: Environment, cwd: string): string {
  return resolve(cwd, env.GIT_OBJECT_DIRECTORY || join(commonDir, 'objects'));
}

function notARepository(message: string, path: string): PlaitError {
  return new PlaitError('not-a-repository', message, { path });
}

/** Takes a Git folder, or a `.git` file that points to one. Null when `path` is neither. */
export function locateGitDir(path: string, env: Environment = {}, cwd = dirname(path)) {
  const stats = statOf(path);
  if (!stats) return null;
  const pointer = stats.isFile() ? /^gitdir: (.+)$/s.exec(readPathLine(path) ?? '')?.[1] : path;
  if (pointer === undefined) {
    throw notARepository(`${path} should hold one line, "gitdir: <folder>", but does not.`, path);
  }
  const gitDir = realPathFrom(dirname(path), pointer);
  const commonDir = gitDir && commonDirOf(gitDir, env, cwd);
  if (gitDir && commonDir) return { gitDir, commonDir };
  if (!stats.isFile()) return null;
  throw notARepository(
    `${path} points to ${pointer}, which is not a Git repository. If that has moved, correct the path in this file.`,
    path,
  );
}

function ceilingFolders(env: Environment): string[] {
  const listed = (env.GIT_CEILING_DIRECTORIES ?? '').split(delimiter);
  return listed.filter(isAbsolute).map((folder) => realPathFrom(folder, '.') ?? folder);
}

function searchUpwards(cwd: string, env: Environment): Discovery {
  const ceilings = ceilingFolders(env);
  const mayCrossDisks = environmentFlag(env, 'GIT_DISCOVERY_ACROSS_FILESYSTEM');
  const disk = statSync(cwd).dev;
  for (let folder = cwd; ; folder = dirname(folder)) {
    const dotGit = locateGitDir(join(folder, '.git'), env, cwd);
    if (dotGit) return { ...dotGit, cwd, impliedWorkTree: folder, isExplicit: false };
    const commonDir = commonDirOf(folder, env, cwd);
    if (commonDir)
      return { cwd, gitDir: folder, commonDir, impliedWorkTree: null, isExplicit: false };
    refuseDamagedHead(join(folder, '.git'));
    const parent = dirname(folder);
    if (parent === folder || ceilings.includes(parent)) break;
    if (!mayCrossDisks && statSync(parent).dev !== disk) break;
  }
  throw notARepository(
    `${cwd} is not a Git repository, nor inside one. Choose another folder, or create a repository here.`,
    cwd,
  );
}

/** Going on upwards would call a damaged repository absent, or quietly open an enclosing one. */
function refuseDamagedHead(gitDir: string): void {
  if (!['HEAD', 'objects', 'refs'].every((name) => statOf(join(gitDir, name)))) return;
  if (hasHead(gitDir)) return;
  throw new PlaitError(
    'corrupt-refs',
    `${join(gitDir, 'HEAD')} is damaged. Replace its contents with a line such as "ref: refs/heads/main".`,
  );
}

export function discoverRepository(start: string, env: Environment): Discovery {
  const cwd = unlessAbsent(() => realpathSync.native(start));
  if (cwd === null || !statSync(cwd).isDirectory()) {
    throw notARepository(`${start} ${cwd === null ? 'does not exist' : 'is not a folder'}.`, start);
  }
  if (env.GIT_DIR === undefined) return searchUpwards(cwd, env);
  const found = env.GIT_DIR === '' ? null : locateGitDir(resolve(cwd, env.GIT_DIR), env, cwd);
  if (found) return { ...found, cwd, impliedWorkTree: cwd, isExplicit: true };
  throw notARepository(`"${env.GIT_DIR}", named by GIT_DIR, is not a Git repository.`, env.GIT_DIR);
}
