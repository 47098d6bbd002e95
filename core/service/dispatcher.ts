import { PlaitError, toFailure } from '../format/errors';
import type { Environment } from '../store/environment';
import type { Repository } from '../store/repository';
import type { EngineGroup } from './contract';
import type { Reply } from './contract/wire';
import type { AskHost, FindHandler } from './handler';

export interface EngineRequest {
  id: number;
  name: string;
  group: EngineGroup;
  /** The host has checked it. */
  input: unknown;
  /** Shared memory, since a busy thread reads no messages. Not zero once the caller gives up. */
  cancelled: Int32Array;
}

export interface DispatcherOptions {
  findHandler: FindHandler;
  /** Null on the thread that clones. */
  openRepository: (() => Repository) | null;
  env: Environment;
  cacheFolder: string;
  /** Otherwise a handler that awaits lets the next call in. */
  oneAtATime: boolean;
}

/** Answers the calls of one engine thread. Every request ends in one result or one failure. */
export class Dispatcher {
  private repository?: Repository;
  private lastCall = Promise.resolve();

  constructor(private readonly options: DispatcherOptions) {}

  dispatch(request: EngineRequest, send: (reply: Reply) => void, ask: AskHost): Promise<void> {
    if (!this.options.oneAtATime) return this.answer(request, send, ask);
    this.lastCall = this.lastCall.then(() => this.answer(request, send, ask));
    return this.lastCall;
  }

  /** Packs are held by file descriptor, which would outlive the thread. */
  close(): void {
    this.repository?.close();
  }

  private async answer(
    request: EngineRequest,
    send: (reply: Reply) => void,
    ask: AskHost,
  ): Promise<void> {
    const { id, name, group, input, cancelled } = request;
    const throwIfCancelled = () => {
      if (Atomics.load(cancelled, 0) !== 0) throw new PlaitError('cancelled', 'Cancelled.');
    };
    try {
      throwIfCancelled();
      const handler = await this.options.findHandler(group, name);
      const repository = this.freshRepository();
      if (repository?.isPartialClone) {
        (await import('./on-demand')).fetchOnDemandFor(repository, input, {
          throwIfCancelled,
          ask,
        });
      }
      const output = await handler(input, {
        get repository() {
          if (!repository) throw new PlaitError('not-a-repository', `${name} has no repository.`);
          return repository;
        },
        env: this.options.env,
        ask,
        cacheFolder: this.options.cacheFolder,
        report: (update) => send({ kind: 'update', id, update }),
        throwIfCancelled,
      });
      send({ kind: 'result', id, output });
    } catch (error) {
      send({ kind: 'failure', id, failure: toFailure(error) });
    }
  }

  private freshRepository(): Repository | undefined {
    this.repository?.refresh();
    return (this.repository ??= this.options.openRepository?.());
  }
}
