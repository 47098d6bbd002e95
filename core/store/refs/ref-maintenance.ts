import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { flattenReflogMessage, type ReflogEntry } from '../../format/refs/reflog';
import { reflogIdentityOf } from '../identity';
import type { Repository } from '../repository';
import { listWorktrees } from '../worktrees';
import { FileRefStorage } from './file-storage';
import { packLooseRefs } from './packing';
import { isSharedRefName } from './ref-names';
import { updateRefs, type RefUpdate } from './ref-transaction';
import { compactTables } from './reftable-stack';

interface RenameOptions {
  message: ByteString;
  /** Replace a ref that has the new name. */
  force?: boolean;
}

/** The updates that move a ref with its log, and every worktree's HEAD that is on it. */
export function renameUpdates(
  repository: Repository,
  from: ByteString,
  to: ByteString,
  { message, force }: RenameOptions,
): RefUpdate[] {
  const { refs, hash } = repository;
  const stored = refs.read(from);
  const heads = listWorktrees(repository).filter(({ head }) => head.branch === from);
  if (stored ? !stored.id : heads.length === 0) {
    const problem = stored ? 'is a symbolic ref, which cannot be renamed' : 'does not exist';
    throw new PlaitError('not-found', `${toDisplayText(from)} ${problem}.`, { name: from });
  }
  if (from === to) return [];
  const id = stored?.id ?? null;
  const common = { who: reflogIdentityOf(repository), message: flattenReflogMessage(message) };
  const continued = (name: ByteString, ...moves: [ObjectId, ObjectId][]) => {
    const entries = moves.map(([oldId, newId]): ReflogEntry => ({ ...common, oldId, newId }));
    return refs.hasReflog(name) ? () => [...refs.reflog(name), ...entries] : undefined;
  };
  const headUpdates = heads.map(({ headName, isCurrent }): RefUpdate => ({
    name: headName,
    from: { target: from },
    to: { target: to },
    message,
    reflog: id && isCurrent ? continued(headName, [id, hash.nullId], [hash.nullId, id]) : undefined,
  }));
  if (id === null) return [{ name: to, from: null }, ...headUpdates];
  const reflog = continued(from, [id, id]);
  return [
    { name: to, from: force ? undefined : null, to: id, noDeref: true, message, reflog },
    { name: from, from: id, to: null, noDeref: true },
    ...headUpdates,
  ];
}

/** Full names. A branch with no commit yet can be renamed too. Its config is the caller's to move. */
export function renameRef(
  repository: Repository,
  from: ByteString,
  to: ByteString,
  options: RenameOptions,
) {
  updateRefs(repository, renameUpdates(repository, from, to, options));
}

/** Gathers the shared refs into one file, as `git pack-refs --all` does. No ref changes. */
export function packRefs(
  { refs, config }: Repository,
  isWanted: (name: ByteString) => boolean = () => true,
): void {
  const { storage } = refs.placeOf('refs/heads');
  if (!(storage instanceof FileRefStorage)) return compactTables(storage, config, 'all');
  const direct = refs
    .list()
    .filter(({ name, target }) => !target && isSharedRefName(name) && isWanted(name));
  const packed = direct.map(({ name, id, peeled = null }) => ({ name, value: { id, peeled } }));
  packLooseRefs(storage, config, packed);
}
