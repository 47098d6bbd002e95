import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { HashAlgorithm } from '../../format/hash';
import type { RefValue } from '../../format/refs/ref-value';
import type { ReflogEntry } from '../../format/refs/reflog';
import { Reftable } from '../../format/refs/reftable';
import { logKey, type LogRecord, type RefRecord } from '../../format/refs/reftable-records';
import { readFileIfPresent } from '../disk/files';
import { readText } from '../disk/text-files';
import type { RefStorage, StoredRefs } from './storage';

export interface StackedTable {
  fileName: string;
  table: Reftable;
}

/** The newest record of each ref, tombstones included, in no order. */
export function mergeRefRecords(stack: StackedTable[], prefix: ByteString = ''): RefRecord[] {
  const records = stack.flatMap(({ table }) => table.refs(prefix));
  return [...new Map(records.map((record) => [record.name, record])).values()];
}

export function mergeLogRecords(stack: StackedTable[], name?: ByteString): LogRecord[] {
  const records = stack.flatMap(({ table }) => table.logs(name));
  return [...new Map(records.map((record) => [logKey(record), record])).values()];
}

/** A stack of reftables. Tables never change, so they are kept by name while they are listed. */
export class ReftableRefStorage implements RefStorage {
  readonly tablesFolder: string;
  readonly listPath: string;
  private known: StackedTable[] = [];

  constructor(
    readonly folder: string,
    readonly hash: HashAlgorithm,
  ) {
    this.tablesFolder = join(folder, 'reftable');
    this.listPath = join(this.tablesFolder, 'tables.list');
  }

  read(name: ByteString): RefValue | null {
    const stack = this.stack();
    for (let at = stack.length - 1; at >= 0; at--) {
      const [record] = stack[at].table.refs(name, 1);
      if (record?.name === name) return record.value;
    }
    return null;
  }

  list(prefix: ByteString): StoredRefs {
    const refs = mergeRefRecords(this.stack(), prefix).flatMap(({ name, value }) =>
      value && name.startsWith('refs/') ? { name, value } : [],
    );
    return { refs, broken: [] };
  }

  hasReflog(name: ByteString): boolean {
    return this.liveLogRecords(name).length > 0;
  }

  /** An entry from nothing to nothing only marks that an empty log exists. */
  reflog(name: ByteString): ReflogEntry[] {
    const { nullId } = this.hash;
    return this.liveLogRecords(name)
      .sort((a, b) => a.updateIndex - b.updateIndex)
      .flatMap(({ entry }) => entry ?? [])
      .filter(({ oldId, newId }) => oldId !== nullId || newId !== nullId);
  }

  reflogNames(): ByteString[] {
    return [...new Set(this.liveLogRecords().map(({ name }) => name))];
  }

  liveLogRecords(name?: ByteString): LogRecord[] {
    return mergeLogRecords(this.stack(), name).filter(({ entry }) => entry);
  }

  /** As it is now, oldest table first. */
  stack(): StackedTable[] {
    let list = readText(this.listPath) ?? '';
    for (;;) {
      const fileNames = list.split('\n').filter(Boolean);
      const tables = fileNames.map((fileName) => this.load(fileName));
      if (tables.every((table) => table !== null)) return (this.known = tables);
      // A compaction removes tables only after it has listed their successor.
      const newer = readText(this.listPath) ?? '';
      if (newer === list) throw this.missingTable(fileNames[tables.indexOf(null)]);
      list = newer;
    }
  }

  private load(fileName: string): StackedTable | null {
    const known = this.known.find((stacked) => stacked.fileName === fileName);
    if (known) return known;
    const path = join(this.tablesFolder, fileName);
    const data = /[\\/\0]/.test(fileName) ? null : readFileIfPresent(path);
    return data && { fileName, table: new Reftable(data, this.hash, path) };
  }

  private missingTable(fileName: string): PlaitError {
    return new PlaitError(
      'corrupt-refs',
      `${this.listPath} names the ref table ${fileName}, which is not there. Restore it from a backup.`,
    );
  }
}
