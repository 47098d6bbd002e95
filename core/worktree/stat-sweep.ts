import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { toByteString } from '../format/bytes';
import { StoredStatData, type IndexEntry } from '../format/index-file/index-entry';
import { findNameStarts } from '../format/index-file/index-parse';
import type { Index } from '../format/index-file/index-state';
import { lstatIfPresent, type FileFacts } from '../store/disk/stat-data';
import { indexPathOf, readIndex } from '../store/index-file';
import type { Repository } from '../store/repository';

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
  const { root, names, starts, facts, isDone, unclaimed, reached } = sweep;
  const bytes = Buffer.from(names);
  for (let chunk; (chunk = Atomics.sub(unclaimed, 0, 1) - 1) > Atomics.load(reached, 0); ) {
    const first = chunk * ${chunkLength};
    const end = Math.min(first + ${chunkLength}, starts.length);
    const text = bytes.toString('latin1', starts[first], bytes.indexOf(0, starts[end - 1]) + 1);
    for (let at = first; at < end; at++) {
      const start = starts[at] - starts[first];
      const name = text.slice(start, text.indexOf('\\0', start));
      try {
        const path = root + name;
        const isAscii = !/[\\x80-\\xff]/.test(path);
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

/** Names that each end in a zero byte, in memory that the helpers can see. */
interface SharedNames {
  names: ArrayBufferLike;
  starts: Int32Array;
}

const sharedNames = new WeakMap<readonly IndexEntry[], SharedNames>();

function shareNames(entries: readonly IndexEntry[]): SharedNames {
  const starts = new Int32Array(entries.length);
  let length = 0;
  const paths = entries.map(({ path, skipWorktree }, position) => {
    starts[position] = length;
    length += skipWorktree ? 1 : path.length + 1;
    return skipWorktree ? '' : path;
  });
  const names = new SharedArrayBuffer(length);
  Buffer.from(names).write(paths.join('\0'), 'latin1');
  return { names, starts };
}

/** Not so for a split or sparse index, whose entries are not just those of its file. */
function areNamesOf(entries: readonly IndexEntry[], { names, starts }: SharedNames, gap: number) {
  const source = entries.length === starts.length && StoredStatData.sourceOf(entries[0]);
  const isInPlace = (entry: IndexEntry, position: number) =>
    StoredStatData.sourceOf(entry) === source &&
    StoredStatData.startOf(entry) + gap + (entry.intentToAdd ? 2 : 0) === starts[position];
  return !!source && source.buffer === names && entries.every(isInPlace);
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

  private constructor(
    root: string,
    private readonly list: SharedNames,
  ) {
    const count = list.starts.length;
    const chunkCount = Math.ceil(count / chunkLength);
    this.facts = new Float64Array(new SharedArrayBuffer(count * fields.length * 8));
    this.isDone = sharedIntegers(chunkCount);
    const { facts, isDone, reached } = this;
    const unclaimed = sharedIntegers(1).fill(chunkCount);
    const sweep = { root: `${toByteString(root)}/`, facts, isDone, unclaimed, reached };
    for (const worker of helpersFor(count)) worker.postMessage({ ...sweep, ...list });
  }

  /** Null where threads would not pay. */
  static start(root: string, entries: readonly IndexEntry[]): StatSweep | null {
    if (helpersFor(entries.length).length === 0) return null;
    const list = sharedNames.get(entries) ?? shareNames(entries);
    sharedNames.set(entries, list);
    return new StatSweep(root, list);
  }

  /** Reads the index, with a sweep of all its files under way while it is parsed, if that can be. */
  static withIndex(repository: Repository, root: string): { index: Index; sweep?: StatSweep } {
    const path = indexPathOf(repository);
    const idLength = repository.hash.byteLength;
    const isLarge = helpersFor((lstatIfPresent(path)?.size ?? 0) / usualEntryLength).length > 0;
    if (!isLarge || repository.config.getBoolean('core.sparseCheckout'))
      return { index: readIndex(repository) };
    let sweep: StatSweep | undefined;
    const index = readIndex(repository, path, (data) => {
      const starts = findNameStarts(data, idLength);
      if (starts?.length) sweep = new StatSweep(root, { names: data.buffer, starts });
    });
    if (sweep && areNamesOf(index.entries, sweep.list, 42 + idLength)) {
      sharedNames.set(index.entries, sweep.list);
      return { index, sweep };
    }
    if (sweep) Atomics.store(sweep.reached, 0, sweep.isDone.length);
    return { index };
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
