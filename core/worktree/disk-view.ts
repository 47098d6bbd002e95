import type { Dirent, Stats } from 'node:fs';
import { isAscii, toByteString, toDisplayText, type ByteString } from '../format/bytes';
import { parentOf } from '../format/path';
import { listFolder, nativePath } from '../store/disk/files';
import { lstatIfPresent } from '../store/disk/stat-data';

/** Looks at the working tree without ever following a symlink. Remembers which folders are real. */
export class DiskView {
  private readonly folders = new Map<ByteString, boolean>([['', true]]);
  private lastFolder: ByteString = '';
  private lastFolderIsReal = true;

  /** `precomposes` undoes the decomposition of names that macOS applies. */
  constructor(
    readonly root: string,
    private readonly precomposes = false,
  ) {}

  locate(path: ByteString): string | Buffer {
    return nativePath(this.root, path);
  }

  /** Nothing for a path that lies beyond a symlink or a file. */
  stat(path: ByteString): Stats | undefined {
    return this.isReachable(path) ? lstatIfPresent(this.locate(path)) : undefined;
  }

  /** Whether real folders lead to the path. */
  isReachable(path: ByteString): boolean {
    const folder = parentOf(path);
    if (folder !== this.lastFolder) {
      this.lastFolderIsReal = this.isFolder(folder);
      this.lastFolder = folder;
    }
    return this.lastFolderIsReal;
  }

  isFolder(path: ByteString): boolean {
    let isReal = this.folders.get(path);
    if (isReal === undefined) this.folders.set(path, (isReal = !!this.stat(path)?.isDirectory()));
    return isReal;
  }

  /** The file or symlink that stands where one of the path's folders should be. */
  blockerOf(path: ByteString): ByteString | null {
    let missing: ByteString | null = null;
    for (let at = parentOf(path); !this.isFolder(at); at = parentOf(at)) missing = at;
    return missing !== null && this.stat(missing) ? missing : null;
  }

  list(folder: ByteString): Dirent[] {
    const entries = listFolder(this.locate(folder));
    if (this.precomposes) for (const entry of entries) entry.name = precompose(entry.name);
    if (this.folders.get(folder)) {
      for (const entry of entries)
        if (entry.isDirectory())
          this.folders.set(folder ? `${folder}/${entry.name}` : entry.name, true);
    }
    return entries;
  }
}

function precompose(name: ByteString): ByteString {
  if (isAscii(name)) return name;
  const text = toDisplayText(name);
  return toByteString(text) === name ? toByteString(text.normalize('NFC')) : name;
}
