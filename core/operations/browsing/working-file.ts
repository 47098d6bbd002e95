import { readFileSync, readlinkSync } from 'node:fs';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { assertSafePath } from '../../format/path';
import { Mode } from '../../format/tree';
import type { UncommittedFile } from '../../history/lines/file-ancestry';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { readMergeHeads } from '../../store/state-files';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { DiskView } from '../../worktree/disk-view';

interface DiskFile {
  mode: number;
  size: number;
  /** Changes whenever the content does. */
  stamp: string;
  read: () => Buffer;
}

/** A file or link of the working tree, as it lies there. No link is followed. */
export function fileOnDisk(disk: DiskView, path: ByteString): DiskFile | null {
  assertSafePath(path);
  const stats = disk.stat(path);
  if (!stats || !(stats.isFile() || stats.isSymbolicLink())) return null;
  const location = disk.locate(path);
  const plainMode = stats.mode & 0o100 ? Mode.executable : Mode.file;
  return {
    mode: stats.isFile() ? plainMode : Mode.symlink,
    size: stats.size,
    stamp: [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(),
    read: () => (stats.isFile() ? readFileSync(location) : readlinkSync(location, 'buffer')),
  };
}

export function requireFileOnDisk(repository: Repository, path: ByteString): DiskFile {
  const file = fileOnDisk(new DiskView(repository.requireWorkTree()), path);
  if (file) return file;
  const message = `There is no file ${toDisplayText(path)} in the working tree. Check the path, or name a commit that has it.`;
  throw new PlaitError('not-found', message, { paths: [path] });
}

/** Content, as it would be stored, on top of HEAD and of whatever is being merged. */
export function asUncommitted(repository: Repository, data: Buffer, mode: number): UncommittedFile {
  const { refs, objects } = repository;
  const merged = readMergeHeads(repository) ?? [];
  const parents: ObjectId[] = [refs.head().id ?? [], merged].flat();
  const changesFrom = (tree: ObjectId) => diffTreeToIndex(objects, tree, readIndex(repository));
  return { data, mode, parents, changesFrom };
}
