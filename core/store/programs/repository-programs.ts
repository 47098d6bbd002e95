import { accessSync, constants, statSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { toDisplayText } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { isRepositoryScope, type Config, type ConfigEntry } from '../config/config';
import { listFolder } from '../disk/files';
import type { Repository } from '../repository';

/** Something that a repository would run, as display text for the question of trust. */
interface NamedProgram {
  kind: 'hook' | 'config' | 'connection';
  /** The hook's name, or the config key. */
  name: string;
  /** The hook's file, the command, or the setting's value. */
  command: string;
}

/** Keys that name a program to Git, or to a tool such as git-lfs that reads Git's config. */
const programKeys = [
  /^core\.(editor|pager|askpass|sshcommand|gitproxy|alternaterefscommand)$/,
  /^(sequence\.editor|diff\.external|interactive\.difffilter|gpg\.ssh\.defaultkeycommand)$/,
  /^filter\..*\.(clean|smudge|process)$/,
  /^diff\..*\.(command|textconv)$/,
  /^merge\..*\.driver$/,
  /^(mergetool|difftool)\..*\.(cmd|path)$/,
  /^gpg\.(.*\.)?program$/,
  /^credential\.(.*\.)?helper$/,
  /^remote\..*\.(uploadpack|receivepack|vcs)$/,
  /^sendemail\.(.*\.)?(sendmailcmd|tocmd|cccmd|headercmd)$/,
  /^imap\.tunnel$/,
  /^(trailer|hook|tar)\..*\.(cmd|command)$/,
  /^lfs\.(extension|customtransfer)\..*\.(clean|smudge|path)$/,
];

function namesProgram({ key, value }: ConfigEntry): boolean {
  if (!value) return false;
  if (key === 'core.fsmonitor') return parseConfigBoolean(value) === null;
  if (/^sendemail\.(.*\.)?smtpserver$/.test(key)) return isAbsolute(value);
  if (/^submodule\..*\.update$/.test(key)) return value.startsWith('!');
  return programKeys.some((pattern) => pattern.test(key));
}

function ownSettings(
  config: Config,
  kind: NamedProgram['kind'],
  isWanted: (entry: ConfigEntry) => boolean,
): NamedProgram[] {
  return config.entries
    .filter((entry) => isRepositoryScope(entry.scope) && isWanted(entry))
    .map(({ key, value }) => ({
      kind,
      name: toDisplayText(key),
      command: toDisplayText(value ?? ''),
    }));
}

export const programsInOwnConfig = ({ config }: Repository) =>
  ownSettings(config, 'config', namesProgram);

const divertingKey = /^(http\.(.*\.)?(proxy|ssl)\w*|remote\..*\.proxy)$/s;

/** A repository's own proxy and TLS settings, which could lead a password to someone else. */
export const divertingSettings = (config: Config) =>
  ownSettings(config, 'connection', ({ key }) => divertingKey.test(key));

/** The hooks are the user's only if their own config names the folder by its full path. */
export function hooksFolderOf({ config, commonDir, gitDir, workTree }: Repository) {
  const entry = config.entry('core.hooksPath');
  const path = config.getPath('core.hooksPath') ?? join(commonDir, 'hooks');
  const isUsers = entry !== undefined && !isRepositoryScope(entry.scope) && isAbsolute(path);
  return { folder: resolve(workTree ?? gitDir, path || '/'), isRepositorys: !isUsers };
}

export function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** All that the repository itself would have run or diverted. With nothing listed there is nothing to ask. */
export function listRepositoryPrograms(repository: Repository): NamedProgram[] {
  const { folder, isRepositorys } = hooksFolderOf(repository);
  const hooks = (isRepositorys ? listFolder(folder) : [])
    // No hook has a dot in its name, which leaves out the samples.
    .filter(({ name }) => /^[a-z0-9-]+$/i.test(name) && isExecutableFile(join(folder, name)))
    .map(({ name }): NamedProgram => ({ kind: 'hook', name, command: join(folder, name) }));
  return [...hooks, ...programsInOwnConfig(repository), ...divertingSettings(repository.config)];
}
