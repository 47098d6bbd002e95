import { unlinkSync } from 'node:fs';
import { compareBytes, toBuffer, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import { formatPackedRefs, type PackedRef } from '../../format/refs/packed-refs';
import type { Config } from '../config/config';
import { nativePath } from '../disk/files';
import { fileBehind, LockFile, withLock } from '../disk/lock-file';
import { sharingOf } from '../disk/permissions';
import { pruneEmptyParents } from './empty-folders';
import type { FileRefStorage } from './file-storage';

export function lockPackedRefs(storage: FileRefStorage, config: Config): LockFile {
  const timeoutMs = config.getInteger('core.packedRefsTimeout') ?? 1000;
  const lock = new LockFile(fileBehind(storage.packedPath), {
    sharing: sharingOf(config),
    timeoutMs,
  });
  storage.forgetPacked();
  return lock;
}

/** The packed file without `removed` and with `added`; null when that is what it holds already. */
export function editedPackedRefs(
  storage: FileRefStorage,
  removed: ByteString[],
  added: PackedRef[],
) {
  const packed = storage.packed();
  const isPacked = (name: ByteString) => {
    const { refs, badLines } = packed.startingWith(name, 1);
    return refs[0]?.name === name || badLines.some((line) => line.endsWith(name));
  };
  if (added.length === 0 && !removed.some(isPacked)) return null;
  const { refs, badLines } = packed.startingWith('');
  if (badLines.length > 0) {
    throw new PlaitError(
      'corrupt-refs',
      `${storage.packedPath} has a damaged line, which rewriting it would lose: "${badLines[0].slice(0, 120)}". Correct or remove that line first.`,
    );
  }
  const replaced = new Set([...removed, ...added.map(({ name }) => name)]);
  const kept = refs.filter(({ name }) => !replaced.has(name));
  return toBuffer(
    formatPackedRefs([...kept, ...added].sort((a, b) => compareBytes(a.name, b.name))),
  );
}

/**
 * Moves loose refs into the packed file, which changes nothing that a reader sees. A ref that has
 * moved since the caller read it, or that another process has locked, stays loose.
 */
export function packLooseRefs(storage: FileRefStorage, config: Config, refs: PackedRef[]): void {
  const isUnmoved = ({ name, value }: PackedRef) => storage.readLoose(name)?.id === value.id;
  const lock = lockPackedRefs(storage, config);
  let packed: PackedRef[];
  try {
    packed = refs.filter(isUnmoved);
    const content = editedPackedRefs(storage, [], packed);
    if (!content) return;
    lock.write(content);
    lock.commit();
  } finally {
    lock.release();
    storage.forgetPacked();
  }
  for (const ref of packed) {
    const path = nativePath(storage.folder, ref.name);
    try {
      withLock(path, {}, () => isUnmoved(ref) && unlinkSync(path));
    } catch (error) {
      if (!hasErrorCode(error, 'locked')) throw error;
    }
    pruneEmptyParents(storage.folder, ref.name);
  }
}
