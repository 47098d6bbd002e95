import { parentPort, workerData } from 'node:worker_threads';
import type { Reply } from '../../core/service/contract/wire';
import { Dispatcher } from '../../core/service/dispatcher';
import type { FindHandler } from '../../core/service/handler';
import { reportLocksTo } from '../../core/store/disk/held-locks';
import { openRepository } from '../../core/store/repository';
import { askHost } from './ask-host';
import type { FromThread, ThreadData, ThreadSetup, ToThread } from './protocol';

/** Makes the current worker thread an engine thread. */
export function serve(findHandler: FindHandler): void {
  parentPort?.once('message', (data: ThreadData) => answerCalls(findHandler, data));
}

function answerCalls(findHandler: FindHandler, { kind, folder, env }: ThreadData): void {
  const { cacheFolder } = workerData as ThreadSetup;
  reportLocksTo((news) => parentPort?.postMessage(news satisfies FromThread));
  const dispatcher = new Dispatcher({
    findHandler,
    cacheFolder,
    env,
    openRepository: folder === null ? null : () => openRepository(folder, { env }),
    oneAtATime: kind === 'worktree',
  });
  parentPort?.on('message', (message: ToThread) => {
    if (message === 'close') {
      dispatcher.close();
      process.exit(0);
    }
    const { key, request } = message;
    const send = (reply: Reply) => {
      const isLast = reply.kind !== 'update';
      parentPort?.postMessage({ key, text: JSON.stringify(reply), isLast } satisfies FromThread);
    };
    void dispatcher.dispatch(request, send, (it) => askHost(key, request.cancelled, it));
  });
}
