import type { FileTokens } from './tokenise';

/** Without `text`, it only asks whether the file could have colours. */
export interface ColourRequest {
  key: number;
  path: string;
  text?: string;
}

export type ToWorker = ColourRequest | { cancel: number };

export interface ColourReply {
  key: number;
  outcome: FileTokens | 'send-text' | 'plain' | 'cancelled';
}
