import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { endianness } from 'node:os';
import { dirname, join } from 'node:path';
import { systemErrorCode } from '../../format/errors';
import { RandomAccessFile } from '../../store/disk/random-access-file';
import type { Repository } from '../../store/repository';
import { CommitColumns } from './commit-columns';

/**
 * The commit table on disk: a header, the columns as they lie in memory, then a SHA-1 of all that.
 * It is safe to delete, and any file that is not exactly right is ignored.
 */

const formatVersion = 1;
const magic = 0x54494c50;
const headerFields = 5;
const checksumLength = 20;
const maxCacheFiles = 40;

/** Grafts and replace refs change what a commit's row says, so each set of them has its own file. */
export function commitCachePath(repository: Repository, cacheFolder: string): string {
  const { objectsFolder, hash, grafts, replacements } = repository;
  const identity = [objectsFolder, hash.name, endianness(), [...grafts], [...replacements]];
  const name = createHash('sha1').update(JSON.stringify(identity)).digest('hex');
  return join(cacheFolder, 'commits', name);
}

export function readCommitCache(path: string, idLength: number): CommitColumns | null {
  const file = new RandomAccessFile(path);
  try {
    const header = new Int32Array(headerFields);
    file.readInto(bytesOf(header), 0);
    const [foundMagic, version, count, edgeCount, capacity] = header;
    const isPlausible = count >= 0 && count <= capacity && edgeCount > 0 && capacity > 0;
    const fitsFile = capacity * 8 < file.size && edgeCount * 4 < file.size;
    if (foundMagic !== magic || version !== formatVersion || !isPlausible || !fitsFile) return null;

    const columns = Object.assign(new CommitColumns(idLength, capacity), { count, edgeCount });
    columns.edges = new Int32Array(edgeCount + 4096);
    const checksum = createHash('sha1');
    let offset = 0;
    for (const part of partsOf(header, columns)) {
      checksum.update(file.readInto(part, offset));
      offset += part.length;
    }
    const isIntact = checksum.digest().equals(file.read(offset, checksumLength));
    return isIntact && staysInBounds(columns) ? columns : null;
  } catch (error) {
    if (systemErrorCode(error)) return null;
    throw error;
  } finally {
    file.close();
  }
}

/** The checksum tells only that the file is as it was written. A wrong row could make a walk endless. */
function staysInBounds({ count, edgeCount, firstEdge, endEdge, edges, slots }: CommitColumns) {
  let signs = 0;
  for (let row = 0; row < count; row++) {
    signs |= firstEdge[row] | endEdge[row] | (edgeCount - endEdge[row]);
  }
  for (let at = 1; at < edgeCount; at++) signs |= edges[at] | (count - 1 - edges[at]);
  let usedSlots = 0;
  for (let at = 0; at < slots.length; at++) {
    signs |= slots[at] | (count - slots[at]);
    usedSlots -= -slots[at] >> 31;
  }
  return signs >= 0 && usedSlots === count;
}

/** A cache that cannot be written only makes the next start slower, so that is no error. */
export function writeCommitCache(path: string, columns: CommitColumns): void {
  const { count, edgeCount, capacity } = columns;
  const header = Int32Array.of(magic, formatVersion, count, edgeCount, capacity);
  const temporary = `${path}.${randomBytes(4).toString('hex')}`;
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    const checksum = createHash('sha1');
    for (const part of partsOf(header, columns)) {
      checksum.update(part);
      fs.appendFileSync(temporary, part);
    }
    fs.appendFileSync(temporary, checksum.digest());
    fs.renameSync(temporary, path);
    removeOldest(dirname(path));
  } catch (error) {
    if (!systemErrorCode(error)) throw error;
    fs.rm(temporary, () => undefined);
  }
}

function removeOldest(folder: string): void {
  const newestFirst = fs
    .readdirSync(folder)
    .map((name) => ({ name, time: fs.statSync(join(folder, name)).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { name } of newestFirst.slice(maxCacheFiles)) fs.rmSync(join(folder, name));
}

function partsOf(header: Int32Array, columns: CommitColumns): Buffer[] {
  const { count, idLength } = columns;
  return [
    header,
    columns.ids.subarray(0, count * idLength),
    columns.trees.subarray(0, count * idLength),
    columns.dates.subarray(0, count),
    columns.firstEdge.subarray(0, count),
    columns.endEdge.subarray(0, count),
    columns.edges.subarray(0, columns.edgeCount),
    columns.slots,
  ].map(bytesOf);
}

function bytesOf(array: ArrayBufferView): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}
