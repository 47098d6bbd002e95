import { isDeepStrictEqual } from 'node:util';
import type { ByteString } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import type { ReflogEntry } from '../../format/refs/reflog';
import type { LogRecord } from '../../format/refs/reftable-records';
import type { Config } from '../config/config';
import type { LockFile } from '../disk/lock-file';
import {
  compactTables,
  formatTableList,
  lockTableList,
  reftableLayoutOf,
  removeTable,
  writeTable,
} from './reftable-stack';
import type { ReftableRefStorage } from './reftable-storage';
import type { RefChange, RefWriter } from './writer';

/** Writes a transaction as one new table. One rename of the list makes all of it visible. */
export class ReftableRefWriter implements RefWriter {
  private listLock?: LockFile;
  private unlisted?: string;
  private hasGrown = false;

  constructor(
    private readonly storage: ReftableRefStorage,
    private readonly config: Config,
  ) {}

  lock(): LockFile {
    return (this.listLock ??= lockTableList(this.storage, this.config));
  }

  stage(changes: RefChange[]): void {
    const lock = this.lock();
    const stack = this.storage.stack();
    const updateIndex = (stack.at(-1)?.table.maxUpdateIndex ?? 0) + 1;
    const refs = changes.flatMap(({ name, value }) =>
      value === undefined ? [] : { name, value, updateIndex },
    );
    const logs = changes.flatMap((change) => this.logRecords(change, updateIndex));
    if (refs.length + logs.length === 0) return;
    const maxUpdateIndex = logs.reduce((most, log) => Math.max(most, log.updateIndex), updateIndex);
    const content = { minUpdateIndex: updateIndex, maxUpdateIndex, refs, logs };
    this.unlisted = writeTable(this.storage, this.config, content);
    lock.write(formatTableList([...stack.map(({ fileName }) => fileName), this.unlisted]));
  }

  commit(): void {
    if (this.unlisted === undefined) return;
    this.lock().commit();
    this.unlisted = undefined;
    this.hasGrown = true;
  }

  release(): void {
    this.listLock?.release();
    if (this.unlisted !== undefined) removeTable(this.storage, this.unlisted);
    if (this.hasGrown) this.compactIfPossible();
  }

  /** The transaction has landed, so a busy or full disk here is no failure: the next one tries again. */
  private compactIfPossible(): void {
    try {
      compactTables(this.storage, this.config, 'geometric');
    } catch (error) {
      if (!(error instanceof PlaitError) && systemErrorCode(error) === undefined) throw error;
    }
  }

  private logRecords({ name, appendToLog, replaceLog }: RefChange, next: number): LogRecord[] {
    if (replaceLog === undefined) return appendToLog ? this.added(name, [appendToLog], next) : [];
    const wanted = replaceLog?.length === 0 ? [this.emptyLogMarker()] : (replaceLog ?? []);
    const existing = this.storage
      .liveLogRecords(name)
      .sort((a, b) => a.updateIndex - b.updateIndex);
    let kept = 0;
    while (kept < existing.length && isDeepStrictEqual(existing[kept].entry, wanted[kept])) kept++;
    const tombstones = existing.slice(kept).map((record) => ({ ...record, entry: null }));
    return [...tombstones, ...this.added(name, wanted.slice(kept), next)];
  }

  /** A record must fit in a block, so a message gets half of one at most. */
  private added(name: ByteString, entries: ReflogEntry[], next: number): LogRecord[] {
    const longest = reftableLayoutOf(this.config).blockSize / 2;
    return entries.map((entry, at) => ({
      name,
      updateIndex: next + at,
      entry: { ...entry, message: entry.message.slice(0, longest) },
    }));
  }

  private emptyLogMarker(): ReflogEntry {
    const { nullId } = this.storage.hash;
    const who = { name: '', email: '', time: 0, zone: '+0000' };
    return { oldId: nullId, newId: nullId, who, message: '' };
  }
}
