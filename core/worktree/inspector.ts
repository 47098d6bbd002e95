import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readlinkSync, readSync, type Stats } from 'node:fs';
import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { noStat, type IndexEntry, type StatData } from '../format/index-file/index-entry';
import type { Index } from '../format/index-file/index-state';
import { formatObjectHeader, hashObject } from '../format/object';
import { describePaths } from '../format/path';
import { canonicalMode, isRegularFile, Mode } from '../format/tree';
import {
  exactLstatIfPresent,
  StatCache,
  statDataOf,
  type FileFacts,
} from '../store/disk/stat-data';
import type { Repository } from '../store/repository';
import type { CleanOptions, Converter } from './converter';
import { DiskView } from './disk-view';
import { IgnoreRules } from './ignore';
import { inNestedRepository } from './nested';
import type { Worktree } from './worktree';

const streamingThreshold = 16 * 2 ** 20;
const maxFileSize = 2 ** 31 - 1;

/** Reads working files as Git sees them, against one index. Make a new one for each operation. */
export class Inspector {
  readonly repository: Repository;
  readonly disk: DiskView;
  readonly ignoreCase: boolean;
  private readonly statCache: StatCache;
  private readonly trustsExecutableBit: boolean;
  private readonly hasSymlinks: boolean;
  private readonly looksAtSkipped: boolean;
  private knownConverter?: Converter;
  private knownIgnoreRules?: IgnoreRules;

  constructor(
    readonly worktree: Worktree,
    readonly index: Index,
  ) {
    this.repository = worktree.repository;
    const isOn = (key: string, byDefault = false) =>
      this.repository.config.getBoolean(key) ?? byDefault;
    const precomposes = process.platform === 'darwin' && isOn('core.precomposeUnicode');
    this.disk = new DiskView(worktree.root, precomposes);
    this.statCache = new StatCache(this.repository);
    this.ignoreCase = isOn('core.ignoreCase');
    this.trustsExecutableBit = process.platform !== 'win32' && isOn('core.fileMode', true);
    this.hasSymlinks = isOn('core.symlinks', true);
    this.looksAtSkipped =
      isOn('core.sparseCheckout') && !isOn('sparse.expectFilesOutsideOfPatterns');
  }

  get converter(): Converter {
    return (this.knownConverter ??= this.worktree.converter(this.index));
  }

  get ignoreRules(): IgnoreRules {
    return (this.knownIgnoreRules ??= new IgnoreRules(this.repository, this.index));
  }

  /** In a sparse checkout, a file that is there after all counts whatever its flag says. */
  isSkipped(entry: IndexEntry): boolean {
    return entry.skipWorktree && !(this.looksAtSkipped && this.disk.stat(entry.path));
  }

  /** The mode that staging would record; absent for an ordinary folder, a socket and the like. */
  modeOf(path: ByteString, stats: Stats | undefined, entry?: IndexEntry): number {
    if (stats?.isFile()) {
      if (!this.hasSymlinks && entry?.mode === Mode.symlink) return Mode.symlink;
      if (this.trustsExecutableBit) return canonicalMode(stats.mode);
      return entry && isRegularFile(entry.mode) ? entry.mode : Mode.file;
    }
    if (stats?.isSymbolicLink()) return Mode.symlink;
    const isSubmodule =
      stats?.isDirectory() && (entry?.mode === Mode.submodule || this.submoduleHead(path) !== null);
    return isSubmodule ? Mode.submodule : Mode.absent;
  }

  /** Null when no commit is checked out there. */
  submoduleHead(path: ByteString): ObjectId | null {
    return inNestedRepository(this.repository, path, ({ refs }) => refs.resolve('HEAD'));
  }

  /** Whether stat data alone shows the content unchanged. */
  isVouchedFor(entry: IndexEntry, stats: FileFacts): boolean {
    return this.statCache.vouchesFor(entry, stats, this.index.details.timestamp);
  }

  /** Whether stat data alone shows that a regular file has the entry's mode and content. */
  looksUnchanged(entry: IndexEntry, facts: FileFacts): boolean {
    const isFile = isRegularFile(entry.mode) && isRegularFile(facts.mode) && !entry.intentToAdd;
    const isSameMode = !this.trustsExecutableBit || canonicalMode(facts.mode) === entry.mode;
    return isFile && isSameMode && this.isVouchedFor(entry, facts);
  }

  /** Whether the file has the entry's mode and content. Flags that say not to look are ignored. */
  matches(entry: IndexEntry, stats: Stats): boolean {
    const { path, mode } = entry;
    if (entry.intentToAdd || this.modeOf(path, stats, entry) !== mode) return false;
    if (mode === Mode.submodule) return (this.submoduleHead(path) ?? entry.id) === entry.id;
    if (this.isVouchedFor(entry, stats)) return true;
    if (stats.size > streamingThreshold && this.converter.isVerbatim(path)) {
      if (stats.size !== this.repository.objects.sizeOf(entry.id)) return false;
    }
    return this.hash(path, stats, mode) === entry.id;
  }

  /** Take it before reading, so that an edit made meanwhile shows as a change afterwards. */
  statDataAt(path: ByteString): StatData {
    const stats = exactLstatIfPresent(this.disk.locate(path));
    return stats ? statDataOf(stats) : noStat;
  }

  /** The entry, with new stat data if its own is stale; null when the file differs or is gone. */
  refreshed(entry: IndexEntry): IndexEntry | null {
    const stats = this.disk.stat(entry.path);
    if (!stats) return null;
    if (entry.mode === Mode.submodule) return stats.isDirectory() ? entry : null;
    const isCurrent = this.isVouchedFor(entry, stats);
    const result = isCurrent ? entry : { ...entry, stat: this.statDataAt(entry.path) };
    return this.matches(entry, stats) ? result : null;
  }

  /** The blob that a file or symlink would be staged as. */
  read(path: ByteString, stats: Stats, mode: number, options?: CleanOptions): Buffer {
    const place = this.disk.locate(path);
    if (stats.isSymbolicLink()) return readlinkSync(place, 'buffer');
    if (stats.size > maxFileSize) {
      const message = `${describePaths([path])} is over 2 GiB, the most that Plait can stage or convert. Use git for this file.`;
      throw new PlaitError('limit-exceeded', message, { paths: [path] });
    }
    const content = readFileSync(place);
    return isRegularFile(mode) ? this.converter.toBlob(path, content, options) : content;
  }

  /** The id of that blob. Stores nothing. */
  hash(path: ByteString, stats: Stats, mode: number): ObjectId {
    if (stats.size > streamingThreshold && this.converter.isVerbatim(path)) {
      return this.hashInPieces(path, stats.size);
    }
    return hashObject('blob', this.read(path, stats, mode), this.repository.hash);
  }

  private hashInPieces(path: ByteString, size: number): ObjectId {
    const digest = createHash(this.repository.hash.name).update(formatObjectHeader('blob', size));
    const piece = Buffer.allocUnsafe(2 ** 20);
    const file = openSync(this.disk.locate(path), 'r');
    try {
      for (let length; (length = readSync(file, piece)) > 0;) {
        this.worktree.options.throwIfCancelled?.();
        digest.update(piece.subarray(0, length));
      }
    } finally {
      closeSync(file);
    }
    return digest.digest('hex');
  }
}
