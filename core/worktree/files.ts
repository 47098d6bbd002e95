import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  rmdirSync,
  unlinkSync,
  type Stats,
} from 'node:fs';
import type { ByteString } from '../format/bytes';
import { PlaitError, systemErrorCode } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { noStat, type StatData } from '../format/index-file/index-entry';
import {
  assertSafePath,
  describePaths,
  isValidOnWindows,
  leadingFolders,
  parentOf,
  unsafePath,
} from '../format/path';
import { Mode } from '../format/tree';
import { nativePath, unlessAbsent } from '../store/disk/files';
import { renameOver } from '../store/disk/lock-file';
import { lstatIfPresent, statDataOf } from '../store/disk/stat-data';
import type { Repository } from '../store/repository';
import { DiskView } from './disk-view';
import { Drafts, type FileWrite } from './drafts';

export interface FileObserver {
  /**
   * Told of every path that is about to be created, replaced or removed, once for each set of
   * changes. Nothing has changed yet, and nothing will if this throws.
   */
  beforeChange(paths: readonly ByteString[], known?: ReadonlyMap<ByteString, KnownFile>): void;
  /** Told of the files just written whose bytes are exactly those of a blob. */
  afterChange?(written: ReadonlyMap<ByteString, { id: ObjectId; stat: StatData }>): void;
}

/** A file that has just been looked at, and that its index entry says is this blob, unconverted. */
export interface KnownFile {
  id: ObjectId;
  stats: Stats;
}

interface FileChanges {
  /** Files and symlinks. A folder goes only if it holds no file. */
  removals?: readonly ByteString[];
  writes?: readonly FileWrite[];
  /** The `stampOf` what the caller saw when it decided. If one has changed since, nothing is done. */
  seen?: ReadonlyMap<ByteString, number>;
  /** By default a folder goes with its last file. */
  keepEmptyFolders?: boolean;
  /** The bytes that the caller will write afterwards. Without room for them, nothing is done. */
  roomAfter?: number;
  /** Polled only until the first change. */
  throwIfCancelled?: () => void;
}

const bytesPerFolder = 4096;

function inTheWay(paths: ByteString[]): PlaitError {
  const message = `${describePaths(paths)} is in the way. Move or remove it, and try again.`;
  return new PlaitError('would-overwrite', message, { paths });
}

/** Changes whenever what is at a path does. */
export function stampOf(stats: Stats | undefined): number {
  return !stats ? 0 : stats.isDirectory() ? -1 : stats.ctimeMs + stats.size;
}

/** The one way to change working files. Contents are raw: nothing is converted here. */
export class WorkingFiles {
  private readonly root: string;

  constructor(
    private readonly repository: Repository,
    public observer?: FileObserver,
  ) {
    this.root = repository.requireWorkTree();
  }

  /**
   * All new content is written aside first, so a failing filter, a missing object or a full disk
   * changes nothing. Then come removals and renames, and a kill leaves each file old or new.
   * Gives the stat data of each write.
   */
  apply(changes: FileChanges): StatData[] {
    const { removals = [], writes = [], throwIfCancelled } = changes;
    if (removals.length + writes.length === 0) return [];
    const newFolders = this.checkPossible(removals, writes);
    const drafts = new Drafts(this.repository);
    try {
      const sources = writes.map((write) => {
        throwIfCancelled?.();
        return write.mode === Mode.submodule ? null : drafts.write(write);
      });
      const found = this.checkUnchanged(changes.seen ?? new Map());
      const paths = [...new Set([...removals, ...writes.map(({ path }) => path)])];
      this.observer?.beforeChange(paths, knownFiles(writes, found));
      if (changes.roomAfter) drafts.assertRoom(changes.roomAfter + newFolders * bytesPerFolder);
      this.remove(removals);
      const folders = new Set(['']);
      const stats = writes.map((write, at) => this.place(sources[at], write, folders));
      this.observer?.afterChange?.(verbatimFiles(writes, stats));
      if (!changes.keepEmptyFolders) this.prune(removals);
      return stats;
    } finally {
      drafts.discard();
    }
  }

  /** Renames a file, symlink or folder. Only a file or symlink at `to` is replaced. */
  move(from: ByteString, to: ByteString): void {
    const disk = new DiskView(this.root);
    this.checkPossible([from], [{ path: to, mode: Mode.file }]);
    if (!disk.stat(from)) {
      throw new PlaitError('not-found', `${describePaths([from])} does not exist.`, {
        paths: [from],
      });
    }
    const moved = disk.isFolder(from) ? filesUnder(disk, from) : [from];
    this.observer?.beforeChange(moved.flatMap((path) => [path, to + path.slice(from.length)]));
    this.makeFolder(parentOf(to), new Set(['']));
    renameOver(disk.locate(from), disk.locate(to));
  }

