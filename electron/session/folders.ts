import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PlaitError } from '../../core/format/errors';
import type { FolderListing } from '../../core/service/contract/app';
import { isAbsentError } from '../../core/store/disk/files';

/** For the in-page picker. Hidden folders are left out; their paths can still be typed. */
export async function listFolders(path: string): Promise<FolderListing> {
  const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
    throw isAbsentError(error) ? noSuchFolder(path) : error;
  });
  const folders: FolderListing['folders'] = [];
  for (const entry of entries) {
    if (entry.isFile() || entry.name.startsWith('.')) continue;
    const child = join(path, entry.name);
    if (!(await stat(child).catch(() => null))?.isDirectory()) continue;
    folders.push({ name: entry.name, path: child, isRepository: looksLikeRepository(child) });
  }
  folders.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  const parent = dirname(path) === path ? null : dirname(path);
  return { path, parent, isRepository: looksLikeRepository(path), folders };
}

export function noSuchFolder(path: string): PlaitError {
  return new PlaitError('not-found', `There is no folder at ${path}. Check the path.`);
}

function looksLikeRepository(folder: string): boolean {
  const has = (name: string) => existsSync(join(folder, name));
  return has('.git') || ['HEAD', 'objects', 'refs'].every(has);
}
