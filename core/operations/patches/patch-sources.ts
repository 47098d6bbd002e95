import { contentOf, blobReader } from '../../diff/content';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { StoredFile } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import { Mode } from '../../format/tree';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { listTree } from '../../store/objects/tree-listing';
import { filesUnder, stampOf } from '../../worktree/files';
import type { Inspector } from '../../worktree/inspector';

/** A file as a patch sees it: as it would be stored, and a submodule as a line naming its commit. */
export interface PatchedFile {
  mode: number;
  content: Buffer;
}

/** What patches are applied to. */
export interface PatchSource {
  /** Completes "is not in ...". */
  name: string;
  /** `Mode.tree` for a folder, and `Mode.absent` for nothing. */
  modeAt(path: ByteString): number;
  /** Only where `modeAt` gives a file's mode. */
  read(path: ByteString): Buffer;
  filesUnder(folder: ByteString): ByteString[];
}

const readStored = (objects: ObjectDatabase, path: ByteString, file?: StoredFile | null) =>
  file ? contentOf(blobReader(objects), { ...file, path }) : Buffer.alloc(0);

export function treeSource(objects: ObjectDatabase, tree: ObjectId): PatchSource {
  return {
    name: 'this branch',
    modeAt: (path) => objects.entryAt(tree, path)?.mode ?? Mode.absent,
    read: (path) => readStored(objects, path, objects.entryAt(tree, path)),
    filesUnder: (folder) =>
      Array.from(
        listTree(objects, tree, { paths: [`${folder}/`], recursive: true }),
        (it) => it.name,
      ),
  };
}

export function indexSource(objects: ObjectDatabase, index: Index): PatchSource {
  return {
    name: 'the index',
    modeAt(path) {
      const entry = index.get(path);
      if (!entry && index.has(path)) {
        const message = `${describePaths([path])} has conflicts. Resolve them first.`;
        throw new PlaitError('unmerged-paths', message, { paths: [path] });
      }
      return entry?.mode ?? (index.hasFolder(path) ? Mode.tree : Mode.absent);
    },
    read: (path) => readStored(objects, path, index.get(path)),
    filesUnder: (folder) => index.entriesUnder(folder).map(({ path }) => path),
  };
}

/** Notes in `seen` how it found each path, so that an edit made meanwhile is not overwritten. */
export function workingSource(inspector: Inspector, seen: Map<ByteString, number>): PatchSource {
  const { disk, index, repository } = inspector;
  const modeAt = (path: ByteString) => {
    const stats = disk.stat(path);
    if (!seen.has(path)) seen.set(path, stampOf(stats));
    const mode = inspector.modeOf(path, stats, index.ours(path));
    return mode === Mode.absent && stats?.isDirectory() ? Mode.tree : mode;
  };
  return {
    name: 'the working tree',
    modeAt,
    read(path) {
      const [stats, mode] = [disk.stat(path), modeAt(path)];
      const isFile = stats && mode !== Mode.submodule;
      return isFile
        ? inspector.read(path, stats, mode)
        : readStored(repository.objects, path, index.ours(path));
    },
    filesUnder: (folder) => filesUnder(disk, folder),
  };
}
