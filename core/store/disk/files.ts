import { readdirSync, readFileSync, statSync, type Dirent, type PathLike } from 'node:fs';
import { isAscii, toBuffer, toByteString, type ByteString } from '../../format/bytes';
import { systemErrorCode } from '../../format/errors';

/** Joins a folder, as the system names it, and a path from the repository, which may not be UTF-8. */
export function nativePath(folder: string, path: ByteString): string | Buffer {
  return isAscii(path) ? `${folder}/${path}` : toBuffer(`${toByteString(folder)}/${path}`);
}

export function isAbsentError(error: unknown): boolean {
  const code = systemErrorCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

/** Runs a file-system call; null when its path does not exist. */
export function unlessAbsent<T>(access: () => T): T | null {
  try {
    return access();
  } catch (error) {
    if (isAbsentError(error)) return null;
    throw error;
  }
}

export function readFileIfPresent(path: PathLike): Buffer | null {
  // A thrown error costs far more than this extra call.
  const stats = unlessAbsent(() => statSync(path, { throwIfNoEntry: false }));
  return !stats || stats.isDirectory() ? null : unlessAbsent(() => readFileSync(path));
}

/** Names come back as bytes. A folder that does not exist is empty. */
export function listFolder(path: PathLike): Dirent[] {
  return unlessAbsent(() => readdirSync(path, { encoding: 'latin1', withFileTypes: true })) ?? [];
}

export function isFolder(path: string): boolean {
  return unlessAbsent(() => statSync(path))?.isDirectory() ?? false;
}
