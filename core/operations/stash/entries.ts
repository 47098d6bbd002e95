import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { updateRef, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { deleteReflogEntry } from '../reflog';

export const stashRef = 'refs/stash';

export interface StashEntry {
  /** The `n` of `stash@{n}`; 0 is the newest. */
  position: number;
  id: ObjectId;
  message: ByteString;
}

/** The trees that a stash commit ties together, and the commit that it was made on. */
export interface StashParts {
  baseCommit: ObjectId;
  base: ObjectId;
  index: ObjectId;
  working: ObjectId;
  untracked: ObjectId | null;
}

export function listStashes({ refs }: Repository): StashEntry[] {
  const log = refs.exists(stashRef) ? refs.reflog(stashRef).reverse() : [];
  return log.map(({ newId, message }, position) => ({ position, id: newId, message }));
}

/** By position, or the newest entry that is a given commit. */
export function findStash(repository: Repository, which: number | ObjectId): StashEntry {
  const entries = listStashes(repository);
  const entry = entries.find(({ position, id }) => position === which || id === which);
  if (entry) return entry;
  const name = typeof which === 'number' ? `stash@{${which}}` : 'That stash';
  const message =
    entries.length === 0 ? 'There are no stashes.' : `${name} is not in the list of stashes.`;
  throw new PlaitError('not-found', message);
}

export function readStash(
  objects: ObjectDatabase,
  id: ObjectId,
  name: ByteString = id,
): StashParts {
  const { tree, parents } = objects.readCommit(id);
  if (parents.length < 2) {
    throw new PlaitError('wrong-object-type', `${toDisplayText(name)} is not a stash.`, { id });
  }
  const [base, index, untracked = null] = parents.map((it) => objects.peelTo(it, 'tree'));
  return { baseCommit: parents[0], base, index, working: tree, untracked };
}

/** The update that puts a stash commit on top of the list. */
export function stashUpdate(id: ObjectId, message: ByteString): RefUpdate {
  return { name: stashRef, to: id, message, createReflog: true };
}

/** Refuses if the entry is no longer where it was seen. */
export function dropStash(repository: Repository, { position, id }: StashEntry): void {
  deleteReflogEntry(repository, stashRef, position, {
    expected: id,
    rewrite: true,
    updateRef: true,
    deleteEmptied: true,
  });
}

export function clearStashes(repository: Repository): void {
  if (repository.refs.exists(stashRef)) updateRef(repository, { name: stashRef, to: null });
}
