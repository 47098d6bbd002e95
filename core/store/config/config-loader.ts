import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { parseConfig } from '../../format/config/config';
import { splitConfigKey } from '../../format/config/config-key';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { wildmatch } from '../../format/patterns/wildmatch';
import { fileStamp } from '../disk/file-stamp';
import { unlessAbsent } from '../disk/files';
import { readText } from '../disk/text-files';
import { environmentFlag, homeFolder, xdgConfigFile, type Environment } from '../environment';
import {
  badConfigValue,
  Config,
  expandHome,
  pathOf,
  type ConfigEntry,
  type ConfigScope,
} from './config';
import { commandEntries } from './config-overrides';

export interface ConfigFile {
  scope: ConfigScope;
  path: string;
}

/** What `includeIf` conditions ask about. Outside a repository there is none. */
export interface IncludeContext {
  /** The real path, then the path as the user reached it. */
  gitDirs: string[];
  currentBranch: () => ByteString | null;
}

interface ConfigSources {
  env: Environment;
  files: ConfigFile[];
  /** The `command` scope. */
  entries?: ConfigEntry[];
  context?: IncludeContext;
  skipIncludes?: boolean;
}

const maxIncludeDepth = 10;
const remoteUrlCondition = 'hasconfig:remote.*.url:';
const isRemoteUrl = ({ key }: ConfigEntry) => /^remote\..+\.url$/s.test(key);
const withSlashes = (path: string) => toByteString(path.split(sep).join('/'));
const coveringFolders = (pattern: ByteString) => (pattern.endsWith('/') ? `${pattern}**` : pattern);

/** One reading of every source, which can tell afterwards whether reading again would differ. */
export class LoadedConfig {
  readonly config: Config;
  private readonly stamps = new Map<string, string>();
  private branchSeen?: ByteString | null;
  private remoteUrls?: ByteString[];
  private isCollectingUrls = false;

  constructor(readonly sources: ConfigSources) {
    this.config = new Config(this.readAll(), sources.env);
  }

  isStale(): boolean {
    const { branchSeen, sources } = this;
    if (branchSeen !== undefined && branchSeen !== sources.context?.currentBranch()) return true;
    return [...this.stamps].some(([path, stamp]) => fileStamp(path) !== stamp);
  }

  private readAll(): ConfigEntry[] {
    const { files, entries = [] } = this.sources;
    return [...files.flatMap((file) => this.readFile(file, 0)), ...this.withIncludes(entries, 0)];
  }

  private readFile({ scope, path }: ConfigFile, depth: number): ConfigEntry[] {
    let text;
    try {
      const stamp = fileStamp(path);
      this.stamps.set(path, stamp);
      text = readText(path) ?? '';
    } catch (error) {
      // After `su`, HOME can name a folder that this user may not enter.
      if (systemErrorCode(error) === 'EACCES' && scope === 'global' && depth === 0) return [];
      throw error;
    }
    const variables = parseConfig(text, path);
    const entries = variables.map(({ key, value }) => ({ key, value, scope, file: path }));
    return this.withIncludes(entries, depth);
  }

  private withIncludes(entries: ConfigEntry[], depth: number): ConfigEntry[] {
    if (this.sources.skipIncludes) return entries;
    return entries.flatMap((entry) =>
      this.isActiveInclude(entry) ? [entry, ...this.include(entry, depth + 1)] : entry,
    );
  }

  private include(entry: ConfigEntry, depth: number): ConfigEntry[] {
    let path = pathOf(entry, this.sources.env);
    if (!isAbsolute(path)) {
      if (entry.file === null) throw badConfigValue(entry, 'a full path');
      // Not `join`: the system must resolve `..`, as it may follow a symbolic link.
      path = `${dirname(entry.file)}/${path}`;
    }
    if (depth > maxIncludeDepth && existsSync(path)) {
      throw new PlaitError(
        'bad-config',
        `Config includes go more than ${maxIncludeDepth} deep at ${path}. Look for a file that includes itself.`,
      );
    }
    const included = this.readFile({ scope: entry.scope, path }, depth);
    const url = entry.key.includes(remoteUrlCondition) && included.find(isRemoteUrl);
    if (!url) return included;
    throw new PlaitError(
      'bad-config',
      `${url.file} sets a remote's URL, but is itself included by a condition on remote URLs. Move that URL elsewhere.`,
    );
  }

