import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { toByteString } from '../../core/format/bytes';
import { toFailure, type Failure } from '../../core/format/errors';
import type { OpenedRepository } from '../../core/service/contract/app';
import { isFolder, unlessAbsent } from '../../core/store/disk/files';
import type { Environment } from '../../core/store/environment';
import { expandRefName } from '../../core/store/refs/ref-names';
import { openRepository, type Repository } from '../../core/store/repository';
import { readBlameArguments, type BlameArguments } from '../launcher/blame-arguments';
import { argumentsFromTop } from '../launcher/gitk-arguments';
import { environmentFor, type Launch } from '../launcher/launch';
import { isMergeToolRun } from '../launcher/merge-tool-arguments';
import type { RepositoryFolders } from '../watch/repository-watcher';
import { noSuchFolder } from './folders';
import { MergeToolRun } from './merge-tool';

export interface LocatedRepository extends OpenedRepository, RepositoryFolders {
  env: Environment;
}

/** What a window is to show: a repository, or else the welcome screen and perhaps the reason. */
export interface Destination {
  repository: LocatedRepository | null;
  failure: Failure | null;
  /** In place of both. */
  mergeTool?: MergeToolRun;
}

export const welcome: Destination = { repository: null, failure: null };

/** Finds the repository that holds `folder`. `args` are gitk's, as typed in that folder. */
export function locateRepository(
  folder: string,
  args: string[] = [],
  env = environmentFor({}),
): LocatedRepository {
  if (!isFolder(folder)) throw noSuchFolder(folder);
  // Whoever picks a checkout's `.git` means the checkout.
  const start = basename(folder) === '.git' ? dirname(folder) : folder;
  return withRepository(start, env, (repository) => {
    const { gitDir, commonDir, workTree } = repository;
    const path = workTree ?? gitDir;
    const name = basename(basename(path) === '.git' ? dirname(path) : path);
    const fromTop = argumentsFromTop(args, start, workTree, (word) => isRef(repository, word));
    return { path, name: name || path, args: fromTop, gitDir, commonDir, workTree, env };
  });
}

/** Works out what `plait [folder] [revisions] [-- paths]` asks for. */
export function destinationOf({ cwd, args, variables }: Launch): Destination {
  if (isMergeToolRun(args))
    return { ...welcome, mergeTool: new MergeToolRun({ cwd, args, variables }) };
  const env = environmentFor(variables);
  try {
    const blame = readBlameArguments(args, cwd, (word) => isRevision(word, cwd, env));
    if (blame) return { repository: locateBlamed(blame, env), failure: null };
    const repository = namesFolder(args[0], cwd, env)
      ? locateRepository(resolve(cwd, args[0]), args.slice(1), env)
      : locateRepository(cwd, args, env);
    return { repository, failure: null };
  } catch (error) {
    const failure = toFailure(error);
    const isPlainStart = args.length === 0 && failure.code === 'not-a-repository';
    return isPlainStart ? welcome : { repository: null, failure };
  }
}

function locateBlamed(
  { revision, folder, path }: BlameArguments,
  env: Environment,
): LocatedRepository {
  const prefix = withRepository(folder, env, (repository) => repository.prefix);
  const blame = { revision, path: prefix + toByteString(path) };
  return { ...locateRepository(folder, [], env), blame };
}

function isRevision(word: string, cwd: string, env: Environment): boolean {
  try {
    return withRepository(
      cwd,
      env,
      ({ refs }) => expandRefName(refs, toByteString(word)).length > 0,
    );
  } catch {
    return false;
  }
}

/** Inside a repository, a word is a revision unless it is a folder and no branch or tag. */
function namesFolder(word: string | undefined, cwd: string, env: Environment): boolean {
  if (word === undefined || word.startsWith('-')) return false;
  const path = resolve(cwd, word);
  try {
    return withRepository(cwd, env, (repository) => {
      if (isRef(repository, word)) return false;
      const looksLikePath = word === path || /^\.\.?[/\\]/.test(word);
      return unlessAbsent(() => statSync(path))?.isDirectory() ?? looksLikePath;
    });
  } catch {
    // With no repository here, the word can only be a folder.
    return true;
  }
}

function isRef(repository: Repository, word: string): boolean {
  if (/^[./]|\/$|\.\./.test(word)) return false;
  const names = ['heads', 'tags', 'remotes'].map((kind) => `refs/${kind}/${toByteString(word)}`);
  return word === 'HEAD' || names.some((name) => repository.refs.resolve(name) !== null);
}

function withRepository<T>(
  folder: string,
  env: Environment,
  use: (repository: Repository) => T,
): T {
  const repository = openRepository(folder, { env });
  try {
    return use(repository);
  } finally {
    repository.close();
  }
}
