import {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { PlaitError, systemErrorCode } from '../../format/errors';
import { unlessAbsent } from './files';
import { noteLock } from './held-locks';
import { applySharing, makeFolders, parentFolder, type Sharing } from './permissions';

export interface LockOptions {
  /** From `sharingOf(repository.config)`, for files inside a repository. */
  sharing?: Sharing | null;
  /** How long to wait for another process's lock; negative is for ever. No wait by default. */
  timeoutMs?: number;
  /** Exact permissions for the new file. */
  mode?: number;
  /** In place of `.lock`, for writing aside while the lock proper stays held. */
  suffix?: string;
}

function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function lockHeld(lockPath: string): PlaitError {
  return new PlaitError(
    'locked',
    `Another Git program is changing this repository: it holds ${lockPath}. Try again when it has finished. If none is running, one crashed, and you can delete that file.`,
    { lockPath },
  );
}

/** Creates the file only if there is none, and its folders, which a `git gc` may prune meanwhile. */
function createExclusively(path: string | Buffer, { sharing, timeoutMs = 0 }: LockOptions): number {
  const deadline = timeoutMs < 0 ? Infinity : performance.now() + timeoutMs;
  for (let delay = 1, folderAttempts = 0; ;) {
    try {
      return openSync(path, 'wx');
    } catch (error) {
      const code = systemErrorCode(error);
      if (code === 'ENOENT' && folderAttempts++ < 4) {
        makeFolders(parentFolder(path), sharing);
        continue;
      }
      if (code !== 'EEXIST') throw error;
      if (performance.now() >= deadline) throw lockHeld(path.toString());
      pause(delay);
      delay = Math.min(delay * 2, 50);
    }
  }
}

/** On Windows a virus scanner or indexer briefly keeps others from replacing a file. */
export function renameOver(from: string | Buffer, to: string | Buffer): void {
  for (let delay = 1; ; delay *= 2) {
    try {
      return renameSync(from, to);
    } catch (error) {
      const mayPass = ['EPERM', 'EACCES', 'EBUSY'].includes(systemErrorCode(error) ?? '');
      if (process.platform !== 'win32' || !mayPass || delay > 512) throw error;
      pause(delay);
    }
  }
}

/**
 * Git's lock on a file: `<path>.lock`, which takes the new content and is then renamed over it.
 * Until `commit` the file itself is untouched, whatever fails. Always `release` in a `finally`.
 */
export class LockFile {
  private readonly lockPath: string | Buffer;
  private isHeld = true;

  constructor(
    readonly path: string | Buffer,
    private readonly options: LockOptions = {},
  ) {
    const { suffix = '.lock' } = options;
    this.lockPath =
      typeof path === 'string' ? path + suffix : Buffer.concat([path, Buffer.from(suffix)]);
    // Not kept open: a transaction can hold more locks than a process may have open files.
    closeSync(createExclusively(this.lockPath, options));
    noteLock(this.lockPath, true);
  }

  /** Sets the whole of the new content, and has it on the disk before returning. */
  write(content: Uint8Array): void {
    this.checkHeld();
    const file = openSync(this.lockPath, 'w');
    try {
      if (this.options.mode !== undefined) fchmodSync(file, this.options.mode);
      writeFileSync(file, content);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    if (this.options.mode === undefined) applySharing(this.lockPath, this.options.sharing);
  }

  /** Puts what was written in place, which ends the lock. */
  commit(): void {
    this.checkHeld();
    noteLock(this.lockPath, false);
    renameOver(this.lockPath, this.path);
    this.isHeld = false;
  }

  /** Gives the lock up. Does nothing after `commit`, when the name may be another's lock. */
  release(): void {
    if (!this.isHeld) return;
    noteLock(this.lockPath, false);
    unlessAbsent(() => unlinkSync(this.lockPath));
    this.isHeld = false;
  }

  private checkHeld(): void {
    if (!this.isHeld) throw new Error(`the lock on ${this.path.toString()} was used after its end`);
  }
}

/** Holds the lock while `work` runs. The file changes only if `work` commits. */
export function withLock<T>(
  path: string | Buffer,
  options: LockOptions,
  work: (lock: LockFile) => T,
): T {
  const lock = new LockFile(path, options);
  try {
    return work(lock);
  } finally {
    lock.release();
  }
}

/** Replaces a file under its lock: a reader sees all of the old content or all of the new. */
export function replaceFile(path: string | Buffer, content: Uint8Array, options: LockOptions = {}) {
  withLock(path, options, (lock) => {
    lock.write(content);
    lock.commit();
  });
}

/** What to lock for a file that may be a link, as dotfiles often are, even to one not yet there. */
export function fileBehind(path: string): string {
  if (!unlessAbsent(() => lstatSync(path))?.isSymbolicLink()) return path;
  return unlessAbsent(() => realpathSync(path)) ?? resolve(dirname(path), readlinkSync(path));
}
