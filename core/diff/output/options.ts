import type { ByteString } from '../../format/bytes';
import type { FileDiffOptions } from '../file-diff';

export type Write = (bytes: ByteString) => void;

/** Columns, and the number of files listed. 0 means the default. */
export interface StatOptions {
  width?: number;
  nameWidth?: number;
  graphWidth?: number;
  count?: number;
  /** Notes new and deleted files and changed modes after their names. */
  compactSummary?: boolean;
}

/** The formats asked for are printed in the order of their fields here. */
export interface OutputOptions extends FileDiffOptions {
  list?: 'raw' | 'name-only' | 'name-status';
  numstat?: boolean;
  stat?: StatOptions;
  shortstat?: boolean;
  summary?: boolean;
  patch?: boolean;

  /** `-z` */
  nulTerminated?: boolean;
  /** The least length of a shortened id. `core.abbrev` by default. */
  abbrev?: number;
  /** The raw format has full ids unless this is set, and patches short ones unless `fullIndex`. */
  abbreviateRaw?: boolean;
  fullIndex?: boolean;
  /** Patches hold the content of binary files, so that they can be applied. */
  binary?: boolean;
  /** `a/` and `b/` by default. */
  oldPrefix?: ByteString;
  newPrefix?: ByteString;
  /** Names a merged file in each parent too. */
  combinedAllPaths?: boolean;
}
