import { watch, type FSWatcher } from 'node:fs';
import { readdir } from 'node:fs/promises';
import type { ByteString } from '../../core/format/bytes';
import { systemErrorCode } from '../../core/format/errors';
import { isAbsentError, nativePath } from '../../core/store/disk/files';

interface Folder {
  path: ByteString;
  watcher: FSWatcher;
  children: Map<ByteString, Folder>;
}

/** Linux watches one folder at a time. The others watch a whole tree by themselves. */
const isRecursive = process.platform === 'darwin' || process.platform === 'win32';

/** Linux has a limited number of watches for all of a user's programs. */
const mostFolders = 40_000;

/** Linux queues 16,384 events for a process and then drops them, of which Node says nothing. */
const suspiciousBurst = 16_000;
const openWatchers = new Set<FolderWatcher>();
let burst = 0;

function countEvent(): void {
  if (burst++ > 0 || isRecursive) return;
  setImmediate(() => {
    if (burst >= suspiciousBurst) for (const watcher of openWatchers) watcher.startOver();
    burst = 0;
  });
}

/**
 * Watches a tree of folders without polling, following them as they appear, move and go.
 * (@parcel/watcher does not on Linux: it misses `mkdir -p`, and keeps a moved folder's old name.)
 */
export class FolderWatcher {
  /** The system refused a watch, so changes may go unseen. */
  isIncomplete = false;
  /** Settles once the folders that existed at the start are watched. */
  readonly ready: Promise<void>;
  private top?: Folder;
  private readonly folders = new Set<Folder>();
  private readonly unscanned = new Set<Folder>();
  private scanning?: Promise<void>;
  private isReady = false;

  /** Paths are from `root`. `onChange` gets null when anything may have changed. */
  constructor(
    private readonly root: string,
    private readonly isWanted: (folder: ByteString) => boolean,
    private readonly onChange: (path: ByteString | null) => void,
  ) {
    openWatchers.add(this);
    this.top = this.add('');
    this.ready = Promise.resolve(this.scanning).then(() => void (this.isReady = true));
  }

  close(): void {
    openWatchers.delete(this);
    if (this.top) this.remove(this.top);
  }

  /** After events were lost, nothing known about the tree can be trusted. */
  startOver(): void {
    if (this.top) this.remove(this.top);
    this.top = this.add('');
    this.onChange(null);
  }

  private add(path: ByteString): Folder | undefined {
    try {
      const options = { encoding: 'latin1', recursive: isRecursive } as const;
      const watcher = watch(nativePath(this.root, path), options, (kind, name) =>
        this.notice(folder, kind === 'rename', name),
      );
      watcher.on('error', () => (this.isIncomplete = true));
      const folder: Folder = { path, watcher, children: new Map() };
      this.folders.add(folder);
      this.scanSoon(folder);
      return folder;
    } catch (error) {
      // What may not be read is hidden from Git as well.
      if (!isAbsentError(error) && systemErrorCode(error) !== 'EACCES') this.isIncomplete = true;
      return undefined;
    }
  }

  private remove(folder: Folder): void {
    // Its events still in the queue must be counted.
    setImmediate(() => folder.watcher.close());
    this.folders.delete(folder);
    for (const child of folder.children.values()) this.remove(child);
  }

  private notice(folder: Folder, cameOrWent: boolean, name: ByteString | null): void {
    countEvent();
    if (!this.folders.has(folder)) return;
    if (name === null) return this.onChange(null);
    if (cameOrWent) {
      // A folder of this name may be a new one, which the watch on the old one does not see.
      const child = folder.children.get(name);
      if (child) this.remove(child);
      folder.children.delete(name);
      this.scanSoon(folder);
    }
    const path = process.platform === 'win32' ? name.replaceAll('\\', '/') : pathIn(folder, name);
    if (!isRecursive || this.isWithinWanted(path)) this.onChange(path);
  }

  private isWithinWanted(path: ByteString): boolean {
    const parents = [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
    return parents.every(this.isWanted);
  }

  private scanSoon(folder: Folder): void {
    if (isRecursive) return;
    this.unscanned.add(folder);
    this.scanning ??= this.scanAll();
  }

  /** Level by level, so that a limit cuts off the deepest folders. The set grows meanwhile. */
  private async scanAll(): Promise<void> {
    for (const folder of this.unscanned) {
      this.unscanned.delete(folder);
      const options = { encoding: 'latin1', withFileTypes: true } as const;
      const entries = await readdir(nativePath(this.root, folder.path), options).catch(() => []);
      if (!this.folders.has(folder)) continue;
      for (const entry of entries) if (entry.isDirectory()) this.addChild(folder, entry.name);
    }
    this.scanning = undefined;
  }

  private addChild(parent: Folder, name: ByteString): void {
    const path = pathIn(parent, name);
    if (parent.children.has(name) || !this.isWanted(path)) return;
    if (this.folders.size >= mostFolders) return void (this.isIncomplete = true);
    const child = this.add(path);
    if (child) parent.children.set(name, child);
    // Files may have been put in it before the watch began.
    if (child && this.isReady) this.onChange(path);
  }
}

function pathIn(folder: Folder, name: ByteString): ByteString {
  return folder.path === '' ? name : `${folder.path}/${name}`;
}
