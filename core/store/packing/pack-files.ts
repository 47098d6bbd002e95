import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { renameOver } from '../disk/lock-file';
import { applySharing, type Sharing } from '../disk/permissions';

/** Git's prune knows the prefix `tmp_`, so it clears what a killed process leaves. */
export function temporaryPackPath(folder: string): string {
  return join(folder, `tmp_pack_${randomBytes(6).toString('hex')}`);
}

export function writeAt(descriptor: number, bytes: Uint8Array, offset: number): void {
  for (let done = 0; done < bytes.length;) {
    done += fs.writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
  }
}

/** Writes a new read-only file, and has it on the disk before returning. */
export function writeDurably<T>(path: string, write: (descriptor: number) => T): T {
  const descriptor = fs.openSync(path, 'wx', 0o444);
  try {
    const result = write(descriptor);
    fs.fsyncSync(descriptor);
    return result;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Puts a whole file in place at once, or nothing. */
export function placeFile(path: string, content: Uint8Array, sharing?: Sharing | null): void {
  const temporary = temporaryPackPath(dirname(path));
  try {
    writeDurably(temporary, (descriptor) => fs.writeFileSync(descriptor, content));
    applySharing(temporary, sharing);
    renameOver(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** A pack's name is its checksum, so one that is there already is the same, unless it is damaged. */
export function movePackFile(from: string, to: string, sharing?: Sharing | null): void {
  applySharing(from, sharing);
  // Windows will not replace a file that a reader has open.
  if (process.platform === 'win32' && fs.existsSync(to)) fs.rmSync(from);
  else renameOver(from, to);
}
