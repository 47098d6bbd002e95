import type { EngineCallName, InputOf } from '../../core/service/contract';
import type { EngineThread } from '../../core/service/contract/call';
import { RepositoryWatcher, type Emit } from '../watch/repository-watcher';
import type { LocatedRepository } from './destination';
import { EngineWorker, type EngineCall } from './engine-worker';
import type { EnginePaths } from './spare-thread';

/** Long enough after the page's first call for it to have painted its first rows. */
const paintTime = 700;

const openHistory = 'history.open' satisfies EngineCallName;

type Request<Name extends EngineCallName> = { name: Name; input: InputOf<Name> };

/** The threads and the watcher that serve one window's repository. */
export class Engine {
  readonly watcher: RepositoryWatcher;
  private readonly workers = new Map<EngineThread, EngineWorker>();
  private readonly cancelHeadStart: () => void;
  private afterPaint?: NodeJS.Timeout;

  constructor(
    private readonly repository: LocatedRepository,
    private readonly paths: EnginePaths,
    private readonly emit: Emit,
  ) {
    // Reading begins before there is a page to ask for it, which then finds all in memory.
    const { args } = repository;
    const headStart =
      args.length === 0
        ? ({ name: 'history.glimpse', input: { hidden: [] } } satisfies Request<'history.glimpse'>)
        : ({ name: openHistory, input: { args } } satisfies Request<typeof openHistory>);
    // It stops at its first report, with a screenful read: the window needs the processor more.
    const send = () => this.cancelHeadStart();
    this.cancelHeadStart = this.worker('history').run({ id: 0, ...headStart, send });
    this.watcher = new RepositoryWatcher(repository, emit);
  }

  /** Runs a call of the page's. Returns the function that cancels it. */
  run(kind: EngineThread, call: EngineCall): () => void {
    // The page's own call takes over the work done so far, and is the one that the user can stop.
    if (call.name === openHistory) this.cancelHeadStart();
    // Watching the working tree walks all its folders, so it waits until the launch is over.
    this.afterPaint ??= setTimeout(() => void this.watcher.watchWorktree(), paintTime);
    return this.worker(kind).run(call);
  }

  async close(): Promise<void> {
    clearTimeout(this.afterPaint);
    this.watcher.close();
    await Promise.all([...this.workers.values()].map((worker) => worker.close()));
  }

  private worker(kind: EngineThread): EngineWorker {
    const { path: folder, env } = this.repository;
    const worker =
      this.workers.get(kind) ??
      new EngineWorker(this.paths, { kind, folder, env }, (failure) =>
        this.emit('engine-restarted', failure),
      );
    this.workers.set(kind, worker);
    return worker;
  }
}
