import { createHash, randomBytes } from 'node:crypto';
import { closeSync, fstatSync, lstatSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { systemErrorCode } from '../../format/errors';
import { listFolder, unlessAbsent } from '../../store/disk/files';
import { makeFolders, sharingOf } from '../../store/disk/permissions';
import { lstatIfPresent } from '../../store/disk/stat-data';
import type { Repository } from '../../store/repository';

const claimName = /^running-([0-9a-f]+)-(\d+)-(\d+)-[0-9a-f]+$/;
/** Whether a process on another machine lives cannot be asked. */
const remoteLifetimeMs = 24 * 60 * 60 * 1000;

/** Each worktree has its own, as it has its own HEAD, index and files. */
export function journalFolderOf({ gitDir }: Repository): string {
  return join(gitDir, 'plait-undo');
}

/** Survives moving the repository on its disk. A copy, or an unpacked archive, has another. */
export function originOf(repository: Repository): string {
  const path = join(journalFolderOf(repository), 'origin');
  if (!lstatIfPresent(path)) closeSync(openSync(path, 'a'));
  const { ino, ctimeMs } = lstatSync(path);
  return `${ino} ${ctimeMs}`;
}

function hostTag(): string {
  return createHash('sha1').update(hostname()).digest('hex').slice(0, 8);
}

function makePrivateFolder({ config }: Repository, folder: string): void {
  // Discarded files may have been private.
  makeFolders(folder, sharingOf(config), 0o700);
}

/**
 * The folder of a running operation. Its name says who runs it, so a kill leaves no lock to clear:
 * the next Plait sees that the owner is gone.
 */
export class Claim {
  readonly folder: string;
  /** Closed by the system when a thread dies in a process that lives on. */
  private descriptor: number | null;

  constructor(repository: Repository) {
    const journal = journalFolderOf(repository);
    makePrivateFolder(repository, journal);
    this.descriptor = openSync(journal, 'r');
    const unique = randomBytes(4).toString('hex');
    this.folder = join(journal, `running-${hostTag()}-${process.pid}-${this.descriptor}-${unique}`);
    try {
      makePrivateFolder(repository, this.folder);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Takes the place of an abandoned claim. False when another process was quicker. */
  takeOver(abandoned: string): boolean {
    rmSync(this.folder, { recursive: true });
    return unlessAbsent(() => renameSync(abandoned, this.folder)) !== null;
  }

  /** Whatever is still in the folder then counts as abandoned. */
  release(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  remove(): void {
    try {
      rmSync(this.folder, { recursive: true, force: true });
    } finally {
      this.release();
    }
  }
}

export function listClaims(repository: Repository): { folder: string; isAlive: boolean }[] {
  const journal = journalFolderOf(repository);
  return listFolder(journal).flatMap(({ name }) => {
    const [, host, pid, descriptor] = claimName.exec(name) ?? [];
    const folder = join(journal, name);
    const stats = host && lstatIfPresent(folder);
    if (!stats) return [];
    const age = Date.now() - stats.mtimeMs;
    if (host !== hostTag()) return { folder, isAlive: age < remoteLifetimeMs };
    // After a reboot the number belongs to some other process.
    return { folder, isAlive: age < uptime() * 1000 && isRunning(+pid, +descriptor, journal) };
  });
}

function isRunning(pid: number, descriptor: number, journal: string): boolean {
  try {
    if (pid === process.pid) return fstatSync(descriptor).ino === statSync(journal).ino;
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}
