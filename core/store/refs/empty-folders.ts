import { lstatSync, rmdirSync } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';
import { leadingFolders } from '../../format/path';
import { listFolder, nativePath, unlessAbsent } from '../disk/files';

function removeIfEmpty(root: string, folder: ByteString): boolean {
  try {
    rmdirSync(nativePath(root, folder));
    return true;
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
    return systemErrorCode(error) === 'ENOENT';
  }
}

/** Clears the way for a file. False when a folder with files in it stands there. */
export function clearEmptyFolders(root: string, path: ByteString): boolean {
  const stats = unlessAbsent(() => lstatSync(nativePath(root, path), { throwIfNoEntry: false }));
  if (!stats?.isDirectory()) return true;
  for (const { name } of listFolder(nativePath(root, path)))
    clearEmptyFolders(root, `${path}/${name}`);
  return removeIfEmpty(root, path);
}

/** Removes the folders that a deleted ref leaves empty, short of `refs/heads` and its like. */
export function pruneEmptyParents(root: string, name: ByteString): void {
  for (const folder of leadingFolders(name).slice(2).reverse()) {
    if (!removeIfEmpty(root, folder)) return;
  }
}
