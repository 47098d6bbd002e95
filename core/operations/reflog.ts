import { isDeepStrictEqual } from 'node:util';
import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import { updateRef } from '../store/refs/ref-transaction';
import type { Repository } from '../store/repository';

interface ReflogDeletion {
  /** What the entry must have moved the ref to. */
  expected?: ObjectId;
  /** Makes each entry start where the one before it ends. */
  rewrite?: boolean;
  /** Points the ref at the newest entry left. */
  updateRef?: boolean;
  /** Deletes the ref along with its last entry. */
  deleteEmptied?: boolean;
}

/** Removes `<name>@{position}`. */
export function deleteReflogEntry(
  repository: Repository,
  name: ByteString,
  position: number,
  options: ReflogDeletion = {},
): void {
  const { refs, hash } = repository;
  const entries = refs.reflog(name);
  const doomed = entries[entries.length - 1 - position];
  const shown = `${toDisplayText(name)}@{${position}}`;
  const changed = () =>
    new PlaitError('changed-meanwhile', `${shown} changed just now. Look at it again and retry.`);
  if (!doomed) throw new PlaitError('not-found', `There is no entry ${shown}.`);
  if (options.expected && options.expected !== doomed.newId) throw changed();
  const left = entries.filter((entry) => entry !== doomed);
  const log = options.rewrite
    ? left.map((entry, at) => ({ ...entry, oldId: left[at - 1]?.newId ?? hash.nullId }))
    : left;
  const isDeleted = options.deleteEmptied && log.length === 0;
  const isMoved = options.updateRef && refs.read(name)?.target === undefined;
  updateRef(repository, {
    name,
    to: isDeleted ? null : isMoved ? log.at(-1)?.newId : undefined,
    reflog() {
      if (!isDeepStrictEqual(refs.reflog(name), entries)) throw changed();
      return isDeleted ? null : log;
    },
  });
}
