import type { EngineCallName, InputOf } from '../../core/service/contract';
import type { EngineThread } from '../../core/service/contract/call';
import { RepositoryWatcher, type Emit } from '../watch/repository-watcher';
import type { LocatedRepository } from './destination';
import { EngineWorker } from './engine-worker';

export interface EnginePaths {
  threadScript: string;
  cacheFolder: string;
}

/** Long enough after the page gets its first answer for it to have painted its first rows. */
const paintTime = 500;

/** The threads and the watcher that serve one window's repository. */
export class Engine {
  readonly watcher: RepositoryWatcher;
  private readonly workers = new Map<EngineThread, EngineWorker>();
  private afterPaint?: NodeJS.Timeout;

  constructor(
    private readonly repository: LocatedRepository,
    private readonly paths: EnginePaths,
    private readonly emit: Emit,
  ) {
    // Reading history takes longest, so it begins before there is a window to ask for it.
    const name = 'history.open' satisfies EngineCallName;
    const input: InputOf<typeof name> = { args: repository.args };
    this.worker('history').run({ id: 0, name, input, send: () => {} });
    this.watcher = new RepositoryWatcher(repository, emit);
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

  /** Watching the working tree walks all its folders, so it waits until the launch is over. */
  pageWasAnswered(): void {
    this.afterPaint ??= setTimeout(() => void this.watcher.watchWorktree(), paintTime);
  }

  async close(): Promise<void> {
    this.watcher.close();
    await Promise.all([...this.workers.values()].map((worker) => worker.close()));
    clearTimeout(this.afterPaint);
  }
}
