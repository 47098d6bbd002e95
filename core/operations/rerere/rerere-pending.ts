import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { compareBytes, toBuffer, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { isObjectId } from '../../format/hash';
import { isSafePath } from '../../format/path';
import { withLock } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import type { Repository } from '../../store/repository';
import type { Variant } from './rerere-cache';

/** Git's `MERGE_RR`: the conflicted paths whose resolution is to be recorded, and under what name. */
export type Pending = Map<ByteString, Variant>;

function fileOf({ gitDir }: Repository): string {
  return join(gitDir, 'MERGE_RR');
}

export function readPending(repository: Repository): Pending {
  const records = (readText(fileOf(repository)) ?? '').split('\0').filter(Boolean);
  return new Map(
    records.map((record) => {
      const [, id = '', number = '0', path = ''] =
        /^(\w+)(?:\.(\d{1,9}))?\t(.+)$/s.exec(record) ?? [];
      if (isObjectId(id, repository.hash) && isSafePath(path))
        return [path, { id, number: +number }];
      throw new PlaitError(
        'corrupt-file',
        `${fileOf(repository)} is damaged. Delete it: it only lists the conflicts whose resolutions are yet to be recorded.`,
      );
    }),
  );
}

/** Lets `work` change the list under Git's lock, which also guards the cache against a second run. */
export function updatePending<T>(repository: Repository, work: (pending: Pending) => T): T {
  return withLock(fileOf(repository), { sharing: sharingOf(repository.config) }, (lock) => {
    const pending = readPending(repository);
    const result = work(pending);
    const records = [...pending]
      .sort(([a], [b]) => compareBytes(a, b))
      .map(([path, { id, number }]) => `${id}${number === 0 ? '' : `.${number}`}\t${path}\0`);
    lock.write(toBuffer(records.join('')));
    lock.commit();
    return result;
  });
}

/** Removes the list, once `release` has dealt with each entry. */
export function dropPending(repository: Repository, release: (variant: Variant) => void): void {
  withLock(fileOf(repository), {}, () => {
    for (const variant of readPending(repository).values()) release(variant);
    rmSync(fileOf(repository), { force: true });
  });
}
