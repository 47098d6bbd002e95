import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { RefValue } from '../../format/refs/ref-value';
import type { ReflogEntry } from '../../format/refs/reflog';

/** What happens to one ref, once everything has been followed and checked. */
export interface RefChange {
  name: ByteString;
  /** Null deletes the ref; absent leaves it. A direct value has its `peeled` set. */
  value?: RefValue | null;
  appendToLog?: ReflogEntry;
  /** Null deletes the log. */
  replaceLog?: ReflogEntry[] | null;
}

/** One transaction's hold on one storage: `lock` each name, `stage`, `commit`, always `release`. */
export interface RefWriter {
  lock(name: ByteString): void;
  /** Does whatever can fail for want of space or permission, out of readers' sight. */
  stage(changes: RefChange[]): void;
  commit(): void;
  release(): void;
}

export function nameConflict(name: ByteString, other: ByteString): PlaitError {
  const [wanted, existing] = [name, other].map(toDisplayText);
  return new PlaitError(
    'already-exists',
    `${wanted} cannot exist beside ${existing}, as one would be a folder of the other. Choose another name, or rename ${existing}.`,
    { name, conflict: other },
  );
}
