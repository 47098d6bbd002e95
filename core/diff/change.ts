import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { Mode, modeTypeMask } from '../format/tree';

/** One side of a change. Where the file does not exist, its mode is 0 and its id all zeros. */
export interface FileVersion {
  path: ByteString;
  mode: number;
  id: ObjectId;
  /** The content is a working file. `id` is its real hash, but may name no stored object. */
  inWorkTree?: boolean;
  /** A submodule with changes of its own that are not committed. */
  isDirty?: boolean;
}

/** Added, deleted, modified, type changed, renamed, copied, unmerged. */
export type ChangeStatus = 'A' | 'D' | 'M' | 'T' | 'R' | 'C' | 'U';

export interface FileChange {
  status: ChangeStatus;
  before: FileVersion;
  /** Its path names the change, also for a deletion. */
  after: FileVersion;
  /** A whole percentage, for renames and copies. */
  similarity?: number;
  /** Extra lines for the header of its patch. An unmerged change that has them is nothing else. */
  remarks?: ByteString[];
}

export function exists(file: FileVersion): boolean {
  return file.mode !== Mode.absent;
}

/** The change between two different versions of one path. */
export function changeBetween(before: FileVersion, after: FileVersion): FileChange {
  if (!exists(before)) return { status: 'A', before, after };
  if (!exists(after)) return { status: 'D', before, after };
  return { status: (before.mode ^ after.mode) & modeTypeMask ? 'T' : 'M', before, after };
}

/** Stands for `file` on the side where it does not exist. */
export function absentVersion(file: FileVersion): FileVersion {
  return { path: file.path, mode: Mode.absent, id: '0'.repeat(file.id.length) };
}

export function isMove(change: FileChange): boolean {
  return change.status === 'R' || change.status === 'C';
}

export function formatMode(mode: number): string {
  return mode.toString(8).padStart(6, '0');
}
