import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../format/bytes';
import { ConfigDocument } from '../../format/config/config-edit';
import { PlaitError } from '../../format/errors';
import { listFolder, unlessAbsent } from '../disk/files';
import { fileBehind, withLock } from '../disk/lock-file';
import { sharingOf, type Sharing } from '../disk/permissions';
import { readText } from '../disk/text-files';
import type { Environment } from '../environment';
import type { Repository } from '../repository';
import { isRepositoryScope, type ConfigScope } from './config';
import { globalConfigPaths, systemConfigPath } from './config-loader';

export type WritableScope = Exclude<ConfigScope, 'command'>;

const lockTimeoutMs = 1000;

export function userConfigPathToWrite(scope: 'system' | 'global', env: Environment): string {
  const paths = scope === 'system' ? [systemConfigPath(env)] : globalConfigPaths(env).reverse();
  const path = paths.find(existsSync) ?? paths[0];
  if (path) return path;
  throw new PlaitError('not-found', `There is no place for ${scope} settings. Set HOME.`);
}

export function configPathToWrite(repository: Repository, scope: WritableScope): string {
  const { config, env, gitDir, commonDir } = repository;
  if (scope === 'system' || scope === 'global') return userConfigPathToWrite(scope, env);
  if (scope === 'local') return join(commonDir, 'config');
  if (config.getBoolean('extensions.worktreeConfig')) return join(gitDir, 'config.worktree');
  if (listFolder(join(commonDir, 'worktrees')).length === 0) return join(commonDir, 'config');
  throw new PlaitError(
    'bad-config',
    'Worktrees here have no settings of their own. Set extensions.worktreeConfig to true first.',
  );
}

/** Applies all of `edit` under the file's lock, or none. The file keeps its permissions. */
export function editConfigFile<T>(
  path: string,
  edit: (document: ConfigDocument) => T,
  sharing?: Sharing | null,
): T {
  const file = fileBehind(path);
  const stats = unlessAbsent(() => statSync(file));
  if (stats && !stats.isFile()) {
    throw new PlaitError('bad-config', `${path} is not a file, so settings cannot be saved in it.`);
  }
  const mode = stats ? stats.mode & 0o7777 : undefined;
  return withLock(file, { sharing, mode, timeoutMs: lockTimeoutMs }, (lock) => {
    const original = readText(file) ?? '';
    const document = new ConfigDocument(original, path);
    const result = edit(document);
    if (document.text !== original) {
      lock.write(toBuffer(document.text));
      lock.commit();
    }
    return result;
  });
}

/** Edits one scope's file. `repository.config` shows the result at once. */
export function editConfig<T>(
  repository: Repository,
  scope: WritableScope,
  edit: (document: ConfigDocument) => T,
): T {
  const sharing = isRepositoryScope(scope) ? sharingOf(repository.config) : null;
  const result = editConfigFile(configPathToWrite(repository, scope), edit, sharing);
  repository.reloadConfig();
  return result;
}
