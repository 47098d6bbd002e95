import { userInfo } from 'node:os';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { canonicalConfigKey, splitConfigKey } from '../../format/config/config-key';
import { parseConfigBoolean, parseConfigInteger } from '../../format/config/config-value';
import { PlaitError } from '../../format/errors';
import { readText } from '../disk/text-files';
import { homeFolder, type Environment } from '../environment';

export type ConfigScope = 'system' | 'global' | 'local' | 'worktree' | 'command';

export interface ConfigEntry {
  /** Section and name in lower case; the subsection as written. */
  key: ByteString;
  /** Null for a name with no `=`. */
  value: ByteString | null;
  /** An included file has the scope of the file that includes it. */
  scope: ConfigScope;
  /** Null for `-c` and the environment. */
  file: string | null;
}

/** Whether a repository's author, rather than the user, may have written this entry. */
export function isRepositoryScope(scope: ConfigScope): boolean {
  return scope === 'local' || scope === 'worktree';
}

export function badConfigValue({ key, value, file }: ConfigEntry, wanted: string): PlaitError {
  const found = value === null ? 'has no value' : `is "${toDisplayText(value)}"`;
  return new PlaitError(
    'bad-config',
    `The setting ${toDisplayText(key)} ${found} in ${file ?? 'the command line'}. Change it to ${wanted}.`,
    { key, file },
  );
}

export function booleanOf(entry: ConfigEntry): boolean {
  const flag = parseConfigBoolean(entry.value);
  if (flag === null) throw badConfigValue(entry, 'true or false');
  return flag;
}

export function integerOf(entry: ConfigEntry): number {
  const number = parseConfigInteger(entry.value);
  if (number === null) throw badConfigValue(entry, 'a whole number');
  return number;
}

export function pathOf(entry: ConfigEntry, env: Environment): string {
  if (entry.value === null) throw badConfigValue(entry, 'a path');
  const path = expandHome(toDisplayText(entry.value), env);
  if (path === null) throw badConfigValue(entry, 'a full path, as that home folder is unknown');
  return path;
}

/** Expands a leading `~` or `~user`; null when that home is unknown. */
export function expandHome(path: string, env: Environment): string | null {
  const user = /^~([^/]*)/.exec(path)?.[1];
  if (user === undefined) return path;
  const home = user === '' ? homeFolder(env) : homeOfUser(user);
  return home === undefined ? null : home + path.slice(user.length + 1);
}

function homeOfUser(user: string): string | undefined {
  const accounts = (readText('/etc/passwd') ?? '').split('\n').map((line) => line.split(':'));
  const listed = accounts.find(([name]) => name === user)?.[5];
  return listed ?? (userInfo().username === user ? userInfo().homedir : undefined);
}

/** Settings as they were when read. The last entry for a key wins; getters give undefined when unset. */
export class Config {
  private readonly byKey = new Map<ByteString, ConfigEntry[]>();

  constructor(
    readonly entries: readonly ConfigEntry[],
    private readonly env: Environment,
  ) {
    for (const entry of entries) {
      const earlier = this.byKey.get(entry.key);
      if (earlier) earlier.push(entry);
      else this.byKey.set(entry.key, [entry]);
    }
  }

  entriesFor(key: ByteString): readonly ConfigEntry[] {
    return this.byKey.get(canonicalConfigKey(key)) ?? [];
  }

  entry(key: ByteString): ConfigEntry | undefined {
    return this.entriesFor(key).at(-1);
  }

  /** A name with no value reads as the empty string. */
  get(key: ByteString): ByteString | undefined {
    return this.getAll(key).at(-1);
  }

  getAll(key: ByteString): ByteString[] {
    return this.entriesFor(key).map(({ value }) => value ?? '');
  }

  getBoolean(key: ByteString): boolean | undefined {
    const entry = this.entry(key);
    return entry && booleanOf(entry);
  }

  /** For settings such as `core.autocrlf`, which take true, false, or one of a few words. */
  getBooleanOr<Word extends string>(key: ByteString, ...words: Word[]): boolean | Word | undefined {
    const entry = this.entry(key);
    if (!entry) return undefined;
    const word = words.find((candidate) => candidate.toLowerCase() === entry.value?.toLowerCase());
    const setting = word ?? parseConfigBoolean(entry.value);
    if (setting === null) throw badConfigValue(entry, `${words.join(', ')}, true or false`);
    return setting;
  }

  getInteger(key: ByteString): number | undefined {
    const entry = this.entry(key);
    return entry && integerOf(entry);
  }

  /** As the system names it, with `~` expanded. A relative path stays relative. */
  getPath(key: ByteString): string | undefined {
    const entry = this.entry(key);
    return entry && pathOf(entry, this.env);
  }

  /** The names under a section in order of first mention: `subsections('remote')` lists the remotes. */
  subsections(section: ByteString): ByteString[] {
    const names = [...this.byKey.keys()]
      .map(splitConfigKey)
      .flatMap((parts) => (parts.section === section ? (parts.subsection ?? []) : []));
    return [...new Set(names)];
  }
}
