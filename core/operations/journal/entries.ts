import { createHash } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, systemErrorCode } from '../../format/errors';
import { listFolder, readFileIfPresent, unlessAbsent } from '../../store/disk/files';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { lstatIfPresent } from '../../store/disk/stat-data';
import type { Repository } from '../../store/repository';
import type { Step } from './changes';
import { journalFolderOf } from './claims';
import { isStep, isSummary } from './shapes';

export interface Summary {
  title: string;
  /** In seconds. */
  time: number;
  /** `failed` and `killed` operations stopped part of the way. Nothing is kept of an `unkept` one. */
  outcome: 'finished' | 'failed' | 'killed' | 'unkept';
  /** The first few refs and paths that it changed, and how many there are. */
  touched: { names: ByteString[]; total: number };
}

export interface Entry extends Summary {
  id: string;
  /** Null while it stands. Otherwise, the higher, the later it was undone. */
  undoneOrder: number | null;
  /** Why it can be neither undone nor redone, as a sentence. */
  problem: string | null;
}

export const formatVersion = 1;
const maxEntries = 100;
const maxAgeSeconds = 30 * 24 * 60 * 60;
/** The journal may hold this many steps of the largest size. */
const stepsOfRoom = 4;
const defaultStepLimit = 256 * 2 ** 20;

/** How many bytes one step may have to keep before the user is asked. */
export function stepLimitOf({ config }: Repository): number {
  return config.getInteger('plait.undoLimit') ?? defaultStepLimit;
}

export function entryFolderOf(repository: Repository, id: string): string {
  return join(journalFolderOf(repository), id);
}

const digestOf = (body: Buffer) => createHash('sha1').update(body).digest('hex');

/** A line with the format version and a checksum, then JSON. */
function writeDocument(repository: Repository, path: string, value: unknown): void {
  const body = Buffer.from(JSON.stringify(value));
  const header = Buffer.from(`plait-undo ${formatVersion} ${digestOf(body)}\n`);
  // The caller's claim is the lock, so one found here was left by a kill.
  rmSync(`${path}.lock`, { force: true });
  replaceFile(path, Buffer.concat([header, body]), { sharing: sharingOf(repository.config) });
}

function parseJson(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return null;
  }
}

function readDocument(path: string, isWellFormed: (value: unknown) => boolean): unknown {
  const data = readFileIfPresent(path) ?? Buffer.alloc(0);
  const bodyStart = data.indexOf('\n') + 1;
  const [magic, version, digest] = data.toString('latin1', 0, bodyStart).split(/[ \n]/);
  if (magic === 'plait-undo' && Number(version) > formatVersion) {
    const message = 'A newer Plait recorded this step. Use that version to undo or redo it.';
    throw new PlaitError('unsupported-repository', message);
  }
  const body = data.subarray(bodyStart);
  const value = digest === digestOf(body) ? parseJson(body) : null;
  if (isWellFormed(value)) return value;
  const message = `The record of this step is damaged (${path}), so it can only be forgotten.`;
  throw new PlaitError('corrupt-file', message);
}

function entryIds(repository: Repository): string[] {
  const folders = listFolder(journalFolderOf(repository)).filter((it) => it.isDirectory());
  const ids = folders.map(({ name }) => name).filter((name) => /^\d{1,15}$/.test(name));
  return ids.sort((a, b) => Number(b) - Number(a));
}

const undoneMark = /^undone-(\d+)$/;

function readEntry(repository: Repository, id: string): Entry {
  const folder = entryFolderOf(repository, id);
  let undoneOrder: number | null = null;
  try {
    const mark = listFolder(folder).find(({ name }) => undoneMark.test(name));
    if (mark) undoneOrder = Number(undoneMark.exec(mark.name)![1]);
    const summary = readDocument(join(folder, 'summary'), isSummary) as Summary;
    const problem = summary.outcome === 'unkept' ? 'This step was made without undo.' : null;
    return { ...summary, id, undoneOrder, problem };
  } catch (error) {
    const isExplained = hasErrorCode(error, 'corrupt-file', 'unsupported-repository');
    if (!isExplained && systemErrorCode(error) === undefined) throw error;
    const time = Math.floor((lstatIfPresent(folder)?.mtimeMs ?? 0) / 1000);
    const touched = { names: [], total: 0 };
    const problem = (error as Error).message;
    return { id, title: 'Unreadable step', time, outcome: 'unkept', touched, undoneOrder, problem };
  }
}

/** Newest first. */
export function readEntries(repository: Repository): Entry[] {
  return entryIds(repository).map((id) => readEntry(repository, id));
}

export function readStep(repository: Repository, id: string): Step {
  return readDocument(join(entryFolderOf(repository, id), 'changes'), isStep) as Step;
}

export function rewriteStep(repository: Repository, id: string, step: Step): void {
  writeDocument(repository, join(entryFolderOf(repository, id), 'changes'), step);
}

export function rewriteSummary(repository: Repository, id: string, summary: Summary): void {
  writeDocument(repository, join(entryFolderOf(repository, id), 'summary'), summary);
}

/** Makes a claim's folder the newest entry, in one rename, and gives its id. */
export function publishEntry(
  repository: Repository,
  folder: string,
  summary: Summary,
  step: Step | null,
): string {
  if (step) writeDocument(repository, join(folder, 'changes'), step);
  writeDocument(repository, join(folder, 'summary'), summary);
  // The clock keeps a forgotten id from coming back; the newest id keeps order if the clock does not.
  for (let id = Math.max(Date.now(), Number(entryIds(repository)[0] ?? 0) + 1); ; id++) {
    const target = entryFolderOf(repository, String(id));
    try {
      renameSync(folder, target);
      return String(id);
    } catch (error) {
      if (!existsSync(target)) throw error;
    }
  }
}

export function markEntry(repository: Repository, entry: Entry, undoneOrder: number | null): void {
  const markOf = (order: number) => join(entryFolderOf(repository, entry.id), `undone-${order}`);
  if (entry.undoneOrder !== null) rmSync(markOf(entry.undoneOrder), { force: true });
  if (undoneOrder === null) return;
  rmSync(`${markOf(undoneOrder)}.lock`, { force: true });
  replaceFile(markOf(undoneOrder), Buffer.alloc(0));
}

/** Renamed first, so that a kill cannot leave half an entry. */
export function removeEntry(repository: Repository, id: string): void {
  const bin = entryFolderOf(repository, 'removed');
  const empty = () => rmSync(bin, { recursive: true, force: true, maxRetries: 2 });
  empty();
  unlessAbsent(() => renameSync(entryFolderOf(repository, id), bin));
  empty();
}

function sizeOfEntry(repository: Repository, id: string): number {
  const folder = entryFolderOf(repository, id);
  const sizes = listFolder(folder).map(({ name }) => lstatIfPresent(join(folder, name))?.size ?? 0);
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** For after a new step: what was undone can no longer be redone, and the oldest steps make room. */
export function trimEntries(repository: Repository): void {
  const [newest, ...older] = readEntries(repository);
  if (!newest) return;
  const roomBytes = Math.max(stepLimitOf(repository), defaultStepLimit) * stepsOfRoom;
  let [count, bytes] = [1, sizeOfEntry(repository, newest.id)];
  for (const { id, time, undoneOrder } of older) {
    if (undoneOrder === null) [count, bytes] = [count + 1, bytes + sizeOfEntry(repository, id)];
    const isTooOld = time < newest.time - maxAgeSeconds;
    if (undoneOrder !== null || isTooOld || count > maxEntries || bytes > roomBytes) {
      removeEntry(repository, id);
    }
  }
}
