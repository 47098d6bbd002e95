import type { ByteString } from '../bytes';
import { assertSafePath, leadingFolders } from '../path';
import type { Pathspec } from '../patterns/pathspec';
import { Mode } from '../tree';
import { invalidateCacheTree, type CacheTree } from './cache-tree';
import { isSameVersion, stagesOf, type ConflictStages, type IndexEntry } from './index-entry';

export interface IndexDetails {
  /** Of the file that it was read from; null for a new index. */
  readonly version: number | null;
  /** When that file was written, in milliseconds. Later edits may not show in the stat data. */
  readonly timestamp: number;
  readonly cacheTree: CacheTree | null;
  /** The stages that resolved conflicts had, so that they can be brought back. */
  readonly resolveUndo: ReadonlyMap<ByteString, ConflictStages>;
}

/** For each path, all the entries that it is to have: none, one, or the stages of a conflict. */
export type IndexEdits = Map<ByteString, readonly IndexEntry[]>;

function isSameContent(before: readonly IndexEntry[], after: readonly IndexEntry[]): boolean {
  return (
    before.length === after.length &&
    before.every(
      (entry, at) =>
        isSameVersion(entry, after[at]) &&
        entry.stage === after[at].stage &&
        entry.intentToAdd === after[at].intentToAdd,
    )
  );
}

/** The index as a value. Edits give a new one, so a parsed index can be shared. Edit in batches. */
export class Index {
  static readonly empty = new Index([], {
    version: null,
    timestamp: 0,
    cacheTree: null,
    resolveUndo: new Map(),
  });

  #lastFound = 0;

  /** `entries` are sorted by path, then stage. */
  constructor(
    readonly entries: readonly IndexEntry[],
    readonly details: IndexDetails,
  ) {}

  /** The position of the first entry that does not sort before `path`. */
  positionOf(path: ByteString): number {
    const { entries } = this;
    // Most searches end near the last one, so the range is widened from there.
    let low = this.#lastFound;
    let high = low;
    if (entries[low]?.path === path && entries[low].stage === 0) return low;
    for (let step = 1; high < entries.length && entries[high].path < path; step *= 4) {
      low = high + 1;
      high = Math.min(high + step, entries.length);
    }
    const isBehind = low === this.#lastFound;
    for (let step = 1; isBehind && low > 0 && entries[low - 1].path >= path; step *= 4) {
      high = low - 1;
      low = Math.max(low - step, 0);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (entries[middle].path < path) low = middle + 1;
      else high = middle;
    }
    return (this.#lastFound = low);
  }

  /** The start and end positions of the entries under a folder. */
  rangeUnder(folder: ByteString): [start: number, end: number] {
    if (folder === '') return [0, this.entries.length];
    // '0' is the byte after '/'.
    return [this.positionOf(`${folder}/`), this.positionOf(`${folder}0`)];
  }

  entriesUnder(folder: ByteString): IndexEntry[] {
    return this.entries.slice(...this.rangeUnder(folder));
  }

  /** Every stage of one path. */
  entriesAt(path: ByteString): IndexEntry[] {
    const start = this.positionOf(path);
    let end = start;
    while (this.entries[end]?.path === path) end++;
    return this.entries.slice(start, end);
  }

  get(path: ByteString, stage = 0): IndexEntry | undefined {
    const { entries } = this;
    for (let at = this.positionOf(path); entries[at]?.path === path; at++) {
      if (entries[at].stage === stage) return entries[at];
    }
    return undefined;
  }

  /** The staged entry or, in a conflict, our side. */
  ours(path: ByteString): IndexEntry | undefined {
    return this.entriesAt(path).find(({ stage }) => stage === 0 || stage === 2);
  }

  has(path: ByteString): boolean {
    return this.entries[this.positionOf(path)]?.path === path;
  }

  hasFolder(folder: ByteString): boolean {
    const base = `${folder}/`;
    return this.entries[this.positionOf(base)]?.path.startsWith(base) ?? false;
  }

  /** Looks only at the stretches that the pathspec can reach. */
  matching(pathspec: Pathspec): readonly IndexEntry[] {
    if (pathspec.isEmpty) return this.entries;
    const stretches = pathspec
      .roots()
      .flatMap((root) => [
        [this.positionOf(root), this.positionOf(`${root}\0`)],
        this.rangeUnder(root),
      ])
      .sort(([a], [b]) => a - b);
    return stretches
      .flatMap(([start, end]) => this.entries.slice(start, end))
      .filter(({ path, mode }) => pathspec.matches(path, mode === Mode.submodule));
  }

  conflicts(): Map<ByteString, ConflictStages> {
    const paths = this.entries.filter((entry) => entry.stage !== 0).map((entry) => entry.path);
    return new Map(paths.map((path) => [path, stagesOf(this.entriesAt(path))]));
  }

  /** Entries that a file at `path` rules out: files in place of its folders, and all under it. */
  collisionsWith(path: ByteString): IndexEntry[] {
    const above = leadingFolders(path).flatMap((folder) => this.entriesAt(folder));
    return above.concat(this.entriesUnder(path));
  }

  /** Stages entries, in place of any conflict at their paths and of whatever collides with them. */
  add(entries: Iterable<IndexEntry>): Index {
    const edits: IndexEdits = new Map();
    for (const entry of entries) {
      const collisions = this.get(entry.path) ? [] : this.collisionsWith(entry.path);
      for (const { path } of collisions) edits.set(path, []);
      edits.set(entry.path, [entry]);
    }
    return this.edit(edits);
  }

  remove(paths: Iterable<ByteString>): Index {
    return this.edit(new Map(Array.from(paths, (path) => [path, []])));
  }

  /** Keeps the cache tree true and remembers resolved conflicts. Collisions are up to the caller. */
  edit(edits: IndexEdits): Index {
    if (edits.size === 0) return this;
    const entries: IndexEntry[] = [];
    const changed: ByteString[] = [];
    const resolveUndo = new Map(this.details.resolveUndo);
    let at = 0;
    for (const path of [...edits.keys()].sort()) {
      const start = this.positionOf(path);
      while (at < start) entries.push(this.entries[at++]);
      while (this.entries[at]?.path === path) at++;
      const before = this.entries.slice(start, at);
      const after = edits.get(path) ?? [];
      entries.push(...after);
      if (isSameContent(before, after)) continue;
      for (const { mode } of after) assertSafePath(path, mode);
      changed.push(path);
      if (after[0]?.stage) resolveUndo.delete(path);
      else if (before[0]?.stage) resolveUndo.set(path, stagesOf(before));
    }
    while (at < this.entries.length) entries.push(this.entries[at++]);
    const { cacheTree } = this.details;
    return new Index(entries, {
      ...this.details,
      resolveUndo,
      cacheTree: cacheTree && invalidateCacheTree(cacheTree, changed),
    });
  }

  withDetails(details: Partial<IndexDetails>): Index {
    return new Index(this.entries, { ...this.details, ...details });
  }
}
