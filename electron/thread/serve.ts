import { parentPort, workerData } from 'node:worker_threads';
import type { EngineCallName } from '../../core/service/contract';
import { Dispatcher } from '../../core/service/dispatcher';
import type { Handlers } from '../../core/service/handler';
import { openRepository } from '../../core/store/repository';
import type { FromThread, ThreadData, ToThread } from './protocol';

/** Makes the current worker thread an engine thread. */
export function serve(handlers: Handlers<EngineCallName>): void {
  const { kind, folder, env, cacheFolder } = workerData as ThreadData;
  const dispatcher = new Dispatcher({
    handlers,
    cacheFolder,
    openRepository: () => openRepository(folder, { env }),
    oneAtATime: kind === 'worktree',
  });
  parentPort?.on('message', (message: ToThread) => {
    if (message === 'close') {
      dispatcher.close();
      process.exit(0);
    }
    void dispatcher.dispatch(message.request, (reply) => {
      const isLast = reply.kind !== 'update';
      const answer: FromThread = { key: message.key, text: JSON.stringify(reply), isLast };
      parentPort?.postMessage(answer);
    });
  });
}
