import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { DirectRefValue, RefValue } from '../../format/refs/ref-value';
import type { ReflogEntry } from '../../format/refs/reflog';
import type { ObjectDatabase } from '../objects/object-database';
import { invalidRefName, isStorableRefName } from './ref-names';

/** An id, a symbolic ref's target, or null for no ref at all. */
export type RefState = ObjectId | { target: ByteString } | null;

export interface RefUpdate {
  /** The full name. */
  name: ByteString;
  /** Null deletes the ref and its log. Leave it out to check `from`, or to change only the log. */
  to?: RefState;
  /** What the ref must be now, or nothing changes. Leave it out to accept anything. */
  from?: RefState;
  /** For the reflog. */
  message?: ByteString;
  /** Act on a symbolic ref itself, as in detaching HEAD. Implied by a target or by `reflog`. */
  noDeref?: boolean;
  /** Start a log even where `core.logAllRefUpdates` would not. */
  createReflog?: boolean;
  /**
   * The whole log afterwards, oldest first, in place of any new entry here or in HEAD's; null for
   * no log. A function is called once every ref is locked.
   */
  reflog?: ReflogEntry[] | null | (() => ReflogEntry[] | null);
}

export function targetOf(state: RefState | undefined): ByteString | undefined {
  return typeof state === 'object' ? state?.target : undefined;
}

export function followsSymbolicRefs({ to, from, noDeref, reflog }: RefUpdate): boolean {
  return !noDeref && reflog === undefined && (targetOf(to) ?? targetOf(from)) === undefined;
}

const isHead = (name: ByteString) => /^(main-worktree\/|worktrees\/[^/]+\/)?HEAD$/.test(name);

/** A ref with a bad name can still be deleted, so long as the name stays inside `refs`. */
export function checkUpdatedName(name: ByteString, to: RefState | undefined): void {
  const staysInside = name.startsWith('refs/') && !/\/\.{0,2}(\/|$)|[\\\0]|\.lock$/.test(name);
  if (!isStorableRefName(name) && !(to === null && staysInside)) throw invalidRefName(name);
}

export function directValue(objects: ObjectDatabase, id: ObjectId): DirectRefValue {
  const end = objects.peel(id).id;
  return { id, peeled: end === id ? null : end };
}

/** The value to store, once it is known to be one that Git would accept under this name. */
export function valueToStore(
  objects: ObjectDatabase,
  name: ByteString,
  to: RefState,
): RefValue | null {
  if (typeof to === 'string') {
    if (!isHead(name) && !name.startsWith('refs/heads/')) return directValue(objects, to);
    const type = objects.info(to)?.type;
    if (type === 'commit') return { id: to, peeled: null };
    if (!type) throw objects.missing(to);
    const message = `${toDisplayText(name)} can only point to a commit, and ${to} is a ${type}.`;
    throw new PlaitError('wrong-object-type', message, { id: to });
  }
  if (to && !isStorableRefName(to.target)) throw invalidRefName(to.target);
  if (!isHead(name) || to?.target.startsWith('refs/')) return to;
  throw new PlaitError(
    'bad-argument',
    'HEAD must point to a commit or to a name under refs/, or the repository would not open.',
  );
}

function describeState(state: RefState): string {
  if (state === null) return 'absent';
  return typeof state === 'string' ? `at ${state}` : `a pointer to ${toDisplayText(state.target)}`;
}

/** `id` is where the ref leads, which for a symbolic one is not in `stored`. */
export function checkExpected(
  name: ByteString,
  from: RefState,
  stored: RefValue | null,
  id: ObjectId | null,
) {
  const target = stored?.target;
  const isMet =
    from === null ? !stored : typeof from === 'string' ? from === id : from.target === target;
  if (isMet) return;
  const actual = target === undefined ? id : { target };
  const shown = toDisplayText(name);
  if (from === null) {
    throw new PlaitError('already-exists', `${shown} already exists. Choose another name.`, {
      name,
    });
  }
  throw new PlaitError(
    'changed-meanwhile',
    `${shown} is ${describeState(actual)}, not ${describeState(from)} as expected, so nothing was changed. Look at it again and retry.`,
    { name, expected: from, actual },
  );
}
