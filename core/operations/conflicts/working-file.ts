import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { describePaths } from '../../format/path';
import { DiskView } from '../../worktree/disk-view';

/** Stands for the bytes of a file, or for its absence. */
export function versionOf(content: Buffer | null): string {
  return content ? createHash('sha1').update(content).digest('hex') : 'absent';
}

/** `content` is null unless a regular file is there. */
export function readWorkingFile(root: string, path: ByteString) {
  const disk = new DiskView(root);
  const stats = disk.stat(path);
  return { stats, content: stats?.isFile() ? readFileSync(disk.locate(path)) : null };
}

export function assertVersion(path: ByteString, content: Buffer | null, expected?: string): void {
  if (expected === undefined || expected === versionOf(content)) return;
  const message = `${describePaths([path])} was changed outside Plait, so it was left as it is. Look at it again first.`;
  throw new PlaitError('changed-meanwhile', message, { paths: [path] });
}
