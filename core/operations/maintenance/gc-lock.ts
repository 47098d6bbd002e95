import { rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { noteLock } from '../../store/disk/held-locks';
import { withLock } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readPathLine } from '../../store/disk/text-files';
import { statsOf } from '../../store/objects/inventory';
import type { Repository } from '../../store/repository';

/** After this long the number may well be another process's. */
const lifetimeMs = 12 * 60 * 60 * 1000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

function assertFree(path: string): void {
  const [, pid, host] = /^([1-9]\d{0,8}) (\S+)/.exec(readPathLine(path) ?? '') ?? [];
  const age = Date.now() - (statsOf(path)?.mtimeMs ?? 0);
  if (!pid || age > lifetimeMs || (host === hostname() && !isRunning(+pid))) return;
  throw new PlaitError(
    'in-use',
    `Process ${pid} on ${host} is already optimising this repository. Wait for it to finish. If it is not running, delete ${path}.`,
  );
}

/** Holds `gc.pid`, by which Git and Plait keep two collections from running at once. */
export function withGcLock<T>(repository: Repository, { force = false }, work: () => T): T {
  const path = join(repository.commonDir, 'gc.pid');
  const mine = `${process.pid} ${hostname()}`;
  withLock(path, { sharing: sharingOf(repository.config), timeoutMs: 100 }, (lock) => {
    if (!force) assertFree(path);
    lock.write(Buffer.from(mine));
    lock.commit();
  });
  noteLock(path, true);
  try {
    return work();
  } finally {
    noteLock(path, false);
    if (readPathLine(path) === mine) rmSync(path, { force: true });
  }
}
