import type { MessagePort } from 'node:worker_threads';
import type { EngineThread } from '../../core/service/contract/call';
import type { EngineRequest } from '../../core/service/dispatcher';
import type { HostQuestion } from '../../core/service/handler';
import type { LockNews } from '../../core/store/disk/held-locks';
import type { Environment } from '../../core/store/environment';

export interface ThreadSetup {
  cacheFolder: string;
}

/** The first message that a thread gets. */
export interface ThreadData {
  kind: EngineThread;
  /** The repository; null for the thread that clones. */
  folder: string | null;
  env: Environment;
}

/** `key` is the host's own number for a call; `id` belongs to a page, and restarts on reload. */
export type ToThread = { key: number; request: EngineRequest } | 'close';

/** The reply is JSON already, so the main process passes it on without reading it. */
export interface ThreadReply {
  key: number;
  text: string;
  isLast: boolean;
}

/** The thread sleeps on its call's `cancelled` flag until the answer is in the port. */
export interface ThreadQuestion {
  key: number;
  question: HostQuestion;
  port: MessagePort;
}

export type FromThread = ThreadReply | ThreadQuestion | LockNews;
