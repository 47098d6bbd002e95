import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { toBuffer } from '../../format/bytes';
import {
  defaultReftableLayout,
  formatReftable,
  type ReftableContent,
  type ReftableLayout,
} from '../../format/refs/reftable-writer';
import { badConfigValue, integerOf, type Config } from '../config/config';
import { LockFile, replaceFile } from '../disk/lock-file';
import { sharingOf } from '../disk/permissions';
import {
  mergeLogRecords,
  mergeRefRecords,
  type ReftableRefStorage,
  type StackedTable,
} from './reftable-storage';

/** Zero asks for the default. */
function setting(config: Config, key: string, fallback: number, most: number): number {
  const entry = config.entry(`reftable.${key}`);
  const value = entry ? integerOf(entry) : 0;
  if (entry && (value < 0 || value > most)) throw badConfigValue(entry, `a number up to ${most}`);
  return value || fallback;
}

export function reftableLayoutOf(config: Config): ReftableLayout {
  const { blockSize, restartInterval, indexObjects } = defaultReftableLayout;
  return {
    blockSize: setting(config, 'blockSize', blockSize, 0xffffff),
    restartInterval: setting(config, 'restartInterval', restartInterval, 0xffff),
    indexObjects: config.getBoolean('reftable.indexObjects') ?? indexObjects,
  };
}

export function lockTableList(storage: ReftableRefStorage, config: Config): LockFile {
  const timeoutMs = config.getInteger('reftable.lockTimeout') ?? 100;
  return new LockFile(storage.listPath, { sharing: sharingOf(config), timeoutMs });
}

export function formatTableList(fileNames: string[]): Buffer {
  return toBuffer(fileNames.map((fileName) => `${fileName}\n`).join(''));
}

/** Gives the new file's name. Nobody reads it until the list names it. */
export function writeTable(storage: ReftableRefStorage, config: Config, content: ReftableContent) {
  const [from, to] = [content.minUpdateIndex, content.maxUpdateIndex].map(
    (index) => `0x${index.toString(16).padStart(12, '0')}`,
  );
  const fileName = `${from}-${to}-${randomBytes(4).toString('hex')}.ref`;
  const table = formatReftable(content, storage.hash, reftableLayoutOf(config));
  replaceFile(join(storage.tablesFolder, fileName), table, { sharing: sharingOf(config) });
  return fileName;
}

export function removeTable(storage: ReftableRefStorage, fileName: string): void {
  rmSync(join(storage.tablesFolder, fileName), { force: true });
}

/** The newest tables, as far down as it takes for each older one to be `factor` times the rest. */
function geometricRun(stack: StackedTable[], factor: number): StackedTable[] {
  let start = stack.length - 1;
  let size = stack[start]?.table.contentSize ?? 0;
  while (start > 0 && stack[start - 1].table.contentSize < size * factor) {
    size += stack[--start].table.contentSize;
  }
  return stack.slice(start);
}

/** Tombstones can go only when no older table is left for them to hide something in. */
function mergedContent(run: StackedTable[], isBottom: boolean): ReftableContent {
  return {
    minUpdateIndex: run[0].table.minUpdateIndex,
    maxUpdateIndex: run[run.length - 1].table.maxUpdateIndex,
    refs: mergeRefRecords(run).filter(({ value }) => value || !isBottom),
    logs: mergeLogRecords(run).filter(({ entry }) => entry || !isBottom),
  };
}

/** False when the run is no longer in the list as it was. */
function swapInList(storage: ReftableRefStorage, config: Config, run: string[], merged: string) {
  const lock = lockTableList(storage, config);
  try {
    const listed = storage.stack().map(({ fileName }) => fileName);
    const start = listed.indexOf(run[0]);
    if (!run.every((fileName, at) => listed[start + at] === fileName)) return false;
    listed.splice(start, run.length, merged);
    lock.write(formatTableList(listed));
    lock.commit();
    return true;
  } finally {
    lock.release();
  }
}

/** Merges tables into one. Each is locked meanwhile, but the list is not, so that writers go on. */
export function compactTables(
  storage: ReftableRefStorage,
  config: Config,
  extent: 'all' | 'geometric',
) {
  const stack = storage.stack();
  const run =
    extent === 'all' ? stack : geometricRun(stack, setting(config, 'geometricFactor', 2, 256));
  if (run.length < 2) return;
  const fileNames = run.map(({ fileName }) => fileName);
  const locks: LockFile[] = [];
  let obsolete: string[] = [];
  try {
    for (const fileName of fileNames)
      locks.push(new LockFile(join(storage.tablesFolder, fileName)));
    const merged = writeTable(storage, config, mergedContent(run, run[0] === stack[0]));
    obsolete = [merged];
    if (swapInList(storage, config, fileNames, merged)) obsolete = fileNames;
  } finally {
    for (const lock of locks) lock.release();
    for (const fileName of obsolete) removeTable(storage, fileName);
  }
}
