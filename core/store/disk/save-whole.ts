import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, openSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { unlessAbsent } from './files';
import { renameOver } from './lock-file';

function writePieces(path: string, pieces: Iterable<Buffer>, isNewFile: boolean): void {
  const descriptor = openSync(path, isNewFile ? 'wx' : 'w');
  try {
    for (const piece of pieces) writeFileSync(descriptor, piece);
    if (isNewFile) fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file that appears only once it is complete. A device or a pipe is written to as it is. */
export function saveWhole(path: string, pieces: Iterable<Buffer>): void {
  if (unlessAbsent(() => statSync(path))?.isFile() === false)
    return writePieces(path, pieces, false);
  const temporary = `${path}.${randomBytes(4).toString('hex')}.part`;
  try {
    writePieces(temporary, pieces, true);
    renameOver(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
