import type { ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { checksum, type HashAlgorithm, type ObjectId } from '../hash';
import { canonicalMode } from '../tree';
import { parseCacheTree } from './cache-tree';
import {
  compareIndexEntries,
  EntryFlag,
  type ConflictStages,
  type IndexEntry,
  StoredStatData,
} from './index-entry';
import { Index } from './index-state';

function corruptIndex(reason: string): PlaitError {
  return new PlaitError(
    'corrupt-index',
    `The index is damaged: ${reason}. Moving the file 'index' out of the Git folder and making a mixed reset rebuilds it; working files are kept.`,
  );
}

function parseEntries(body: Buffer, version: number, idLength: number) {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  // Slicing two large strings is several times faster than decoding two small ones per entry.
  const text = body.toString('latin1');
  const count = view.getUint32(8);
  if (count * (44 + idLength) > body.length) throw corruptIndex('it is cut short');
  const ids = new DataView(new ArrayBuffer(count * idLength));
  const entries: (IndexEntry & { id: ObjectId })[] = [];
  let at = 12;
  let path = '';
  for (let position = 0; position < count; position++) {
    const start = at;
    const idEnd = start + 40 + idLength;
    if (idEnd + 4 > body.length) throw corruptIndex('it is cut short');
    const flags = view.getUint16(idEnd);
    const moreFlags = flags & EntryFlag.hasSecondWord ? view.getUint16(idEnd + 2) : 0;
    if (moreFlags & ~(EntryFlag.skipWorktree | EntryFlag.intentToAdd)) {
      throw corruptIndex('an entry has flags that Plait does not know');
    }
    at = idEnd + (flags & EntryFlag.hasSecondWord ? 4 : 2);
    let kept = 0;
    if (version === 4) {
      let dropped = body[at] & 0x7f;
      while (body[at++] & 0x80) dropped = (dropped + 1) * 128 + (body[at] & 0x7f);
      kept = path.length - dropped;
    }
    const nameEnd = text.indexOf('\0', at);
    if (nameEnd < 0 || kept < 0) throw corruptIndex('an entry has a malformed name');
    path = kept === 0 ? text.slice(at, nameEnd) : path.slice(0, kept) + text.slice(at, nameEnd);
    at = version === 4 ? nameEnd + 1 : start + ((nameEnd - start + 8) & ~7);
    for (let offset = 0; offset < idLength; offset += 4) {
      ids.setInt32(position * idLength + offset, view.getInt32(start + 40 + offset));
    }
    const stat = new StoredStatData(view, start);
    const entry = {
      path,
      mode: canonicalMode(view.getInt32(start + 24)),
      id: '',
      stage: (flags >> 12) & 3,
      assumeUnchanged: (flags & EntryFlag.assumeUnchanged) !== 0,
      skipWorktree: (moreFlags & EntryFlag.skipWorktree) !== 0,
      intentToAdd: (moreFlags & EntryFlag.intentToAdd) !== 0,
      stat,
    };
    // A second word of flags that is all zeros would not be written again.
    if (version !== 4 && !moreFlags === !(flags & EntryFlag.hasSecondWord)) stat.belongTo(entry);
    entries.push(entry);
  }
  const hex = Buffer.from(ids.buffer).toString('hex');
  for (let position = 0; position < count; position++) {
    entries[position].id = hex.slice(position * idLength * 2, (position + 1) * idLength * 2);
  }
  return { entries, end: at };
}

/**
 * Where each entry's name starts, found far sooner than a parse. Null for version 4, whose names are
 * not whole. The file is not checked, so compare with what `parseIndex` gives.
 */
export function findNameStarts(data: Buffer, idLength: number): Int32Array | null {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.length < 12 || view.getUint32(4) > 3 || view.getUint32(8) * 64 > data.length)
    return null;
  const starts = new Int32Array(view.getUint32(8));
  for (let position = 0, start = 12; position < starts.length; position++) {
    const flagsAt = start + 40 + idLength;
    if (flagsAt + 2 > data.length) return null;
    const flags = view.getUint16(flagsAt);
    starts[position] = flagsAt + (flags & EntryFlag.hasSecondWord ? 4 : 2);
    start += (starts[position] - start + (flags & EntryFlag.nameLength) + 8) & ~7;
  }
  return starts;
}

function parseExtensions(body: Buffer, start: number): Map<string, Buffer> {
  const extensions = new Map<string, Buffer>();
  for (let at = start; at !== body.length;) {
    const end = at + 8 > body.length ? Infinity : at + 8 + body.readUInt32BE(at + 4);
    if (end > body.length) throw corruptIndex('an extension is cut short');
    const name = body.toString('latin1', at, at + 4);
    if (!/^([A-Z]|link|sdir)/.test(name)) {
      throw new PlaitError(
        'unsupported-repository',
        `The index needs the extension ${JSON.stringify(name)}, which Plait does not know. Turn off the Git feature that writes it, or update Plait.`,
      );
    }
    extensions.set(name, body.subarray(at + 8, end));
    at = end;
  }
  return extensions;
}

