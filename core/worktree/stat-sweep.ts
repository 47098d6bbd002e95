import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { toByteString } from '../format/bytes';
import type { IndexEntry } from '../format/index-entry';
import type { FileFacts } from '../store/stat-data';

const fields = ['mode', 'size', 'mtimeMs', 'ctimeMs', 'ino', 'uid', 'gid'] as const;
const chunkLength = 256;
const filesPerHelper = 10_000;
const maxHelpers = 4;

/** Plain text, so that no bundler or loader has a second entry point to find. */
const helperSource = `
const { root, joined, facts, isDone, unclaimed, reached } = require('node:worker_threads').workerData;
const { lstatSync } = require('node:fs');
const paths = joined.split('\\0');
const options = { throwIfNoEntry: false };
const isAscii = !/[\\x80-\\xff]/.test(root + joined);
for (let chunk; (chunk = Atomics.sub(unclaimed, 0, 1) - 1) > Atomics.load(reached, 0); ) {
  const end = Math.min(paths.length, (chunk + 1) * ${chunkLength});
  for (let at = chunk * ${chunkLength}; at < end; at++) {
    try {
      const path = root + paths[at];
      const stats = paths[at] && lstatSync(isAscii ? path : Buffer.from(path, 'latin1'), options);
      if (!stats) continue;
      ${fields.map((name, slot) => `facts[at * ${fields.length} + ${slot}] = stats.${name};`).join(' ')}
    } catch {}
  }
  Atomics.store(isDone, chunk, 1);
}
`;

const joinedPaths = new WeakMap<readonly IndexEntry[], string>();

const sharedIntegers = (count: number) => new Int32Array(new SharedArrayBuffer(count * 4));

/**
 * Has other threads stat files from the end of a list while this one works from its start, until
 * they meet. Nothing ever waits for them: whatever they have not done, the caller does itself.
 */
export class StatSweep {
  private readonly facts: Float64Array;
  private readonly isDone: Int32Array;
  private readonly reached = sharedIntegers(1);
  private isChunkDone = false;

  private constructor(root: string, entries: readonly IndexEntry[], helperCount: number) {
    const chunkCount = Math.ceil(entries.length / chunkLength);
    this.facts = new Float64Array(new SharedArrayBuffer(entries.length * fields.length * 8));
    this.isDone = sharedIntegers(chunkCount);
    const { facts, isDone, reached } = this;
    const joined =
      joinedPaths.get(entries) ?? entries.map((it) => (it.skipWorktree ? '' : it.path)).join('\0');
    joinedPaths.set(entries, joined);
    const unclaimed = sharedIntegers(1).fill(chunkCount);
    const workerData = {
      root: `${toByteString(root)}/`,
      joined,
      facts,
      isDone,
      unclaimed,
      reached,
    };
    for (let count = 0; count < helperCount; count++) {
      const helper = new Worker(helperSource, { eval: true, execArgv: [], workerData });
      helper.on('error', () => undefined).unref();
    }
  }

  /** Null where threads would not pay. */
  static start(root: string, entries: readonly IndexEntry[]): StatSweep | null {
    const worthwhile = Math.floor(entries.length / filesPerHelper);
    const helperCount = Math.min(worthwhile, availableParallelism() - 1, maxHelpers);
    return helperCount > 0 ? new StatSweep(root, entries, helperCount) : null;
  }

  /** Ask for every position in order. The file may have been reached through a symlink. */
  factsAt(position: number): FileFacts | null {
    if (position % chunkLength === 0) {
      Atomics.store(this.reached, 0, position / chunkLength);
      this.isChunkDone = Atomics.load(this.isDone, position / chunkLength) === 1;
    }
    const { facts } = this;
    const at = position * fields.length;
    if (!this.isChunkDone || facts[at] === 0) return null;
    return {
      mode: facts[at],
      size: facts[at + 1],
      mtimeMs: facts[at + 2],
      ctimeMs: facts[at + 3],
      ino: facts[at + 4],
      uid: facts[at + 5],
      gid: facts[at + 6],
    };
  }
}
