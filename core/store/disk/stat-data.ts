import { lstatSync, type BigIntStats, type PathLike, type Stats } from 'node:fs';
import type { IndexEntry, StatData } from '../../format/index-file/index-entry';
import type { Repository } from '../repository';
import { unlessAbsent } from './files';

export type FileFacts = Pick<
  Stats,
  'mode' | 'size' | 'mtimeMs' | 'ctimeMs' | 'ino' | 'uid' | 'gid'
>;

const billion = 1_000_000_000n;

export function lstatIfPresent(file: PathLike): Stats | undefined {
  return unlessAbsent(() => lstatSync(file, { throwIfNoEntry: false })) ?? undefined;
}

/** Slower, but with the whole nanoseconds that an index entry records. */
export function exactLstatIfPresent(file: PathLike): BigIntStats | undefined {
  return unlessAbsent(() => lstatSync(file, { bigint: true, throwIfNoEntry: false })) ?? undefined;
}

export function statDataOf(stats: BigIntStats): StatData {
  const cut = (value: bigint) => Number(BigInt.asIntN(32, value));
  return {
    ctime: cut(stats.ctimeNs / billion),
    ctimeNanoseconds: cut(stats.ctimeNs % billion),
    mtime: cut(stats.mtimeNs / billion),
    mtimeNanoseconds: cut(stats.mtimeNs % billion),
    device: cut(stats.dev),
    inode: cut(stats.ino),
    uid: cut(stats.uid),
    gid: cut(stats.gid),
    size: cut(stats.size),
    isFresh: true,
  };
}

function isSameMoment(seconds: number, nanoseconds: number, milliseconds: number): boolean {
  // A double holds today's times to a quarter of a microsecond.
  return Math.abs((seconds >>> 0) * 1000 + nanoseconds / 1e6 - milliseconds) < 0.001;
}

/** Whatever the settings say. Never true where the file system's clock counts whole seconds. */
export function isUntouchedSince(stat: StatData, stats: FileFacts): boolean {
  return (
    stat.ctimeNanoseconds !== 0 &&
    stat.size === (stats.size | 0) &&
    stat.inode === (stats.ino | 0) &&
    isSameMoment(stat.ctime, stat.ctimeNanoseconds, stats.ctimeMs) &&
    isSameMoment(stat.mtime, stat.mtimeNanoseconds, stats.mtimeMs)
  );
}

/** Judges by stat data alone whether a file is as it was when its entry was recorded. */
export class StatCache {
  private readonly comparesDetails: boolean;
  private readonly comparesOwnerAndCtime: boolean;
  private readonly trustsCtime: boolean;
  private readonly emptyBlob: string;

  constructor({ config, hash }: Repository) {
    this.comparesDetails = config.get('core.checkStat') !== 'minimal';
    // Git for Windows records no inode or owner, and another time as ctime.
    this.comparesOwnerAndCtime = this.comparesDetails && process.platform !== 'win32';
    this.trustsCtime = config.getBoolean('core.trustCtime') ?? true;
    this.emptyBlob = hash.emptyBlob;
  }

  /** False means only that the content has to be compared. */
  vouchesFor(entry: IndexEntry, stats: FileFacts, indexTimestamp: number): boolean {
    const { stat } = entry;
    if (stat.size !== (stats.size | 0)) return false;
    // A size of zero on a file with content is the mark of a smudged entry.
    if (stat.size === 0 && entry.id !== this.emptyBlob) return false;
    if (!this.isSameTime(stat.mtime, stat.mtimeNanoseconds, stats.mtimeMs)) return false;
    if (this.comparesOwnerAndCtime && !this.isSameFile(stat, stats)) return false;
    return stat.isFresh || !this.isRacy(stat, stats, indexTimestamp);
  }

  private isSameFile(stat: StatData, stats: FileFacts): boolean {
    return (
      stat.inode === (stats.ino | 0) &&
      stat.uid === (stats.uid | 0) &&
      stat.gid === (stats.gid | 0) &&
      (!this.trustsCtime || this.isSameTime(stat.ctime, stat.ctimeNanoseconds, stats.ctimeMs))
    );
  }

  private isSameTime(seconds: number, nanoseconds: number, milliseconds: number): boolean {
    if (!this.comparesDetails) return seconds === (Math.floor(milliseconds / 1000) | 0);
    return isSameMoment(seconds, nanoseconds, milliseconds);
  }

  /** An edit within the clock tick in which the index was written leaves the same times behind. */
  private isRacy(stat: StatData, stats: FileFacts, indexTimestamp: number): boolean {
    const hasFineClock = this.comparesDetails && stat.mtimeNanoseconds !== 0;
    return hasFineClock ? stats.mtimeMs >= indexTimestamp : isInSecondOf(stat, indexTimestamp);
  }
}

/** Whether the entry is racy to a reader that compares whole seconds, as most builds of Git do. */
export function isInSecondOf(stat: StatData, indexTimestamp: number): boolean {
  return stat.mtime >>> 0 >= Math.floor(indexTimestamp / 1000);
}
