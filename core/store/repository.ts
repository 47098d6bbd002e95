import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { toByteString, toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { HashAlgorithm, ObjectId } from '../format/hash';
import { unquotePath } from '../format/quote';
import { Config } from './config/config';
import {
  LoadedConfig,
  loadUserConfig,
  readConfigFile,
  userConfigFiles,
  type ConfigFile,
  type IncludeContext,
} from './config/config-loader';
import { commandEntries } from './config/config-overrides';
import {
  discoverRepository,
  objectsFolderOf,
  pathInside,
  realPathFrom,
  type Discovery,
} from './discovery';
import { applySharing, sharingOf } from './disk/permissions';
import type { Environment } from './environment';
import { readGrafts, readReplacements, readShallowCommits } from './grafts';
import { ObjectDatabase } from './objects/object-database';
import { checkSafeToOpen } from './ownership';
import { RefStore } from './refs/ref-store';
import { readRepositoryFormat, type RefFormat } from './repository-format';

export interface OpenOptions {
  /** The engine's only view of the environment; the process's own by default. */
  env?: Environment;
  /** As given to `-c`: `key=value`, or a bare key. */
  configOverrides?: readonly ByteString[];
}

/** Finds the repository that `cwd` is in, as Git would. Reads little and writes nothing. */
export function openRepository(cwd: string, options: OpenOptions = {}): Repository {
  const { env = process.env, configOverrides = [] } = options;
  const found = discoverRepository(cwd, env);
  checkSafeToOpen(found, () => loadUserConfig(env, configOverrides), env);
  return new Repository(found, resolve(cwd), env, configOverrides);
}

/**
 * Refs and objects are always read as they are now. Config, grafts and replacements are as they
 * were at the last `refresh`, and are new objects only when they have changed.
 */
export class Repository {
  /** The folder it was opened from. Like the other folders, a real path. */
  readonly cwd: string;
  readonly gitDir: string;
  /** What all worktrees share; the same as `gitDir` except in a linked worktree. */
  readonly commonDir: string;
  readonly objectsFolder: string;
  readonly workTree: string | null;
  /** From the working tree down to `cwd`: empty, or ending in a slash. */
  readonly prefix: ByteString;
  readonly hash: HashAlgorithm;
  readonly refFormat: RefFormat;
  readonly objects: ObjectDatabase;
  readonly refs: RefStore;
  readonly includeContext: IncludeContext;
  private loaded: LoadedConfig;
  private knownGrafts?: Map<ObjectId, ObjectId[]>;
  private knownShallow?: Set<ObjectId>;
  private knownReplacements?: Map<ObjectId, ObjectId>;

  constructor(
    found: Discovery,
    cwdAsGiven: string,
    readonly env: Environment,
    readonly configOverrides: readonly ByteString[],
  ) {
    ({ cwd: this.cwd, gitDir: this.gitDir, commonDir: this.commonDir } = found);
    const own = this.readOwnConfig();
    ({ hash: this.hash, refFormat: this.refFormat } = own.format);
    this.objectsFolder = objectsFolderOf(this.commonDir, env, this.cwd);
    this.workTree = chooseWorkTree(found, own.layout, env);
    const inside = this.workTree && pathInside(this.workTree, this.cwd);
    this.prefix = inside ? `${toByteString(inside)}/` : '';
    this.refs = new RefStore(this, () => this.objects);
    this.includeContext = {
      gitDirs: [this.gitDir, ...gitDirAsReached(found, cwdAsGiven, env)],
      currentBranch: () => this.refs.currentBranch(),
    };
    this.loaded = this.loadConfig(own.files);
    this.objects = new ObjectDatabase(this.objectsFolder, this.hash, {
      alternates: alternatesFromEnvironment(env, this.cwd),
      replacements: () => this.replacements,
      partialClone: this.isPartialClone,
      share: (path) => applySharing(path, sharingOf(this.config)),
    });
  }

  get config(): Config {
    return this.loaded.config;
  }

  /** The files of each scope, in reading order. */
  get configFiles(): ConfigFile[] {
    return this.loaded.sources.files;
  }

  /** Grafts, and shallow boundaries as commits with no parents. */
  get grafts(): Map<ObjectId, ObjectId[]> {
    return (this.knownGrafts ??= readGrafts(this));
  }

  get replacements(): Map<ObjectId, ObjectId> {
    return (this.knownReplacements ??= readReplacements(this, this.config, this.refs));
  }

  /** Not the same as having no `workTree`, which is also so inside a checkout's `.git`. */
  get isBare(): boolean {
    return this.workTree === null && this.config.getBoolean('core.bare') !== false;
  }

  /** The commits whose parents this clone lacks; empty unless it is shallow. */
  get shallow(): Set<ObjectId> {
    return (this.knownShallow ??= new Set(readShallowCommits(this)));
  }

  get isPartialClone(): boolean {
    const { config } = this;
    const promises = (remote: ByteString) => config.getBoolean(`remote.${remote}.promisor`);
    return !!config.get('extensions.partialClone') || config.subsections('remote').some(promises);
  }

  requireWorkTree(): string {
    if (this.workTree !== null) return this.workTree;
    throw new PlaitError(
      'bare-repository',
      `This needs a working tree, and ${this.gitDir} was opened without one. Open a checkout of it.`,
    );
  }

  refresh(): void {
    this.objects.refresh();
    this.knownShallow = undefined;
    if (this.loaded.isStale()) this.reloadConfig();
    const keepIfSame = <T>(known: T, fresh: T) => (isDeepStrictEqual(known, fresh) ? known : fresh);
    this.knownGrafts &&= keepIfSame(this.knownGrafts, readGrafts(this));
    this.knownReplacements &&= keepIfSame(
      this.knownReplacements,
      readReplacements(this, this.config, this.refs),
    );
  }

  /** For after our own edit, which can be too quick for a timestamp to show. */
  reloadConfig(): void {
    this.loaded = this.loadConfig(this.readOwnConfig().files);
  }

  close(): void {
    this.objects.close();
  }

  private loadConfig(ownFiles: ConfigFile[]): LoadedConfig {
    return new LoadedConfig({
      env: this.env,
      files: [...userConfigFiles(this.env), ...ownFiles],
      entries: commandEntries(this.env, this.configOverrides),
      context: this.includeContext,
    });
  }

  /** `layout` holds the `core.bare` and `core.worktree` that apply to this worktree. */
  private readOwnConfig() {
    const localFile: ConfigFile = { scope: 'local', path: join(this.commonDir, 'config') };
    const local = readConfigFile(localFile, this.env);
    const format = readRepositoryFormat(local);
    if (!format.hasWorktreeConfig) {
      const layout = this.gitDir === this.commonDir ? local : new Config([], this.env);
      return { format, layout, files: [localFile] };
    }
    const ownFile: ConfigFile = { scope: 'worktree', path: join(this.gitDir, 'config.worktree') };
    const entries = [...local.entries, ...readConfigFile(ownFile, this.env).entries];
    return { format, layout: new Config(entries, this.env), files: [localFile, ownFile] };
  }
}

function chooseWorkTree(found: Discovery, layout: Config, env: Environment): string | null {
  const from = (base: string, path: string) => realPathFrom(base, path) ?? resolve(base, path);
  if (env.GIT_WORK_TREE) return from(found.cwd, env.GIT_WORK_TREE);
  if (layout.getBoolean('core.bare')) return null;
  const configured = layout.get('core.worktree');
  return configured ? from(found.gitDir, toDisplayText(configured)) : found.impliedWorkTree;
}

/** An `includeIf "gitdir:"` may spell the path through a symbolic link that the user came by. */
function gitDirAsReached(found: Discovery, cwdAsGiven: string, env: Environment): string[] {
  const fromCwd = pathInside(found.impliedWorkTree ?? found.gitDir, found.cwd) ?? '';
  const upwards = fromCwd.replace(/[^/]+/g, '..');
  return [cwdAsGiven, env.PWD ?? cwdAsGiven]
    .map((cwd) => join(cwd, upwards, found.impliedWorkTree === null ? '' : '.git'))
    .filter((path) => path !== found.gitDir && leadsTo(path, found.gitDir));
}

function leadsTo(path: string, realPath: string): boolean {
  return existsSync(path) && realPathFrom(path, '.') === realPath;
}

function alternatesFromEnvironment(env: Environment, cwd: string): string[] {
  const entry = new RegExp(`"(?:[^"\\\\]|\\\\.)*"|[^${delimiter}]+`, 'g');
  const listed = toByteString(env.GIT_ALTERNATE_OBJECT_DIRECTORIES ?? '').match(entry) ?? [];
  return listed.map((path) => resolve(cwd, toDisplayText(unquotePath(path)?.path ?? path)));
}
