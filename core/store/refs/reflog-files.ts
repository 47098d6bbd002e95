import {
  appendFileSync,
  closeSync,
  openSync,
  readSync,
  statSync,
  truncateSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { formatReflogEntry, type ReflogEntry } from '../../format/refs/reflog';
import { nativePath, unlessAbsent } from '../disk/files';
import { LockFile } from '../disk/lock-file';
import { applySharing, makeFolders, parentFolder, type Sharing } from '../disk/permissions';
import { clearEmptyFolders, pruneEmptyParents } from './empty-folders';

/** Changes to the files under `logs`, which can be taken back until `keep`. The refs must be locked. */
export class ReflogFiles {
  private readonly root: string;
  private readonly replacements: LockFile[] = [];
  private appended: { path: string | Buffer; oldSize: number | null }[] = [];

  constructor(
    gitFolder: string,
    private readonly sharing: Sharing | null,
  ) {
    this.root = join(gitFolder, 'logs');
  }

  append(name: ByteString, entry: ReflogEntry): void {
    const path = this.clearedPath(name);
    const oldSize = statSync(path, { throwIfNoEntry: false })?.size ?? null;
    if (oldSize === null) makeFolders(parentFolder(path), this.sharing);
    // A line torn by a crash must not swallow this one.
    const gap = oldSize && !endsWithNewline(path, oldSize) ? '\n' : '';
    this.appended.push({ path, oldSize });
    appendFileSync(path, toBuffer(gap + formatReflogEntry(entry)));
    if (oldSize === null) applySharing(path, this.sharing);
  }

  replace(name: ByteString, entries: ReflogEntry[]): void {
    const lock = new LockFile(this.clearedPath(name), { sharing: this.sharing });
    this.replacements.push(lock);
    lock.write(toBuffer(entries.map(formatReflogEntry).join('')));
  }

  keep(): void {
    this.appended = [];
    for (const lock of this.replacements.splice(0)) lock.commit();
  }

  /** At once, and for good. */
  remove(name: ByteString): void {
    const path = nativePath(this.root, name);
    if (unlessAbsent(() => statSync(path))?.isFile()) unlinkSync(path);
    pruneEmptyParents(this.root, name);
  }

  takeBack(): void {
    for (const lock of this.replacements.splice(0)) lock.release();
    for (const { path, oldSize } of this.appended.splice(0)) {
      const size = statSync(path, { throwIfNoEntry: false })?.size ?? null;
      if (size === oldSize) continue;
      if (oldSize === null) unlinkSync(path);
      else truncateSync(path, oldSize);
    }
  }

  private clearedPath(name: ByteString): string | Buffer {
    if (clearEmptyFolders(this.root, name)) return nativePath(this.root, name);
    throw new PlaitError(
      'already-exists',
      `Logs of refs that no longer exist are in the way, in ${join(this.root, toDisplayText(name))}. Move that folder away.`,
    );
  }
}

function endsWithNewline(path: string | Buffer, size: number): boolean {
  const file = openSync(path, 'r');
  try {
    const last = Buffer.alloc(1);
    return readSync(file, last, 0, 1, size - 1) === 1 && last[0] === 0x0a;
  } finally {
    closeSync(file);
  }
}
