import { toDisplayText } from '../../format/bytes';
import type { ConfigDocument } from '../../format/config/config-edit';
import { checkConfigKey } from '../../format/config/config-key';
import { PlaitError, toFailure } from '../../format/errors';
import { isRepositoryScope, type Config } from '../../store/config/config';
import { loadUserConfig } from '../../store/config/config-loader';
import {
  configPathToWrite,
  editConfigFile,
  userConfigPathToWrite,
  type WritableScope,
} from '../../store/config/config-writer';
import { sharingOf, type Sharing } from '../../store/disk/permissions';
import type { Environment } from '../../store/environment';
import { openRepository, type Repository } from '../../store/repository';
import type { ConfigChange, ConfigSetting } from '../contract/config';
import { maskLogins, maskSetting } from './secrets';

function describe(config: Config, fileOf: (scope: WritableScope) => string): ConfigSetting[] {
  return config.entries.map(({ key, value, scope, file }) => {
    const shown = { key: maskLogins(key), value: value && maskSetting(key, value) };
    const isWhole = shown.key === key && shown.value === value;
    return {
      ...shown,
      scope,
      file,
      isEditable: isWhole && scope !== 'command' && file === fileOf(scope),
    };
  });
}

export function listConfig(repository: Repository): ConfigSetting[] {
  return describe(repository.config, (scope) => configPathToWrite(repository, scope));
}

export function listUserConfig(env: Environment): ConfigSetting[] {
  const fileOf = (scope: WritableScope) =>
    userConfigPathToWrite(scope === 'system' ? scope : 'global', env);
  return describe(loadUserConfig(env), fileOf);
}

function apply(document: ConfigDocument, { key, from, to }: ConfigChange): void {
  if (from === undefined) return to === undefined ? undefined : document.add(key, to);
  const selection = { matches: (value: string | null) => value === from, all: true };
  if (to !== undefined) document.set(key, to, selection);
  else document.unset(key, selection);
}

/** Takes the change back if `load` then fails, as the settings could not be opened to repair it. */
function changeFile(
  path: string,
  change: ConfigChange,
  load: () => unknown,
  sharing?: Sharing | null,
): void {
  const { key, from, to } = change;
  checkConfigKey(key);
  editConfigFile(path, (document) => apply(document, change), sharing);
  try {
    load();
  } catch (error) {
    const back = { key, from: to, to: from === null ? 'true' : from };
    editConfigFile(path, (document) => apply(document, back), sharing);
    const message = `${toDisplayText(key)} was left as it was, as Git could not use that. ${toFailure(error).message}`;
    throw new PlaitError('bad-config', message);
  }
}

export function changeConfig(
  repository: Repository,
  change: ConfigChange & { scope: WritableScope },
): void {
  const { cwd, env, config } = repository;
  const sharing = isRepositoryScope(change.scope) ? sharingOf(config) : null;
  const load = () => openRepository(cwd, { env }).close();
  changeFile(configPathToWrite(repository, change.scope), change, load, sharing);
  repository.reloadConfig();
}

export function changeUserConfig(
  env: Environment,
  change: ConfigChange & { scope: 'system' | 'global' },
): void {
  changeFile(userConfigPathToWrite(change.scope, env), change, () => loadUserConfig(env));
}
