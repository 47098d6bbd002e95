import { chmodSync, copyFileSync, lstatSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer, type ByteString } from '../format/bytes';
import { listFolder, nativePath, unlessAbsent } from './disk/files';
import { replaceFile } from './disk/lock-file';
import { applySharing, makeFolders, type Sharing } from './disk/permissions';

const builtInFiles = {
  description: 'This repository has no description yet.\n',
  'info/exclude': '# Patterns of files to ignore in this repository only, as in .gitignore.\n',
};

const isTaken = (path: string | Buffer) => unlessAbsent(() => lstatSync(path)) !== null;

function copyFolder(template: string, gitDir: string, folder: ByteString, sharing: Sharing | null) {
  for (const entry of listFolder(nativePath(template, folder))) {
    const path = folder + entry.name;
    const [from, to] = [nativePath(template, path), nativePath(gitDir, path)];
    if (entry.name.startsWith('.') || path === 'HEAD') continue;
    if (entry.isDirectory()) {
      makeFolders(to, sharing);
      copyFolder(template, gitDir, `${path}/`, sharing);
    } else if (entry.isSymbolicLink() && !isTaken(to)) {
      symlinkSync(readlinkSync(from, 'buffer'), to);
    } else if (entry.isFile() && !isTaken(to)) {
      copyFileSync(from, to);
      // A template installed read-only must not make a read-only repository.
      chmodSync(to, lstatSync(to).mode | 0o200);
      applySharing(to, sharing);
    }
  }
}

/** Adds a template's files and overwrites none. Without one, the few that tools expect; '' for nothing. */
export function applyTemplate(
  gitDir: string,
  template: string | undefined,
  sharing: Sharing | null,
) {
  if (template === '') return;
  if (template !== undefined) return copyFolder(template, gitDir, '', sharing);
  makeFolders(join(gitDir, 'hooks'), sharing);
  for (const [name, text] of Object.entries(builtInFiles)) {
    const path = join(gitDir, name);
    if (!isTaken(path)) replaceFile(path, toBuffer(text), { sharing });
  }
}
