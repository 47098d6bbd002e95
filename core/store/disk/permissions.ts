import { chmodSync, mkdirSync, statSync, type PathLike } from 'node:fs';
import { dirname } from 'node:path';
import { toBuffer, type ByteString } from '../../format/bytes';
import { parseConfigBoolean } from '../../format/config/config-value';
import { systemErrorCode } from '../../format/errors';
import { badConfigValue, type Config } from '../config/config';

/** What `core.sharedRepository` asks of new files: bits on top of the umask's, or an exact mode. */
export interface Sharing {
  bits: number;
  isExact: boolean;
}

const group: Sharing = { bits: 0o660, isExact: false };
const everybody: Sharing = { bits: 0o664, isExact: false };

/** Null leaves it to the umask; undefined is a value that means nothing. */
function parseSharing(value: ByteString | null): Sharing | null | undefined {
  if (value === 'umask') return null;
  if (value === 'group') return group;
  if (value === 'all' || value === 'world' || value === 'everybody') return everybody;
  if (value === null || !/^[0-7]+$/.test(value)) {
    const isShared = parseConfigBoolean(value);
    return isShared === null ? undefined : isShared ? group : null;
  }
  const mode = parseInt(value, 8);
  if (mode <= 2) return [null, group, everybody][mode];
  return (mode & 0o600) === 0o600 ? { bits: mode & 0o666, isExact: true } : undefined;
}

export function sharingOf(config: Config): Sharing | null {
  const entry = config.entry('core.sharedRepository');
  if (!entry) return null;
  const sharing = parseSharing(entry.value);
  if (sharing !== undefined) return sharing;
  throw badConfigValue(entry, 'umask, group, all, or a mode such as 0640');
}

/** Opens a new file or folder to the others. A read-only file stays read-only. */
export function applySharing(path: PathLike, sharing: Sharing | null | undefined): void {
  if (!sharing) return;
  const stats = statSync(path);
  let bits = stats.mode & 0o200 ? sharing.bits : sharing.bits & ~0o222;
  if (stats.mode & 0o100) bits |= (bits & 0o444) >> 2;
  // New files take a folder's group when it has the set-group-id bit.
  if (stats.isDirectory() && bits & 0o060) bits |= 0o2000;
  const mode = (stats.mode & (sharing.isExact ? 0o7000 : 0o7777)) | bits;
  if (mode !== (stats.mode & 0o7777)) chmodSync(path, mode);
}

export function parentFolder(path: string | Buffer): string | Buffer {
  return typeof path === 'string' ? dirname(path) : toBuffer(dirname(path.toString('latin1')));
}

/** Makes a folder and any missing above it, each open to the others. */
export function makeFolders(path: string | Buffer, sharing?: Sharing | null, mode?: number): void {
  try {
    mkdirSync(path, { mode });
    applySharing(path, sharing);
  } catch (error) {
    const code = systemErrorCode(error);
    if (code === 'EEXIST' && statSync(path).isDirectory()) return;
    if (code !== 'ENOENT' || String(parentFolder(path)) === String(path)) throw error;
    makeFolders(parentFolder(path), sharing, mode);
    makeFolders(path, sharing, mode);
  }
}
