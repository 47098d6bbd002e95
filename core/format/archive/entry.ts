import type { ByteString } from '../bytes';
import type { ObjectId } from '../hash';

export interface ArchiveEntry {
  /** A folder's ends in a slash. */
  path: ByteString;
  /** Git's. A submodule is an empty folder. */
  mode: number;
  /** Names the entry where its path will not fit. */
  id: ObjectId;
  content: Buffer;
}

export interface ArchiveStamp {
  /** Of every entry, in seconds since 1970. */
  time: number;
  /** Null for the archive of a bare tree. */
  commit: ObjectId | null;
}
