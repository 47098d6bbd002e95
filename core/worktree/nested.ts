import { join } from 'node:path';
import { toDisplayText, type ByteString } from '../format/bytes';
import { hasErrorCode } from '../format/errors';
import { locateGitDir } from '../store/discovery';
import type { Environment } from '../store/environment';
import { openRepository, type Repository } from '../store/repository';

/** Variables that speak of the outer repository. */
const outerVariables =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|GRAFT_FILE|SHALLOW_FILE)$/;

export function withoutOuterVariables(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !outerVariables.test(name)));
}

/** Whether a folder of the working tree is the checkout of another repository. */
export function isNestedRepository(outer: Repository, path: ByteString): boolean {
  try {
    const found = locateGitDir(join(outer.requireWorkTree(), toDisplayText(path), '.git'));
    return found !== null && found.gitDir !== outer.gitDir;
  } catch (error) {
    if (hasErrorCode(error, 'not-a-repository')) return false;
    throw error;
  }
}

/** Null when the folder holds no repository, as with a submodule that is not checked out. */
export function inNestedRepository<T>(
  outer: Repository,
  path: ByteString,
  work: (nested: Repository) => T,
  env?: Environment,
): T | null {
  if (!isNestedRepository(outer, path)) return null;
  const nested = openRepository(join(outer.requireWorkTree(), toDisplayText(path)), {
    env: { ...withoutOuterVariables(outer.env), ...env },
    configOverrides: outer.configOverrides,
  });
  try {
    return work(nested);
  } finally {
    nested.close();
  }
}
