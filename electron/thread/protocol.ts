import type { EngineThread } from '../../core/service/contract/call';
import type { EngineRequest } from '../../core/service/dispatcher';
import type { Environment } from '../../core/store/environment';

export interface ThreadSetup {
  cacheFolder: string;
}

/** The first message that a thread gets. */
export interface ThreadData {
  kind: EngineThread;
  folder: string;
  env: Environment;
}

/** `key` is the host's own number for a call; `id` belongs to a page, and restarts on reload. */
export type ToThread = { key: number; request: EngineRequest } | 'close';

/** The reply is JSON already, so the main process passes it on without reading it. */
export interface FromThread {
  key: number;
  text: string;
  isLast: boolean;
}
