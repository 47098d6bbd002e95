import { parentPort, workerData } from 'node:worker_threads';
import type { EngineCallName } from '../../core/service/contract';
import { Dispatcher } from '../../core/service/dispatcher';
import type { Handlers } from '../../core/service/handler';
import { openRepository } from '../../core/store/repository';
import type { FromThread, ThreadData, ThreadSetup, ToThread } from './protocol';

/** Makes the current worker thread an engine thread. */
export function serve(handlers: Handlers<EngineCallName>): void {
  parentPort?.once('message', (data: ThreadData) => answerCalls(handlers, data));
}

function answerCalls(handlers: Handlers<EngineCallName>, { kind, folder, env }: ThreadData): void {
  const { cacheFolder } = workerData as ThreadSetup;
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
