import {
  chmodSync,
  mkdtempSync,
  rmSync,
  statfsSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { Mode } from '../format/tree';
import { listFolder } from '../store/disk/files';
import { lstatIfPresent } from '../store/disk/stat-data';
import type { Repository } from '../store/repository';

export interface FileWrite {
  path: ByteString;
  /** A submodule's mode makes an empty folder. */
  mode: number;
  /** The bytes of the file or the target of the symlink. Called once. */
  content(): Buffer;
  /** Exact permission bits, in place of those that the mode and the umask give. */
  permissions?: number;
  /**
   * The blob that the old file was found to match. Such a file is deleted a moment before the
   * rename, which spares a flush to disk on ext4; a kill in that moment leaves the path empty.
   */
  replaces?: ObjectId;
  /** Given only if the bytes on disk are those of the blobs, with nothing converted. */
  verbatimId?: ObjectId;
}

const folderPrefix = 'plait-drafts-';
const abandonedAfterMilliseconds = 24 * 60 * 60 * 1000;

/** New working files, written where they are out of sight but one rename from their place. */
export class Drafts {
  private folder: string | undefined;
  private count = 0;
  private readonly hasSymlinks: boolean;

  constructor(private readonly repository: Repository) {
    this.hasSymlinks = repository.config.getBoolean('core.symlinks') ?? true;
  }

  /** Gives the draft's name on disk. */
  write(file: FileWrite): string {
    const draft = `${(this.folder ??= this.makeFolder())}/${this.count++}`;
    if (file.mode === Mode.symlink && this.hasSymlinks) {
      symlinkSync(file.content(), draft);
      return draft;
    }
    const mode = file.permissions ?? (file.mode === Mode.executable ? 0o777 : 0o666);
    writeFileSync(draft, file.content(), { flag: 'wx', mode });
    if (file.permissions !== undefined) chmodSync(draft, file.permissions);
    return draft;
  }

  /** Throws unless the disk has this many bytes to spare. */
  assertRoom(bytes: number): void {
    if (!this.folder) return;
    const { bavail, bsize } = statfsSync(this.folder);
    if (bavail * bsize >= bytes) return;
    // Some file systems report no figures, and an administrator has more room than they say.
    const trial = join(this.folder, 'room');
    writeFileSync(trial, Buffer.alloc(bytes));
    rmSync(trial);
  }

  discard(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }

  private makeFolder(): string {
    const { gitDir } = this.repository;
    const root = this.repository.requireWorkTree();
    // A rename cannot cross disks or mounts, and a Git folder kept elsewhere may be on another.
    if (gitDir === join(root, '.git') && statSync(gitDir).dev === statSync(root).dev) {
      removeAbandoned(gitDir, folderPrefix);
      return mkdtempSync(join(gitDir, folderPrefix));
    }
    removeAbandoned(root, `.${folderPrefix}`);
    const folder = mkdtempSync(join(root, `.${folderPrefix}`));
    writeFileSync(join(folder, '.gitignore'), '*\n');
    return folder;
  }
}

/** Clears up after a process that was killed. */
function removeAbandoned(parent: string, prefix: string): void {
  for (const { name } of listFolder(parent)) {
    if (!name.startsWith(prefix) || name.length !== prefix.length + 6) continue;
    const folder = join(parent, name);
    const age = Date.now() - (lstatIfPresent(folder)?.mtimeMs ?? Infinity);
    if (age > abandonedAfterMilliseconds) rmSync(folder, { recursive: true, force: true });
  }
}
