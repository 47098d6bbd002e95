import { watch, type FSWatcher } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { isAbsentError } from '../../core/store/files';
import { Debounce } from './debounce';

/**
 * The folders worth watching. Loose objects are left out: they are many, and mean nothing until a
 * ref or the index names them. Of the reflogs only the stash's changes with no ref moving.
 */
const watched =
  /^(refs(\/.*)?|reftable|info|logs(\/refs)?|objects(\/(pack|info))?|rebase-(merge|apply)|sequencer|worktrees(\/[^/]+(\/reftable)?)?)$/;

/** Files that come and go while Git works, and the folders of loose objects. */
const passing = /\.lock$|(^|\/)(tmp_|\.tmp-)[^/]*$|^objects\/(?!(pack|info)(\/|$))/;

/** Tells when refs, HEAD, config, the index, packs or an operation's state change. No polling. */
export class GitFolderWatcher {
  /** The system refused a watch, so changes may go unseen. */
  isIncomplete = false;
  /** Settles once every folder that existed at the start is watched. */
  readonly ready: Promise<unknown>;
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly changed: Debounce;
  private isClosed = false;

  constructor(gitDir: string, commonDir: string, onChange: () => void) {
    this.changed = new Debounce(onChange, 40, 400);
    const roots = [...new Set([gitDir, commonDir])];
    this.ready = Promise.all(roots.map((root) => this.watchTree(root, root)));
  }

  close(): void {
    this.isClosed = true;
    this.changed.cancel();
    for (const watcher of this.watchers.values()) watcher.close();
  }

  private async watchTree(root: string, folder: string): Promise<void> {
    if (this.isClosed || this.watchers.has(folder)) return;
    try {
      const watcher = watch(folder, (_, name) => void this.notice(root, join(folder, name ?? '')));
      watcher.on('error', () => this.forget(folder));
      this.watchers.set(folder, watcher);
      for (const entry of await readdir(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (!entry.isFile() && watched.test(nameIn(root, path))) await this.watchTree(root, path);
      }
    } catch (error) {
      if (!isAbsentError(error)) this.isIncomplete = true;
    }
  }

  private async notice(root: string, path: string): Promise<void> {
    const name = nameIn(root, path);
    if (passing.test(name)) return;
    if (watched.test(name)) {
      // A folder of this name may be a new one, which the watch on the old one does not see.
      this.forget(path);
      const stats = await stat(path).catch(() => null);
      if (stats?.isDirectory()) await this.watchTree(root, path);
    }
    if (!this.isClosed) this.changed.poke();
  }

  private forget(folder: string): void {
    if (!this.watchers.has(folder)) return;
    for (const [path, watcher] of this.watchers) {
      if (path !== folder && !path.startsWith(folder + sep)) continue;
      watcher.close();
      this.watchers.delete(path);
    }
  }
}

function nameIn(root: string, path: string): string {
  return relative(root, path).split(sep).join('/');
}
