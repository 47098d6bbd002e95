import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Index } from '../format/index-file/index-state';
import { baseName, leadingFolders, parentOf } from '../format/path';
import {
  parseAttributes,
  type Assignment,
  type AttributeRules,
  type AttributeValue,
} from '../format/patterns/attribute-rules';
import { isRegularFile } from '../format/tree';
import { nativePath, readFileIfPresent, unlessAbsent } from './disk/files';
import { lstatIfPresent } from './disk/stat-data';
import { xdgConfigFile } from './environment';
import { readIndex } from './index-file';
import type { Repository } from './repository';

/** Where `.gitattributes` files come from. `index` defaults to the repository's own. */
export type AttributeSource =
  /** The working tree, then the index for files missing there. */
  | { from: 'worktree'; index?: Index }
  /** For files being checked out: the index, then working files that are not about to go. */
  | { from: 'checkout'; index?: Index; removals: ReadonlySet<ByteString> }
  | { from: 'index'; index?: Index }
  | { from: 'tree'; tree: ObjectId };

const builtIn = Buffer.from('[attr]binary -diff -merge -text');

/** A file of rules in the working tree. Like Git, this never follows a symlink. */
export function readRulesFile(workTree: string, path: ByteString): Buffer | null {
  const file = nativePath(workTree, path);
  return lstatIfPresent(file)?.isFile() ? unlessAbsent(() => readFileSync(file)) : null;
}

/** The user's own rules: the file that `key` names, or `name` in their Git folder. */
export function userRulesPath(repository: Repository, key: string, name: string) {
  const { config, env, workTree, gitDir } = repository;
  const path = config.getPath(key) ?? xdgConfigFile(env, name);
  return path ? resolve(workTree ?? gitDir, path) : undefined;
}

/** Remembers each file it reads, so make a new one for each operation. */
export class Attributes {
  private readonly ignoreCase: boolean;
  private readonly overrides: AttributeRules;
  private readonly defaults: AttributeRules[];
  private readonly filesByFolder = new Map<ByteString, AttributeRules[]>();
  private readonly macros: Map<ByteString, Assignment[]>;
  private index: Index | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly source: AttributeSource = { from: 'worktree' },
  ) {
    this.ignoreCase = repository.config.getBoolean('core.ignoreCase') ?? false;
    const read = (path: string | undefined) => this.parse(path ? readFileIfPresent(path) : null);
    this.overrides = read(`${repository.commonDir}/info/attributes`);
    this.defaults = [
      this.parse(builtIn),
      read(repository.env.GIT_ATTR_NOSYSTEM ? undefined : '/etc/gitattributes'),
      read(userRulesPath(repository, 'core.attributesFile', 'attributes')),
    ];
    this.macros = new Map([...this.filesFor(''), this.overrides].flatMap((f) => [...f.macros]));
  }

  /** Set is true and unset is false; unspecified attributes are left out. */
  of(path: ByteString, isFolder = false): Map<string, AttributeValue> {
    const decided = new Map<string, AttributeValue | null>();
    const name = baseName(path);
    const files = this.filesFor(parentOf(path));
    for (let level = files.length; level >= 0; level--) {
      const { rules } = files[level] ?? this.overrides;
      for (let at = rules.length - 1; at >= 0; at--) {
        const { pattern, assignments } = rules[at];
        if (pattern.matches(path, name, isFolder)) this.decide(assignments, decided);
      }
    }
    const specified = new Map<string, AttributeValue>();
    for (const [key, value] of decided) if (value !== null) specified.set(key, value);
    return specified;
  }

  /** Names in the order that Git meets them on the way to a path, which is how it lists them. */
  namesMetFor(path: ByteString): ByteString[] {
    const files = this.filesFor(parentOf(path));
    const atTop = this.filesFor('');
    return [...atTop, this.overrides, ...files.slice(atTop.length)].flatMap((file) => file.names);
  }

  /** Rules arrive strongest first, so the first word on an attribute is the last. */
  private decide(assignments: Assignment[], decided: Map<string, AttributeValue | null>): void {
    for (let at = assignments.length - 1; at >= 0; at--) {
      const [name, value] = assignments[at];
      if (decided.has(name)) continue;
      decided.set(name, value);
      const expansion = value === true && this.macros.get(name);
      if (expansion) this.decide(expansion, decided);
    }
  }

  /** Weakest first. */
  private filesFor(folder: ByteString): AttributeRules[] {
    let files = this.filesByFolder.get(folder);
    if (!files) {
      const base = folder === '' ? '' : `${folder}/`;
      const data = this.read(`${base}.gitattributes`);
      files = folder === '' ? this.defaults : this.filesFor(parentOf(folder));
      if (data) files = [...files, this.parse(data, base)];
      this.filesByFolder.set(folder, files);
    }
    return files;
  }

  private parse(data: Buffer | null, base: ByteString = ''): AttributeRules {
    return parseAttributes(data ?? Buffer.alloc(0), base, this.ignoreCase);
  }

  private read(path: ByteString): Buffer | null {
    const { repository, source } = this;
    const { workTree, objects } = repository;
    const blobOf = (entry?: { mode: number; id: ObjectId } | null) =>
      entry && isRegularFile(entry.mode) ? objects.readBlob(entry.id) : null;
    if (source.from === 'tree') return blobOf(objects.entryAt(source.tree, path));
    const staged = () => blobOf((this.index ??= source.index ?? readIndex(repository)).ours(path));
    if (source.from === 'index') return staged();
    if (workTree === null) return null;
    if (source.from === 'worktree') return readRulesFile(workTree, path) ?? staged();
    const isGoing = [...leadingFolders(path), path].some((it) => source.removals.has(it));
    return staged() ?? (isGoing ? null : readRulesFile(workTree, path));
  }
}
