import type { AppEvents } from '../../core/service/contract/app';
import type { EngineThread } from '../../core/service/contract/call';
import { GitFolderWatcher } from '../watch/git-folder-watcher';
import { WorktreeWatcher } from '../watch/worktree-watcher';
import type { LocatedRepository } from './destination';
import { EngineWorker } from './engine-worker';

export type Emit = <Name extends keyof AppEvents>(name: Name, payload: AppEvents[Name]) => void;

export interface EnginePaths {
  threadScript: string;
  cacheFolder: string;
}

/** The threads and watchers that serve one window's repository. */
export class Engine {
  private readonly workers = new Map<EngineThread, EngineWorker>();
  private readonly gitFolder: GitFolderWatcher;
  private readonly worktree?: WorktreeWatcher;

  constructor(
    private readonly repository: LocatedRepository,
    private readonly paths: EnginePaths,
    private readonly emit: Emit,
  ) {
    // Reading history takes longest, so it begins before there is a window to ask for it.
    const input = { args: repository.args };
    this.worker('history').run({ id: 0, name: 'history.open', input, send: () => {} });

    const { gitDir, commonDir, workTree } = repository;
    this.gitFolder = new GitFolderWatcher(gitDir, commonDir, () => emit('repository-changed', {}));
    if (workTree === null) return;
    this.worktree = new WorktreeWatcher(workTree, [gitDir, commonDir], (paths) =>
      emit('worktree-changed', { paths }),
    );
  }

  worker(kind: EngineThread): EngineWorker {
    const { path: folder, env } = this.repository;
    const { threadScript, cacheFolder } = this.paths;
    const worker =
      this.workers.get(kind) ??
      new EngineWorker(threadScript, { kind, folder, env, cacheFolder }, (failure) =>
        this.emit('engine-restarted', failure),
      );
    this.workers.set(kind, worker);
    return worker;
  }

  /** This walks every folder of the working tree, so it waits until the window has painted. */
  watchWorktree(): void {
    this.worktree?.start();
  }

  /** Where the system refused to watch, coming back to the window stands in for it. */
  catchUp(): void {
    if (this.gitFolder.isIncomplete) this.emit('repository-changed', {});
    if (this.worktree?.isIncomplete) this.emit('worktree-changed', { paths: 'everything' });
  }

  async close(): Promise<void> {
    this.gitFolder.close();
    const workers = [...this.workers.values()];
    await Promise.all([this.worktree?.close(), ...workers.map((worker) => worker.close())]);
  }
}