  private isActiveInclude(entry: ConfigEntry): boolean {
    if (!entry.key.endsWith('.path')) return false;
    if (entry.key === 'include.path') return true;
    const { section, subsection: condition } = splitConfigKey(entry.key);
    if (section !== 'includeif' || condition === null) return false;
    if (condition.startsWith(remoteUrlCondition)) {
      return this.hasRemoteUrl(condition.slice(remoteUrlCondition.length));
    }
    const [, kind, pattern] = /^(gitdir|gitdir\/i|onbranch):(.*)$/s.exec(condition) ?? [];
    if (kind === undefined) return false;
    if (kind === 'onbranch') return this.isOnBranch(pattern);
    return this.isInGitDir(pattern, entry.file, kind === 'gitdir/i');
  }

  private isOnBranch(pattern: ByteString): boolean {
    if (!this.sources.context) return false;
    const branch = (this.branchSeen = this.sources.context.currentBranch());
    if (!branch?.startsWith('refs/heads/')) return false;
    return wildmatch(`refs/heads/${coveringFolders(pattern)}`, branch, { pathname: true });
  }

  private isInGitDir(written: ByteString, file: string | null, ignoreCase: boolean): boolean {
    const literal = (folder: string) =>
      withSlashes(unlessAbsent(() => realpathSync(folder)) ?? folder).replace(/[*?[\\]/g, '\\$&');
    const [first] = written.split('/', 1);
    let pattern = written;
    if (first.startsWith('~') || (first === '.' && written !== '.')) {
      const base =
        first === '.'
          ? file && dirname(realpathSync(file))
          : expandHome(toDisplayText(first), this.sources.env);
      if (base === null) return false;
      pattern = literal(base) + written.slice(first.length);
    } else if (!isAbsolute(written)) {
      pattern = `**/${written}`;
    }
    // Like Git, takes a pattern relative to its file to mean the real path alone.
    const gitDirs = this.sources.context?.gitDirs.slice(0, first === '.' ? 1 : undefined) ?? [];
    return gitDirs.some((gitDir) =>
      wildmatch(coveringFolders(pattern), withSlashes(gitDir), { pathname: true, ignoreCase }),
    );
  }

  /** The URL may be set after the condition, so this takes a pass of its own over every source. */
  private hasRemoteUrl(pattern: ByteString): boolean {
    if (this.isCollectingUrls) return true;
    if (!this.remoteUrls) {
      this.isCollectingUrls = true;
      const urlEntries = this.readAll().filter(isRemoteUrl);
      this.remoteUrls = urlEntries.map(({ value }) => value ?? '');
      this.isCollectingUrls = false;
    }
    return this.remoteUrls.some((url) => wildmatch(pattern, url, { pathname: true }));
  }
}

/** Where Git's usual installers put the system file. We have no install prefix to derive it from. */
export function systemConfigPath(env: Environment): string {
  if (env.GIT_CONFIG_SYSTEM !== undefined) return env.GIT_CONFIG_SYSTEM;
  if (process.platform === 'win32') {
    return join(env.ProgramFiles ?? 'C:\\Program Files', 'Git', 'etc', 'gitconfig');
  }
  const onMac = [
    '/opt/homebrew/etc/gitconfig',
    '/usr/local/etc/gitconfig',
    '/Library/Developer/CommandLineTools/usr/share/git-core/gitconfig',
  ];
  return (process.platform === 'darwin' && onMac.find(existsSync)) || '/etc/gitconfig';
}

/** In reading order. */
export function globalConfigPaths(env: Environment): string[] {
  if (env.GIT_CONFIG_GLOBAL !== undefined) return [env.GIT_CONFIG_GLOBAL];
  const home = homeFolder(env);
  return [xdgConfigFile(env, 'config'), home && `${home}/.gitconfig`].flatMap((path) => path || []);
}

export function userConfigFiles(env: Environment): ConfigFile[] {
  const system = environmentFlag(env, 'GIT_CONFIG_NOSYSTEM') ? [] : [systemConfigPath(env)];
  return [
    ...system.map((path): ConfigFile => ({ scope: 'system', path })),
    ...globalConfigPaths(env).map((path): ConfigFile => ({ scope: 'global', path })),
  ];
}

/** The settings that hold outside any repository, and which no repository can influence. */
export function loadUserConfig(env: Environment, overrides: readonly ByteString[] = []): Config {
  const entries = commandEntries(env, overrides);
  return new LoadedConfig({ env, files: userConfigFiles(env), entries }).config;
}

/** One file by itself, such as `.gitmodules`. Its includes are not followed. */
export function readConfigFile(file: ConfigFile, env: Environment): Config {
  return new LoadedConfig({ env, files: [file], skipIncludes: true }).config;
}
