import type { EngineThread } from '../../core/service/contract/call';
import type { EngineRequest } from '../../core/service/dispatcher';
import type { Variables } from '../launcher/launch';

export interface ThreadData {
  kind: EngineThread;
  folder: string;
  env: Variables;
  cacheFolder: string;
}

/** `key` is the host's own number for a call; `id` belongs to a page, and restarts on reload. */
export type ToThread = { key: number; request: EngineRequest } | 'close';

/** The reply is JSON already, so the main process passes it on without reading it. */
export interface FromThread {
  key: number;
  text: string;
  isLast: boolean;
}
