import type { ColourReply, ColourRequest, ToWorker } from './protocol';
import './syntax.css';
import type { FileTokens } from './tokenise';

/** Syntax colours, worked out in a worker and kept by blob, since neighbouring commits share many. */

interface Coloured {
  tokens: FileTokens | null;
  lineCount: number;
}

/** More than the versions of all the files that can be near the view at once. */
const mostKept = 300;
const noTokens = new Uint32Array(0);
const kept = new Map<string, Coloured>();
const waiting = new Map<number, (outcome: ColourReply['outcome']) => void>();
let worker: Worker | 'failed' | undefined;
let lastKey = 0;

/** Whether the first `lineCount` lines of a blob are as coloured as they will get. */
export function hasColours(id: string, path: string, lineCount: number): boolean {
  return (kept.get(id + path)?.lineCount ?? -1) >= lineCount;
}

/** Triples of start column, end column and class, for a line counted from 0. */
export function tokensOfLine(id: string, path: string, line: number): Uint32Array {
  const found = kept.get(id + path)?.tokens;
  if (!found || line + 1 >= found.lineStarts.length) return noTokens;
  return found.tokens.subarray(found.lineStarts[line], found.lineStarts[line + 1]);
}

export async function colourFile(
  { id, path, lineCount }: { id: string; path: string; lineCount: number },
  readText: () => Promise<string>,
  signal: AbortSignal,
): Promise<void> {
  let outcome = await request({ path }, signal);
  if (outcome === 'send-text') {
    // Whatever stops the text from being read is explained where its lines would be.
    const text = await readText().catch(() => '');
    signal.throwIfAborted();
    outcome = await request({ path, text }, signal);
  }
  if (outcome === 'cancelled') return;
  const isPlain = typeof outcome === 'string';
  kept.delete(id + path);
  kept.set(id + path, {
    tokens: typeof outcome === 'string' ? null : outcome,
    lineCount: isPlain ? Infinity : lineCount,
  });
  if (kept.size > mostKept) kept.delete(kept.keys().next().value!);
}

function request(
  message: Omit<ColourRequest, 'key'>,
  signal: AbortSignal,
): Promise<ColourReply['outcome']> {
  worker ??= startWorker();
  if (worker === 'failed') return Promise.resolve('plain');
  const key = ++lastKey;
  const send: (message: ToWorker) => void = worker.postMessage.bind(worker);
  const cancel = () => send({ cancel: key });
  signal.addEventListener('abort', cancel);
  send({ ...message, key });
  return new Promise<ColourReply['outcome']>((resolve) => waiting.set(key, resolve)).finally(() =>
    signal.removeEventListener('abort', cancel),
  );
}

function startWorker(): Worker {
  const started = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  started.onmessage = ({ data }: MessageEvent<ColourReply>) => {
    waiting.get(data.key)?.(data.outcome);
    waiting.delete(data.key);
  };
  started.onerror = () => {
    worker = 'failed';
    waiting.forEach((resolve) => resolve('plain'));
  };
  return started;
}
