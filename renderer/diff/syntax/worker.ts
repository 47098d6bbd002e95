import { loadLanguage, mayHaveLanguage } from './languages';
import type { ColourReply, ColourRequest, ToWorker } from './protocol';
import { tokenise } from './tokenise';

const wanted = new Set<number>();

async function outcomeOf({ key, path, text }: ColourRequest): Promise<ColourReply['outcome']> {
  if (text === undefined) return mayHaveLanguage(path) ? 'send-text' : 'plain';
  const support = await loadLanguage(path, text);
  if (!support) return 'plain';
  const isWanted = async () => {
    await letMessagesIn();
    return wanted.has(key);
  };
  return (await tokenise(support.language.parser, text, isWanted)) ?? 'cancelled';
}

/** A chain of timers would be slowed to one in four milliseconds. */
function letMessagesIn(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if ('cancel' in data) return void wanted.delete(data.cancel);
  wanted.add(data.key);
  // A grammar that fails on some text costs that file its colours, and nothing more.
  const outcome = await outcomeOf(data).catch(() => 'plain' as const);
  wanted.delete(data.key);
  self.postMessage({ key: data.key, outcome } satisfies ColourReply);
};
