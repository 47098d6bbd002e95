import { Worker } from 'node:worker_threads';
import type { ThreadSetup } from '../thread/protocol';

export interface EnginePaths extends ThreadSetup {
  threadScript: string;
}

/** Electron's threads share 4 GB of heap, so by default one could exhaust it for the whole process. */
const resourceLimits = { maxOldGenerationSizeMb: 2048 };

let spare: Worker | undefined;

/** A thread takes a while to load, and needs no repository for that. */
export function keepSpareThread(paths: EnginePaths): void {
  const worker = takeThread(paths);
  // Whoever needs a thread next starts another, and reports why that one fails too.
  worker.on('error', () => {}).on('exit', () => spare === worker && (spare = undefined));
  spare = worker;
}

/** An engine thread that waits to be told its repository. */
export function takeThread({ threadScript, cacheFolder }: EnginePaths): Worker {
  const taken = spare;
  spare = undefined;
  return (
    taken ??
    new Worker(threadScript, { workerData: { cacheFolder } satisfies ThreadSetup, resourceLimits })
  );
}
