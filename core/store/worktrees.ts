import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { toByteString, toDisplayText, trimBytes, type ByteString } from '../format/bytes';
import { realPathFrom } from './discovery';
import { listFolder } from './disk/files';
import { readPathLine, readText } from './disk/text-files';
import type { Head } from './refs/ref-store';
import { isBrokenRefError } from './refs/storage';
import type { Repository } from './repository';

export interface ListedWorktree {
  /** Its folder's name under `worktrees`; null for the main one. */
  id: string | null;
  /** Where its files are; for a bare repository, the repository. Empty when that is not recorded. */
  path: string;
  gitDir: string;
  /** The name by which this repository's refs reach its HEAD. */
  headName: ByteString;
  /** `id` is also null where its branch is broken. */
  head: Head;
  isBare: boolean;
  isCurrent: boolean;
  /** Null when it is not locked; empty when no reason was given. */
  lockReason: ByteString | null;
  /** Why `pruneWorktrees` would forget it, in Git's words; null when it would not. */
  pruneReason: string | null;
}

function headOf({ refs }: Repository, headName: ByteString): Head {
  let branch: ByteString | null = null;
  try {
    branch = refs.read(headName)?.target ?? null;
    const { name, value } = refs.follow(headName);
    return { branch: branch && name, id: value?.id ?? null };
  } catch (error) {
    if (!isBrokenRefError(error)) throw error;
    return { branch, id: null };
  }
}

function describe(repository: Repository, id: string | null, gitDir: string) {
  const isCurrent = gitDir === repository.gitDir;
  const prefix = id === null ? 'main-worktree/' : `worktrees/${toByteString(id)}/`;
  const headName = isCurrent ? 'HEAD' : `${prefix}HEAD`;
  return { id, gitDir, isCurrent, headName, head: headOf(repository, headName) };
}

function mainWorktree(repository: Repository): ListedWorktree {
  const { commonDir, config } = repository;
  const common = describe(repository, null, commonDir);
  const isBare = common.isCurrent ? repository.isBare : (config.getBoolean('core.bare') ?? false);
  const guessed = basename(commonDir) === '.git' ? dirname(commonDir) : commonDir;
  const path = (common.isCurrent && repository.workTree) || guessed;
  const head = isBare ? { branch: null, id: null } : common.head;
  return { ...common, path, head, isBare, lockReason: null, pruneReason: null };
}

function linkedWorktree(repository: Repository, id: string): ListedWorktree {
  const gitDir = join(repository.commonDir, 'worktrees', id);
  const pointer = readPathLine(join(gitDir, 'gitdir'));
  const dotGit = pointer ? resolve(gitDir, pointer) : null;
  const locked = readText(join(gitDir, 'locked'));
  let pruneReason = null;
  if (pointer === null) pruneReason = 'gitdir file does not exist';
  else if (dotGit === null) pruneReason = 'invalid gitdir file';
  else if (!existsSync(dotGit)) pruneReason = 'gitdir file points to non-existent location';
  return {
    ...describe(repository, id, gitDir),
    path: dotGit === null ? '' : dirname(dotGit),
    isBare: false,
    lockReason: locked && trimBytes(locked),
    pruneReason: locked === null ? pruneReason : null,
  };
}

/** The main worktree first, then the linked ones by path. */
export function listWorktrees(repository: Repository): ListedWorktree[] {
  const linked = listFolder(join(repository.commonDir, 'worktrees'))
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => linkedWorktree(repository, toDisplayText(name)))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  return [mainWorktree(repository), ...linked];
}

/** By path, or by as much of the end of its path as is unique. */
export function findWorktree(repository: Repository, pathOrSuffix: string): ListedWorktree | null {
  const worktrees = listWorktrees(repository);
  const bySuffix = worktrees.filter(({ path }) =>
    path.replaceAll('\\', '/').endsWith(`/${pathOrSuffix}`),
  );
  if (bySuffix.length === 1) return bySuffix[0];
  const wanted =
    realPathFrom(repository.cwd, pathOrSuffix) ?? resolve(repository.cwd, pathOrSuffix);
  return worktrees.find(({ path }) => path === wanted) ?? null;
}

/** A rebase or bisect detaches HEAD, but comes back to its branch at the end. */
function branchesAwaited(gitDir: string): ByteString[] {
  const lines = (name: string) => readText(join(gitDir, name))?.split('\n') ?? [];
  return [
    ...['rebase-merge/head-name', 'rebase-apply/head-name', 'rebase-merge/update-refs'].flatMap(
      lines,
    ),
    ...lines('BISECT_START').map((name) => `refs/heads/${name}`),
  ];
}

/** The worktrees that have a branch checked out, or are rebasing or bisecting it. */
export function worktreesUsingBranch(
  repository: Repository,
  branchRef: ByteString,
): ListedWorktree[] {
  return listWorktrees(repository).filter(
    ({ head, gitDir }) => head.branch === branchRef || branchesAwaited(gitDir).includes(branchRef),
  );
}

/** Those that some worktree is on, or will return to. */
export function branchesInUse(repository: Repository): ByteString[] {
  return listWorktrees(repository).flatMap(({ head, gitDir }) =>
    [head.branch, ...branchesAwaited(gitDir)].filter((name) => name !== null),
  );
}
