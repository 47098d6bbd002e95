import { closeSync, fstatSync, openSync, readFileSync, readlinkSync, readSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { invalidateCacheTree } from '../format/index-file/cache-tree';
import { noStat, type IndexEntry } from '../format/index-file/index-entry';
import { formatIndex } from '../format/index-file/index-format';
import { parseIndex } from '../format/index-file/index-parse';
import { Index } from '../format/index-file/index-state';
import { hashObject } from '../format/object';
import { Mode } from '../format/tree';
import { nativePath, readFileIfPresent, unlessAbsent } from './disk/files';
import { withLock } from './disk/lock-file';
import { sharingOf } from './disk/permissions';
import { isInSecondOf, lstatIfPresent, StatCache } from './disk/stat-data';
import { writeObservers } from './disk/write-observer';
import { flattenTree } from './index-tree';
import type { Repository } from './repository';

const lastRead = new WeakMap<Repository, { signature: string; index: Index }>();
/** Spares parsing an index that we have just written. It is known by its checksum. */
const lastWritten = new WeakMap<Repository, { tail: Buffer; index: Index }>();
const tailLength = 32;

export function indexPathOf({ env, gitDir, workTree }: Repository): string {
  return env.GIT_INDEX_FILE ? resolve(workTree ?? gitDir, env.GIT_INDEX_FILE) : `${gitDir}/index`;
}

/** Replaces each folder entry of a sparse index with its files, so that no caller meets one. */
function expandSparseFolders({ objects }: Repository, index: Index): Index {
  const folders = index.entries.filter(({ mode }) => mode === Mode.tree).map(({ path }) => path);
  const entries = index.entries.flatMap((entry) =>
    entry.mode === Mode.tree
      ? flattenTree(objects, entry.id, entry.path).entries.map((file) => ({
          ...file,
          skipWorktree: true,
        }))
      : entry,
  );
  const { cacheTree } = index.details;
  return new Index(entries, {
    ...index.details,
    cacheTree: cacheTree && invalidateCacheTree(cacheTree, folders),
  });
}

/** Into memory that other threads can be given. */
function readShareably(file: number, size: number): Buffer {
  const data = Buffer.from(new SharedArrayBuffer(size));
  let filled = 0;
  for (let count = 1; count > 0 && filled < size; filled += count)
    count = readSync(file, data, filled, size - filled, filled);
  return data.subarray(0, filled);
}

/**
 * Parses the file again only when it has changed, so call it freely. No file is an empty index.
 * `beforeParsing` may hand the bytes to another thread.
 */
export function readIndex(
  repository: Repository,
  path = indexPathOf(repository),
  beforeParsing?: (data: Buffer) => void,
): Index {
  const file = unlessAbsent(() => openSync(path, 'r'));
  if (file === null) return Index.empty;
  try {
    const { ino, size, mtimeMs, ctimeMs } = fstatSync(file);
    // Inodes are reused and clocks are coarse, so the checksum is part of the signature.
    const tail = Buffer.alloc(Math.min(size, tailLength));
    readSync(file, tail, 0, tail.length, size - tail.length);
    const signature = [path, ino, size, mtimeMs, ctimeMs, tail.toString('hex')].join();
    const known = lastRead.get(repository);
    if (known?.signature === signature) return known.index;
    const written = lastWritten.get(repository);
    lastWritten.delete(repository);
    const parse = () => {
      const data = beforeParsing ? readShareably(file, size) : readFileSync(file);
      beforeParsing?.(data);
      return decode(repository, data, path);
    };
    const stored = written?.tail.equals(tail) ? asStored(written.index) : parse();
    const index = stored.withDetails({ timestamp: mtimeMs });
    lastRead.set(repository, { signature, index });
    return index;
  } finally {
    closeSync(file);
  }
}

/** Once on disk, stat data can be racy like any other. */
function asStored({ entries, details }: Index): Index {
  const stored = entries.map((entry) =>
    entry.stat.isFresh ? { ...entry, stat: { ...entry.stat, isFresh: false } } : entry,
  );
  return new Index(stored, details);
}

function decode(repository: Repository, data: Buffer, path: string): Index {
  const readShared = (id: string) =>
    readFileIfPresent(`${repository.gitDir}/sharedindex.${id}`) ??
    readFileIfPresent(`${dirname(path)}/sharedindex.${id}`);
  const { index, isSparse } = parseIndex(data, repository.hash, readShared);
  return isSparse ? expandSparseFolders(repository, index) : index;
}

function isKnownUnchanged(repository: Repository, cache: StatCache, entry: IndexEntry, at: number) {
  if (repository.workTree === null) return false;
  const file = nativePath(repository.workTree, entry.path);
  const stats = lstatIfPresent(file);
  if (!stats) return false;
  if (cache.vouchesFor(entry, stats, at)) return true;
  if (stats.size !== entry.stat.size) return false;
  const link = stats.isSymbolicLink() ? unlessAbsent(() => readlinkSync(file, 'buffer')) : null;
  const data = stats.isFile() ? readFileIfPresent(file) : link;
  return data !== null && hashObject('blob', data, repository.hash) === entry.id;
}

/**
 * Only the old index's timestamp tells readers to distrust an entry as new as itself. A later
 * index would hide an edit made just then, so such entries lose their stat data.
 */
function smudgeRacyEntries(repository: Repository, { entries, details }: Index): IndexEntry[] {
  const cache = new StatCache(repository);
  return entries.map((entry) => {
    const { stat } = entry;
    const isRacy = !stat.isFresh && stat.size !== 0 && isInSecondOf(stat, details.timestamp);
    if (!isRacy || isKnownUnchanged(repository, cache, entry, details.timestamp)) return entry;
    return { ...entry, stat: noStat };
  });
}

function preferredVersion({ config, env }: Repository): number {
  if (env.GIT_INDEX_VERSION) return Number(env.GIT_INDEX_VERSION);
  return config.getInteger('index.version') ?? (config.getBoolean('feature.manyFiles') ? 4 : 2);
}

/** Holds the index's lock while `work` runs. The file changes only if `work` calls `write`, once. */
export function withIndexLock<T>(
  repository: Repository,
  work: (write: (index: Index) => void) => T,
  path = indexPathOf(repository),
): T {
  return withLock(path, { sharing: sharingOf(repository.config) }, (lock) =>
    work((index) => {
      if (path === indexPathOf(repository)) writeObservers.get(repository)?.beforeIndex(index);
      const version = index.details.version ?? preferredVersion(repository);
      const smudged = new Index(smudgeRacyEntries(repository, index), {
        ...index.details,
        version,
      });
      const data = formatIndex(smudged, repository.hash);
      lock.write(data);
      lock.commit();
      lastWritten.set(repository, {
        tail: Buffer.from(data.subarray(-tailLength)),
        index: smudged,
      });
    }),
  );
}

/** Locks, reads, and writes what `change` gives back, unless that is the very same index. */
export function updateIndex(
  repository: Repository,
  change: (index: Index) => Index,
  path = indexPathOf(repository),
): Index {
  const work = (write: (index: Index) => void) => {
    const before = readIndex(repository, path);
    const after = change(before);
    if (after !== before) write(after);
    return after;
  };
  return withIndexLock(repository, work, path);
}
