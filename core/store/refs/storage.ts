import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { NamedRefValue, RefValue } from '../../format/refs/ref-value';
import type { ReflogEntry } from '../../format/refs/reflog';

export interface BrokenRef {
  name: ByteString;
  /** Display text that completes "The ref is broken: ...". */
  reason: string;
}

export interface StoredRefs {
  refs: NamedRefValue[];
  broken: BrokenRef[];
}

/** The refs kept in one Git folder, in one format. It follows no symbolic ref and knows no worktree. */
export interface RefStorage {
  readonly folder: string;
  /** Throws when the ref is there but unreadable. */
  read(name: ByteString): RefValue | null;
  /** The refs under `refs/` whose names start with `prefix`, in any order. */
  list(prefix: ByteString): StoredRefs;
  hasReflog(name: ByteString): boolean;
  /** Oldest first. */
  reflog(name: ByteString): ReflogEntry[];
  reflogNames(): ByteString[];
}

export function brokenRefError({ name, reason }: BrokenRef): PlaitError {
  return new PlaitError(
    'corrupt-refs',
    `The ref ${toDisplayText(name)} is broken: ${reason}. Its reflog may show where it pointed; delete it and create it again.`,
    { name, reason },
  );
}

/** As opposed to damage that hides who knows how many refs, which must never be passed over. */
export function isBrokenRefError(error: unknown): error is PlaitError {
  return hasErrorCode(error, 'corrupt-refs') && error.data?.name !== undefined;
}
