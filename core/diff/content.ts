import { toBuffer } from '../format/bytes';
import { Mode } from '../format/tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import { exists, type FileVersion } from './change';

/** Where the bytes of files and symlinks come from: stored blobs, or working files too. */
export interface ContentReader {
  read(file: FileVersion): Buffer;
  /** Asked first, so that what cannot matter is never read. */
  size(file: FileVersion): number;
}

export function blobReader(objects: ObjectDatabase): ContentReader {
  const read = (file: FileVersion) => objects.readBlob(file.id);
  // Reading a missing blob throws the error that explains it.
  return { read, size: (file) => objects.sizeOf(file.id) ?? read(file).length };
}

/** Whether a reader can be asked about this version. */
export function hasBlob(file: FileVersion): boolean {
  return exists(file) && file.mode !== Mode.submodule && file.mode !== Mode.tree;
}

/** What a diff compares: nothing for an absent file, and a line naming a submodule's commit. */
export function contentOf(reader: ContentReader, file: FileVersion): Buffer {
  if (hasBlob(file)) return reader.read(file);
  const commit = file.isDirty ? `${file.id}-dirty` : file.id;
  return toBuffer(file.mode === Mode.submodule ? `Subproject commit ${commit}\n` : '');
}
