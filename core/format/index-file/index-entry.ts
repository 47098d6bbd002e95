import { compareBytes, type ByteString } from '../bytes';
import type { ObjectId } from '../hash';

/** What a file looked like when it last matched its entry. Fields are cut to signed 32 bits. */
export interface StatData {
  readonly ctime: number;
  readonly ctimeNanoseconds: number;
  readonly mtime: number;
  readonly mtimeNanoseconds: number;
  readonly device: number;
  readonly inode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  /** Taken from the file by this process, not read from an index. */
  readonly isFresh: boolean;
}

export interface StoredFile {
  readonly mode: number;
  readonly id: ObjectId;
}

export interface IndexEntry extends StoredFile {
  readonly path: ByteString;
  /** 0, or in a conflict 1 for the base, 2 for ours and 3 for theirs. */
  readonly stage: number;
  readonly assumeUnchanged: boolean;
  readonly skipWorktree: boolean;
  readonly intentToAdd: boolean;
  readonly stat: StatData;
}

/** Base, ours and theirs; null where a side has no such file. */
export type ConflictStages = readonly (StoredFile | null)[];

/** Matches no file, so the content is compared. */
export const noStat: StatData = {
  ctime: 0,
  ctimeNanoseconds: 0,
  mtime: 0,
  mtimeNanoseconds: 0,
  device: 0,
  inode: 0,
  uid: 0,
  gid: 0,
  size: 0,
  isFresh: false,
};

export function indexEntry(path: ByteString, version: StoredFile, stage = 0): IndexEntry {
  return {
    path,
    mode: version.mode,
    id: version.id,
    stage,
    assumeUnchanged: false,
    skipWorktree: false,
    intentToAdd: false,
    stat: noStat,
  };
}

export function conflictEntries(path: ByteString, stages: ConflictStages): IndexEntry[] {
  return stages.flatMap((version, at) => (version ? [indexEntry(path, version, at + 1)] : []));
}

export function stagesOf(entries: readonly IndexEntry[]): ConflictStages {
  return [1, 2, 3].map((stage) => {
    const entry = entries.find((candidate) => candidate.stage === stage);
    return entry ? { mode: entry.mode, id: entry.id } : null;
  });
}

/** Two absent files are the same. */
export function isSameVersion(a?: StoredFile | null, b?: StoredFile | null): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}

export function compareIndexEntries(a: IndexEntry, b: IndexEntry): number {
  return compareBytes(a.path, b.path) || a.stage - b.stage;
}

/** Bits of the two flag words of an entry on disk. */
export const EntryFlag = {
  assumeUnchanged: 0x8000,
  hasSecondWord: 0x4000,
  nameLength: 0x0fff,
  skipWorktree: 0x4000,
  intentToAdd: 0x2000,
} as const;

/** Stat data left in the bytes of an index, which halves the memory that an entry takes. */
export class StoredStatData implements StatData {
  readonly #view: DataView;
  readonly #start: number;
  #owner: IndexEntry | undefined;

  constructor(view: DataView, start: number) {
    this.#view = view;
    this.#start = start;
  }

  /** Says that the bytes hold this whole entry, laid out as in versions 2 and 3. */
  belongTo(owner: IndexEntry): void {
    this.#owner = owner;
  }

  /** The bytes of the index that holds `entry` exactly as it is, if there is one. */
  static sourceOf(entry: IndexEntry): DataView | null {
    const { stat } = entry;
    return #owner in stat && stat.#owner === entry ? stat.#view : null;
  }

  static startOf({ stat }: IndexEntry): number {
    return (stat as StoredStatData).#start;
  }

  get ctime() {
    return this.#view.getInt32(this.#start);
  }

  get ctimeNanoseconds() {
    return this.#view.getInt32(this.#start + 4);
  }

  get mtime() {
    return this.#view.getInt32(this.#start + 8);
  }

  get mtimeNanoseconds() {
    return this.#view.getInt32(this.#start + 12);
  }

  get device() {
    return this.#view.getInt32(this.#start + 16);
  }

  get inode() {
    return this.#view.getInt32(this.#start + 20);
  }

  get uid() {
    return this.#view.getInt32(this.#start + 28);
  }

  get gid() {
    return this.#view.getInt32(this.#start + 32);
  }

  get size() {
    return this.#view.getInt32(this.#start + 36);
  }

  get isFresh() {
    return false;
  }
}
