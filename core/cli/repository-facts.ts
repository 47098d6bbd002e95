import { posix, relative, sep } from 'node:path';
import { toDisplayText, type ByteString } from '../format/bytes';
import { inOrder } from '../format/options';
import { pathInside } from '../store/discovery';
import { indexPathOf } from '../store/index-file';
import type { Repository } from '../store/repository';

export const factOptions = {
  gitDir: inOrder('--git-dir', 'where the repository is'),
  absoluteGitDir: inOrder('--absolute-git-dir', 'the same, as a full path'),
  commonDir: inOrder('--git-common-dir', 'the part of it that worktrees share'),
  gitPath: inOrder('--git-path <path>', 'where one of its files is'),
  topLevel: inOrder('--show-toplevel', 'the top of the working tree'),
  prefix: inOrder('--show-prefix', 'the way down from there to here'),
  wayUp: inOrder('--show-cdup', 'the way back up'),
  isInsideWorkTree: inOrder('--is-inside-work-tree', 'true or false'),
  isInsideGitDir: inOrder('--is-inside-git-dir', 'true or false'),
  isBare: inOrder('--is-bare-repository', 'true or false'),
  isShallow: inOrder('--is-shallow-repository', 'true or false'),
  objectFormat: inOrder('--show-object-format', 'sha1 or sha256'),
  refFormat: inOrder('--show-ref-format', 'files or reftable'),
};

export type Fact = keyof typeof factOptions;

export type PathFormat = 'absolute' | 'relative';

/** From gitrepository-layout(5): what a linked worktree takes from the common folder. */
const sharedPaths =
  /^(?!(logs\/)?refs\/(bisect|worktree|rewritten)(\/|$)|logs\/HEAD$|info\/sparse-checkout$)(branches|common|config|gc\.pid|hooks|info|logs|lost-found|objects|packed-refs|refs|remotes|rr-cache|shallow|svn|worktrees)(\/|\.lock$|$)/;

function isInWorkTree({ workTree, cwd }: Repository): boolean {
  return workTree !== null && pathInside(workTree, cwd) !== null;
}

/** Git spells the usual places relative to here, and any other in full. */
function spell(repository: Repository, path: string, format?: PathFormat): string {
  const { cwd, gitDir, workTree, env } = repository;
  const isUsualPlace =
    gitDir === cwd || (workTree !== null && relative(workTree, gitDir) === '.git');
  const isRelative = format
    ? format === 'relative'
    : isUsualPlace && !env.GIT_DIR && pathInside(gitDir, path) !== null;
  return (isRelative ? relative(cwd, path) || '.' : path).replaceAll(sep, '/');
}

function locateGitPath(repository: Repository, path: string): string {
  const { config, gitDir, commonDir, objectsFolder, workTree } = repository;
  const [first, ...rest] = path.split('/');
  const hooks = config.getPath('core.hooksPath');
  if (path === 'index') return indexPathOf(repository);
  if (first === 'objects') return posix.join(objectsFolder, ...rest);
  if (first === 'hooks' && hooks) return posix.resolve(workTree ?? gitDir, hooks, ...rest);
  return `${sharedPaths.test(path) ? commonDir : gitDir}/${path}`;
}

/** The answer to one of `factOptions`, as display text; null where Git prints nothing. */
export function factOf(
  repository: Repository,
  fact: Fact,
  value: ByteString = '',
  format?: PathFormat,
): string | null {
  const { cwd, gitDir, commonDir, workTree, prefix, env } = repository;
  const ownFolder = () =>
    (!format && env.GIT_DIR) ||
    spell(repository, gitDir, format ?? (prefix ? 'absolute' : undefined));
  const answers: Record<Fact, () => string | boolean | null> = {
    gitDir: ownFolder,
    absoluteGitDir: () => spell(repository, gitDir, 'absolute'),
    commonDir: () =>
      env.GIT_DIR && commonDir === gitDir ? ownFolder() : spell(repository, commonDir, format),
    gitPath: () => spell(repository, locateGitPath(repository, toDisplayText(value)), format),
    topLevel: () => {
      const path = spell(repository, repository.requireWorkTree(), format ?? 'absolute');
      return /(^|\/)\.\.?$/.test(path) ? `${path}/` : path;
    },
    prefix: () => toDisplayText(prefix),
    wayUp: () => (isInWorkTree(repository) ? prefix.replace(/[^/]+/g, '..') : workTree),
    isInsideWorkTree: () => isInWorkTree(repository),
    isInsideGitDir: () => pathInside(gitDir, cwd) !== null,
    isBare: () => repository.isBare,
    isShallow: () => repository.shallow.size > 0,
    objectFormat: () => repository.hash.name,
    refFormat: () => repository.refFormat,
  };
  return answers[fact]()?.toString() ?? null;
}
