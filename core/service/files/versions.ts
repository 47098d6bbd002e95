import type { FileVersion } from '../../diff/change';
import { blobReader, type ContentReader } from '../../diff/content';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { hashObject } from '../../format/object';
import { Mode } from '../../format/tree';
import { requireFileOnDisk } from '../../operations/browsing/working-file';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { withWorktree, type Worktree } from '../../worktree/worktree';

/** A file of a commit or, with none, of the working tree. */
export interface FilePlace {
  commit: ObjectId | null;
  path: ByteString;
}

/** Browsing runs none of a repository's programs. */
export function browsing<T>(repository: Repository, work: (worktree: Worktree) => T): T {
  return withWorktree(repository, { policy: { isTrusted: () => false } }, work);
}

/** A working file's id is made from its stamp, so that a huge one need not be read. */
export function versionAt(repository: Repository, { commit, path }: FilePlace): FileVersion {
  const { objects, hash } = repository;
  if (commit === null) {
    const staged = readIndex(repository).get(path);
    if (staged?.mode === Mode.submodule) return { path, mode: staged.mode, id: staged.id };
    const { mode, stamp } = requireFileOnDisk(repository, path);
    return { path, mode, id: hashObject('blob', Buffer.from(stamp), hash), inWorkTree: true };
  }
  const entry = objects.entryAt(objects.peelTo(commit, 'tree'), path);
  if (entry && entry.mode !== Mode.tree) return { path, mode: entry.mode, id: entry.id };
  const message = `Commit ${shortId(commit)} has no file ${toDisplayText(path)}. It may have another name there, or come later.`;
  throw new PlaitError('not-found', message, { paths: [path] });
}

/** Reads working files as they lie on disk, or as they would be stored. */
export function readerOf(repository: Repository, working: 'on-disk' | 'stored'): ContentReader {
  const blobs = blobReader(repository.objects);
  const readWorking = (path: ByteString) =>
    working === 'stored' ? asStored(repository, path) : requireFileOnDisk(repository, path).read();
  return {
    read: (file) => (file.inWorkTree ? readWorking(file.path) : blobs.read(file)),
    size: (file) =>
      file.inWorkTree ? requireFileOnDisk(repository, file.path).size : blobs.size(file),
  };
}

function asStored(repository: Repository, path: ByteString): Buffer {
  const file = requireFileOnDisk(repository, path);
  if (file.mode === Mode.symlink) return file.read();
  return browsing(repository, (worktree) => {
    const converter = worktree.converter(readIndex(repository));
    if (!converter.runsFilter(path)) return converter.toBlob(path, file.read());
    const message = `${toDisplayText(path)} passes through a filter when it is committed, so its lines on disk cannot be traced. Open it at a commit.`;
    throw new PlaitError('unsupported-option', message, { paths: [path] });
  });
}
