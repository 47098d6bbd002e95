import { compareBytes, toBuffer, type ByteString } from '../bytes';
import { checksum, type HashAlgorithm } from '../hash';
import { formatCacheTree } from './cache-tree';
import { EntryFlag, StoredStatData, type IndexEntry } from './index-entry';
import type { Index, IndexDetails } from './index-state';

const headerLength = 12;

/** Writes what precedes the name, and gives the position after it. */
function writeFixedPart(data: Buffer, view: DataView, start: number, entry: IndexEntry): number {
  const { stat } = entry;
  view.setInt32(start, stat.ctime);
  view.setInt32(start + 4, stat.ctimeNanoseconds);
  view.setInt32(start + 8, stat.mtime);
  view.setInt32(start + 12, stat.mtimeNanoseconds);
  view.setInt32(start + 16, stat.device);
  view.setInt32(start + 20, stat.inode);
  view.setInt32(start + 24, entry.mode);
  view.setInt32(start + 28, stat.uid);
  view.setInt32(start + 32, stat.gid);
  view.setInt32(start + 36, stat.size);
  const at = start + 40 + data.write(entry.id, start + 40, 'hex');
  const moreFlags =
    (entry.skipWorktree ? EntryFlag.skipWorktree : 0) |
    (entry.intentToAdd ? EntryFlag.intentToAdd : 0);
  const flags =
    (entry.assumeUnchanged ? EntryFlag.assumeUnchanged : 0) |
    (moreFlags ? EntryFlag.hasSecondWord : 0) |
    (entry.stage << 12) |
    Math.min(entry.path.length, EntryFlag.nameLength);
  view.setUint16(at, flags);
  if (!moreFlags) return at + 2;
  view.setUint16(at + 2, moreFlags);
  return at + 4;
}

/** Version 4: how much to drop from the end of the path before, then what to put there. */
function compressName(path: ByteString, previous: ByteString): ByteString {
  let shared = 0;
  while (shared < path.length && path[shared] === previous[shared]) shared++;
  let dropped = previous.length - shared;
  let count = String.fromCharCode(dropped & 0x7f);
  while ((dropped >>= 7) > 0) count = String.fromCharCode(0x80 | (--dropped & 0x7f)) + count;
  return count + path.slice(shared);
}

function paddedLength(entry: IndexEntry, idLength: number): number {
  const flagsLength = entry.skipWorktree || entry.intentToAdd ? 4 : 2;
  return (40 + idLength + flagsLength + entry.path.length + 8) & ~7;
}

/** Gives the position after the entries. */
function writeEntries(
  data: Buffer,
  entries: readonly IndexEntry[],
  version: number,
  idLength: number,
): number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  let at = headerLength;
  for (let position = 0; position < entries.length;) {
    const entry = entries[position];
    const source = version === 4 ? null : StoredStatData.sourceOf(entry);
    if (source) {
      // Most entries are as they were read, and lie in long runs.
      const start = StoredStatData.startOf(entry);
      let end = start;
      for (; position < entries.length; position++) {
        const next = entries[position];
        if (StoredStatData.sourceOf(next) !== source || StoredStatData.startOf(next) !== end) break;
        end += paddedLength(next, idLength);
      }
      data.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
      at += end - start;
      continue;
    }
    const nameStart = writeFixedPart(data, view, at, entry);
    const previous = position > 0 ? entries[position - 1].path : '';
    const name = version === 4 ? compressName(entry.path, previous) : entry.path;
    const nameEnd = nameStart + data.write(name, nameStart, 'latin1');
    at = version === 4 ? nameEnd + 1 : at + paddedLength(entry, idLength);
    position++;
  }
  return at;
}

function formatResolveUndo(resolved: IndexDetails['resolveUndo']): ByteString {
  return [...resolved]
    .sort(([a], [b]) => compareBytes(a, b))
    .map(([path, stages]) => {
      const modes = stages.map((stage) => `${(stage?.mode ?? 0).toString(8)}\0`).join('');
      const ids = Buffer.from(stages.map((stage) => stage?.id ?? '').join(''), 'hex');
      return `${path}\0${modes}${ids.toString('latin1')}`;
    })
    .join('');
}

function formatExtension(name: string, content: ByteString): Buffer[] {
  if (content === '') return [];
  const header = toBuffer(`${name}size`);
  header.writeUInt32BE(content.length, 4);
  return [header, toBuffer(content)];
}

/** Always one whole file. Git splits it or makes it sparse again as its settings say. */
export function formatIndex({ entries, details }: Index, hash: HashAlgorithm): Buffer {
  const idLength = hash.byteLength;
  let needsVersion3 = false;
  let room = 0;
  for (let position = 0; position < entries.length; position++) {
    const entry = entries[position];
    needsVersion3 ||= entry.skipWorktree || entry.intentToAdd;
    room += 52 + idLength + entry.path.length;
  }
  const version = details.version === 4 ? 4 : needsVersion3 ? 3 : 2;
  const extensions = Buffer.concat([
    ...formatExtension('TREE', details.cacheTree ? formatCacheTree(details.cacheTree) : ''),
    ...formatExtension('REUC', formatResolveUndo(details.resolveUndo)),
  ]);
  const data = Buffer.alloc(headerLength + room + extensions.length + idLength);
  data.write('DIRC', 'latin1');
  data.writeUInt32BE(version, 4);
  data.writeUInt32BE(entries.length, 8);
  const entriesEnd = writeEntries(data, entries, version, idLength);
  const bodyLength = entriesEnd + extensions.copy(data, entriesEnd);
  checksum(data.subarray(0, bodyLength), hash).copy(data, bodyLength);
  return data.subarray(0, bodyLength + idLength);
}
