import { dirname, resolve } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { loadUserConfig } from '../../store/config/config-loader';
import { locateGitDir, realPathFrom } from '../../store/discovery';
import type { Environment } from '../../store/environment';
import { checkSafeToOpen } from '../../store/ownership';
import { Repository } from '../../store/repository';

export interface ServedOptions {
  env: Environment;
  /** The path must be the Git folder itself. */
  strict?: boolean;
  /** For a process that is the server. Without it, `-c` settings in `env` are taken for a client's. */
  configOverrides?: readonly ByteString[];
}

/** These describe the repository that the client is in. */
const placeVariables =
  /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|QUARANTINE_PATH|GRAFT_FILE|SHALLOW_FILE|PREFIX|REPLACE_REF_BASE|NO_REPLACE_OBJECTS)$/;
const settingVariables = /^GIT_CONFIG(_PARAMETERS|_COUNT)?$/;

/** The Git folder that a client means by a path, spelled as it was reached; null if there is none. */
export function servedGitFolder(path: string, strict = false): string | null {
  const endings = strict ? [''] : ['/.git', '', '.git/.git', '.git'];
  const candidates = endings.map((ending) => resolve(resolve(path) + ending));
  return candidates.find((candidate) => locateGitDir(candidate)) ?? null;
}

/** Never looks in the folders above, as opening a repository to work in it does. */
export function openServedRepository(path: string, options: ServedOptions): Repository {
  const { configOverrides } = options;
  const isDropped = (name: string) =>
    placeVariables.test(name) || (!configOverrides && settingVariables.test(name));
  const env = Object.fromEntries(Object.entries(options.env).filter(([name]) => !isDropped(name)));
  const folder = servedGitFolder(path, options.strict);
  const located = folder === null ? null : locateGitDir(folder);
  if (folder === null || !located) {
    throw new PlaitError('not-a-repository', `${path} is not a Git repository. Check the path.`, {
      path,
    });
  }
  if (env.GIT_NAMESPACE) {
    const message = 'Plait cannot serve a namespace. Unset GIT_NAMESPACE to serve every ref.';
    throw new PlaitError('unsupported-option', message);
  }
  const impliedWorkTree = /[\\/]\.git$/.test(folder) ? realPathFrom(dirname(folder), '.') : null;
  const found = {
    ...located,
    cwd: impliedWorkTree ?? located.gitDir,
    impliedWorkTree,
    isExplicit: false,
  };
  // The client named it, so it is no bare repository that was stumbled upon.
  const named = [...(configOverrides ?? []), 'safe.bareRepository=all'];
  checkSafeToOpen(found, () => loadUserConfig(env, named), env);
  return new Repository(found, found.cwd, env, configOverrides ?? []);
}