  /** Gives the number of folders that are to be made for files. */
  private checkPossible(
    removals: readonly ByteString[],
    writes: readonly Omit<FileWrite, 'content'>[],
  ): number {
    const disk = new DiskView(this.root);
    const removed = new Set(removals);
    const folders = new Set(removals.map(parentOf));
    for (const path of removals) assertSafePath(path);
    for (const { path, mode } of writes) {
      assertSafePath(path, mode);
      if (process.platform === 'win32' && !isValidOnWindows(path)) throw unsafePath(path);
      if (process.platform === 'linux' && path.length > 255 && /[^/]{256}/.test(path)) {
        throw new PlaitError(
          'io',
          `The name ${describePaths([path])} is too long for this system.`,
        );
      }
      const blocker = disk.blockerOf(path);
      if (blocker !== null && !removed.has(blocker)) throw inTheWay([blocker]);
      folders.add(parentOf(path));
    }
    const present = [...folders].filter((folder) => disk.isFolder(folder));
    for (const folder of present) accessSync(disk.locate(folder), constants.W_OK);
    return folders.size - present.length;
  }

  /** Gives what it found. */
  private checkUnchanged(seen: ReadonlyMap<ByteString, number>) {
    const disk = new DiskView(this.root);
    const found = new Map<ByteString, Stats | undefined>();
    for (const path of seen.keys()) found.set(path, disk.stat(path));
    const paths = [...seen.keys()].filter((path) => seen.get(path) !== stampOf(found.get(path)));
    if (paths.length === 0) return found;
    throw new PlaitError(
      'changed-meanwhile',
      `${describePaths(paths)} changed just now, so nothing was done. Try again.`,
      { paths },
    );
  }

  private remove(paths: readonly ByteString[]): void {
    const disk = new DiskView(this.root);
    const folders: ByteString[] = [];
    for (const path of paths) {
      const stats = disk.stat(path);
      if (stats?.isDirectory()) folders.push(path);
      else if (stats) unlinkSync(disk.locate(path));
    }
    for (const folder of folders)
      if (filesUnder(disk, folder).length === 0) removeEmpty(disk, folder);
  }

  private prune(removals: readonly ByteString[]): void {
    const disk = new DiskView(this.root);
    const folders = new Set(
      [...new Set(removals.map(parentOf))].flatMap((at) => leadingFolders(`${at}/`)),
    );
    for (const folder of [...folders].sort().reverse()) {
      // Like Git, this leaves the user's shell its folder.
      const isKept = folder === '' || this.repository.prefix === `${folder}/`;
      if (!isKept && disk.isFolder(folder)) removeIfEmpty(disk.locate(folder));
    }
  }

  /** `folders` are those known to be real. A path is never followed through anything else. */
  private makeFolder(folder: ByteString, folders: Set<ByteString>): void {
    if (folders.has(folder)) return;
    this.makeFolder(parentOf(folder), folders);
    const place = nativePath(this.root, folder);
    const stats = lstatIfPresent(place);
    if (!stats) mkdirSync(place);
    else if (!stats.isDirectory()) throw inTheWay([folder]);
    folders.add(folder);
  }

  private place(draft: string | null, write: FileWrite, folders: Set<ByteString>): StatData {
    const { path } = write;
    this.makeFolder(draft === null ? path : parentOf(path), folders);
    if (draft === null) return noStat;
    const place = nativePath(this.root, path);
    try {
      if (write.replaces) unlessAbsent(() => unlinkSync(place));
      renameOver(draft, place);
    } catch (error) {
      const disk = new DiskView(this.root);
      if (!disk.isFolder(path)) throw error;
      if (filesUnder(disk, path).length > 0) throw inTheWay([path]);
      removeEmpty(disk, path);
      // Under another spelling, what was known as a folder may now become a symlink.
      folders.clear();
      folders.add('');
      renameOver(draft, place);
    }
    return statDataOf(lstatSync(place, { bigint: true }));
  }
}

function knownFiles(writes: readonly FileWrite[], found: Map<ByteString, Stats | undefined>) {
  const known = new Map<ByteString, KnownFile>();
  for (const { path, replaces, verbatimId } of writes) {
    const stats = found.get(path);
    if (replaces && verbatimId && stats) known.set(path, { id: replaces, stats });
  }
  return known;
}

function verbatimFiles(writes: readonly FileWrite[], stats: readonly StatData[]) {
  const written = new Map<ByteString, { id: ObjectId; stat: StatData }>();
  writes.forEach(
    ({ path, verbatimId: id }, at) => id && written.set(path, { id, stat: stats[at] }),
  );
  return written;
}

/** Everything under a folder that is not a folder itself. */
export function filesUnder(disk: DiskView, folder: ByteString): ByteString[] {
  return disk.list(folder).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? filesUnder(disk, path) : path;
  });
}

/** Removes a folder that holds only folders. */
function removeEmpty(disk: DiskView, folder: ByteString): void {
  for (const { name } of disk.list(folder)) removeEmpty(disk, `${folder}/${name}`);
  removeIfEmpty(disk.locate(folder));
}

function removeIfEmpty(folder: string | Buffer): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    // It is in use or holds something, and an empty folder left behind does no harm.
    if (systemErrorCode(error) === undefined) throw error;
  }
}