function parseFile(data: Buffer, hash: HashAlgorithm) {
  const body = data.subarray(0, Math.max(0, data.length - hash.byteLength));
  if (body.length < 12 || body.toString('latin1', 0, 4) !== 'DIRC') {
    throw corruptIndex('it does not start as an index does');
  }
  const version = body.readUInt32BE(4);
  if (version < 2 || version > 4) {
    throw new PlaitError(
      'unsupported-repository',
      `The index has version ${version}, and Plait reads 2 to 4. Set index.version to 4, or update Plait.`,
    );
  }
  const trailer = data.subarray(body.length);
  // With index.skipHash the checksum is all zeros.
  if (trailer.some(Boolean) && !trailer.equals(checksum(body, hash))) {
    throw corruptIndex('its checksum is wrong');
  }
  const { entries, end } = parseEntries(body, version, hash.byteLength);
  return { version, entries, extensions: parseExtensions(body, end) };
}

function parseResolveUndo(data: Buffer, idLength: number): Map<ByteString, ConflictStages> {
  const resolved = new Map<ByteString, ConflictStages>();
  const text = data.toString('latin1');
  const header = /([^\0]+)\0([0-7]+)\0([0-7]+)\0([0-7]+)\0/y;
  while (header.lastIndex < text.length) {
    const fields = header.exec(text);
    if (!fields) throw corruptIndex('its record of resolved conflicts is malformed');
    const stages = fields.slice(2).map((digits) => {
      const mode = parseInt(digits, 8);
      if (mode === 0) return null;
      return { mode, id: data.toString('hex', header.lastIndex, (header.lastIndex += idLength)) };
    });
    if (header.lastIndex > text.length) throw corruptIndex('it is cut short');
    resolved.set(fields[1], stages);
  }
  return resolved;
}

/** The set bits, all below `limit`, of the run-length (EWAH) bitmap at `start`. */
function parseBitmap(data: Buffer, start: number, limit: number) {
  const end = start + 8 > data.length ? Infinity : start + 12 + data.readUInt32BE(start + 4) * 8;
  if (end > data.length) throw corruptIndex('a bitmap is cut short');
  const bits: number[] = [];
  const set = (bit: number) => {
    if (bit >= limit) throw corruptIndex('it changes an entry that the shared index lacks');
    bits.push(bit);
  };
  for (let at = start + 8, position = 0, literalsLeft = 0; at < end - 4; at += 8) {
    const word = data.readBigUInt64BE(at);
    if (literalsLeft-- > 0) {
      for (let bit = 0; bit < 64; bit++) if ((word >> BigInt(bit)) & 1n) set(position + bit);
      position += 64;
    } else {
      const runLength = Number((word >> 1n) & 0xffffffffn) * 64;
      if (word & 1n) for (let bit = 0; bit < runLength; bit++) set(position + bit);
      position += runLength;
      literalsLeft = Number(word >> 33n);
    }
  }
  return { bits, end };
}

function joinSplitIndex(own: IndexEntry[], shared: IndexEntry[], bitmaps: Buffer): IndexEntry[] {
  if (bitmaps.length === 0) return shared.concat(own).sort(compareIndexEntries);
  const deleted = parseBitmap(bitmaps, 0, shared.length);
  const replaced = parseBitmap(bitmaps, deleted.end, shared.length).bits;
  if (replaced.length > own.length) throw corruptIndex('it lacks entries that it promises');
  replaced.forEach((position, at) => {
    shared[position] = { ...own[at], path: shared[position].path };
  });
  const gone = new Set(deleted.bits);
  return shared
    .filter((_, position) => !gone.has(position))
    .concat(own.slice(replaced.length))
    .sort(compareIndexEntries);
}

function assertSorted(entries: IndexEntry[]): void {
  for (let at = 1; at < entries.length; at++) {
    const before = entries[at - 1];
    if (before.path < entries[at].path) continue;
    if (before.stage === 0 || compareIndexEntries(before, entries[at]) >= 0) {
      throw corruptIndex('its entries are out of order');
    }
  }
}

/** A sparse index keeps its folder entries here. `readShared` gives the base of a split index. */
export function parseIndex(
  data: Buffer,
  hash: HashAlgorithm,
  readShared: (id: ObjectId) => Buffer | null,
): { index: Index; isSparse: boolean } {
  const { version, entries: own, extensions } = parseFile(data, hash);
  const link = extensions.get('link');
  const sharedId = link?.toString('hex', 0, hash.byteLength);
  let entries = own;
  if (link && sharedId !== undefined && sharedId !== hash.nullId) {
    const shared = readShared(sharedId);
    if (!shared) throw corruptIndex(`its other half, sharedindex.${sharedId}, is missing`);
    entries = joinSplitIndex(own, parseFile(shared, hash).entries, link.subarray(hash.byteLength));
  }
  assertSorted(entries);
  const nothing = Buffer.alloc(0);
  const index = new Index(entries, {
    version,
    timestamp: 0,
    cacheTree: parseCacheTree(extensions.get('TREE') ?? nothing, hash.byteLength),
    resolveUndo: parseResolveUndo(extensions.get('REUC') ?? nothing, hash.byteLength),
  });
  return { index, isSparse: extensions.has('sdir') };
}
