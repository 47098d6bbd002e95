import { toByteString, type ByteString } from '../../core/format/bytes';
import type { AppEvents } from '../../core/service/contract/app';
import { pathInside } from '../../core/store/discovery';
import { Debounce } from './debounce';
import { FolderWatcher } from './folder-watcher';

export type Emit = <Name extends keyof AppEvents>(name: Name, payload: AppEvents[Name]) => void;

export interface RepositoryFolders {
  gitDir: string;
  commonDir: string;
  workTree: string | null;
}

/**
 * The folders of a Git directory worth watching. Loose objects mean nothing until a ref or the
 * index names them, and of the reflogs only the stash's changes with no ref moving.
 */
const gitFolders =
  /^(refs(\/.*)?|reftable|info|logs(\/refs)?|objects(\/(pack|info))?|rebase-(merge|apply)|sequencer|plait-undo|worktrees(\/[^/]+(\/reftable)?)?)$/s;

/** Files that come and go while Git works, and the folders of loose objects. */
const passingFiles = /\.lock$|^objects\/(?!(pack|info)(\/|$))|^objects\/.*\/\.?tmp[_-]/;

/** Past this, a full status is as quick. */
const mostPaths = 1000;

/** Turns changes on disk into `repository-changed` and `worktree-changed`, one for each burst. */
export class RepositoryWatcher {
  /** Settles once the Git directory is watched. */
  readonly ready: Promise<unknown>;
  private readonly gitWatchers: FolderWatcher[];
  private worktreeWatcher?: FolderWatcher;
  private readonly gitChange = new Debounce(() => this.emit('repository-changed', {}), 40, 400);
  private readonly worktreeChange = new Debounce(() => this.reportPaths(), 15, 250);
  private paths: Set<ByteString> | 'everything' = new Set();
  private isClosed = false;

  constructor(
    private readonly folders: RepositoryFolders,
    private readonly emit: Emit,
  ) {
    const onChange = (path: ByteString | null) => {
      if (path === null || !passingFiles.test(path)) this.gitChange.poke();
    };
    this.gitWatchers = [...new Set([folders.gitDir, folders.commonDir])].map(
      (root) => new FolderWatcher(root, (folder) => gitFolders.test(folder), onChange),
    );
    this.ready = Promise.all(this.gitWatchers.map(({ ready }) => ready));
  }

  /** Reports `everything` once watching, for whatever changed before then. */
  async watchWorktree(): Promise<void> {
    const { workTree, gitDir } = this.folders;
    if (workTree === null || this.isClosed) return;
    const ownGitDir = toByteString(pathInside(workTree, gitDir) ?? '.git');
    this.worktreeWatcher = new FolderWatcher(
      workTree,
      (folder) => folder !== ownGitDir && !/(^|\/)\.git$/.test(folder),
      (path) => path !== ownGitDir && this.notePath(path),
    );
    await this.worktreeWatcher.ready;
    if (!this.isClosed) this.notePath(null);
  }

  /** Where the system refused to watch, coming back to the window stands in for it. */
  catchUp(): void {
    if (this.gitWatchers.some(({ isIncomplete }) => isIncomplete)) this.gitChange.poke();
    if (this.worktreeWatcher?.isIncomplete) this.notePath(null);
  }

  close(): void {
    this.isClosed = true;
    for (const watcher of [...this.gitWatchers, this.worktreeWatcher]) watcher?.close();
    this.gitChange.cancel();
    this.worktreeChange.cancel();
  }

  private notePath(path: ByteString | null): void {
    if (path === null || (this.paths !== 'everything' && this.paths.add(path).size > mostPaths)) {
      this.paths = 'everything';
    }
    this.worktreeChange.poke();
  }

  private reportPaths(): void {
    const { paths } = this;
    this.paths = new Set();
    this.emit('worktree-changed', { paths: paths === 'everything' ? paths : [...paths] });
  }
}
