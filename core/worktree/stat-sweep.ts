import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { toByteString } from '../format/bytes';
import type { IndexEntry } from '../format/index-entry';
import type { FileFacts } from '../store/stat-data';

const fields = ['mode', 'size', 'mtimeMs', 'ctimeMs', 'ino', 'uid', 'gid'] as const;
const chunkLength = 256;
const filesPerHelper = 10_000;
const usualEntryLength = 100;
const maxHelpers = 4;
const idleMilliseconds = 60_000;

/** Plain text, so that no bundler or loader has a second entry point to find. */
const helperSource = `
process.noAsar = true;
const { lstatSync } = require('node:fs');
const options = { throwIfNoEntry: false };
require('node:worker_threads').parentPort.on('message', (sweep) => {
  const { root, names, chunkEnds, facts, isDone, unclaimed, reached } = sweep;
  for (let chunk; (chunk = Atomics.sub(unclaimed, 0, 1) - 1) > Atomics.load(reached, 0); ) {
    const joined = Buffer.from(names).toString('latin1', chunkEnds[chunk - 1], chunkEnds[chunk]);
    const isAscii = !/[\\x80-\\xff]/.test(root + joined);
    let at = chunk * ${chunkLength} - 1;
    for (const name of joined.split('\\0')) {
      at++;
      try {
        const path = root + name;
        const stats = name && lstatSync(isAscii ? path : Buffer.from(path, 'latin1'), options);
        if (!stats) continue;
        ${fields.map((name, slot) => `facts[at * ${fields.length} + ${slot}] = stats.${name};`).join(' ')}
      } catch {}
    }
    Atomics.store(isDone, chunk, 1);
  }
});
`;

const helpers: Worker[] = [];
let retirement: NodeJS.Timeout | undefined;

/** Helpers stay for a while, as one status is often followed by another. */
function helpersFor(fileCount: number): Worker[] {
  const worthwhile = Math.floor(fileCount / filesPerHelper);
  const count = worthwhile && Math.min(worthwhile, availableParallelism() - 1, maxHelpers);
  if (count === 0) return [];
  // They keep nothing, and fresh memory is slow to touch.
  const resourceLimits = { maxYoungGenerationSizeMb: 3 };
  while (helpers.length < count) {
    const worker = new Worker(helperSource, { eval: true, execArgv: [], resourceLimits });
    worker.on('error', () => undefined).unref();
    helpers.push(worker);
  }
  clearTimeout(retirement);
  const retire = () => helpers.splice(0).forEach((worker) => void worker.terminate());
  retirement = setTimeout(retire, idleMilliseconds).unref();
  return helpers.slice(0, count);
}

const sharedIntegers = (count: number) => new Int32Array(new SharedArrayBuffer(count * 4));

const sharedPaths = new WeakMap<readonly IndexEntry[], ReturnType<typeof sharePaths>>();

function sharePaths(entries: readonly IndexEntry[]) {
  const names = new SharedArrayBuffer(entries.reduce((sum, { path }) => sum + path.length + 1, 0));
  const bytes = Buffer.from(names);
  const chunkEnds = sharedIntegers(Math.ceil(entries.length / chunkLength));
  for (let chunk = 0, end = 0; chunk < chunkEnds.length; chunk++) {
    const some = entries.slice(chunk * chunkLength, (chunk + 1) * chunkLength);
    const joined = some.map((it) => (it.skipWorktree ? '' : it.path)).join('\0');
    chunkEnds[chunk] = end += bytes.write(joined, end, 'latin1');
  }
  return { names, chunkEnds };
}

function sharedPathsOf(entries: readonly IndexEntry[]) {
  const shared = sharedPaths.get(entries) ?? sharePaths(entries);
  sharedPaths.set(entries, shared);
  return shared;
}

/**
 * Has other threads stat files from the end of a list while this one works from its start, until
 * they meet. Nothing ever waits for them: whatever they have not done, the caller does itself.
 */
export class StatSweep {
  private readonly facts: Float64Array;
  private readonly isDone: Int32Array;
  private readonly reached = sharedIntegers(1);
  private isChunkDone = false;

  private constructor(root: string, entries: readonly IndexEntry[], team: Worker[]) {
    const chunkCount = Math.ceil(entries.length / chunkLength);
    this.facts = new Float64Array(new SharedArrayBuffer(entries.length * fields.length * 8));
    this.isDone = sharedIntegers(chunkCount);
    const { facts, isDone, reached } = this;
    const unclaimed = sharedIntegers(1).fill(chunkCount);
    const sweep = { root: `${toByteString(root)}/`, facts, isDone, unclaimed, reached };
    for (const worker of team) worker.postMessage({ ...sweep, ...sharedPathsOf(entries) });
  }

  /** Lets the threads start while an index of this many bytes is being read. */
  static prepare(indexSize: number): void {
    helpersFor(indexSize / usualEntryLength);
  }

  /** Null where threads would not pay. */
  static start(root: string, entries: readonly IndexEntry[]): StatSweep | null {
    const team = helpersFor(entries.length);
    return team.length > 0 ? new StatSweep(root, entries, team) : null;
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
