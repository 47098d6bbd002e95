import { createHash } from 'node:crypto';
import { crc32 } from '../../format/compression/crc32';
import { ZlibEngine } from '../../format/compression/zlib-engine';
import { DeltaEncoder, DeltaIndex } from '../../format/packs/delta-encoder';
import { formatPackEntry, formatPackHeader } from '../../format/packs/pack-entry';
import type { PackContents } from '../../format/packs/pack-index-format';
import { badConfigValue } from '../config/config';
import { isAbsentError } from '../disk/files';
import { DeltaSearch } from './delta-search';
import { Meter } from './job';
import { Role, type ObjectList } from './object-list';
import { Form, PackPlan, type PackOptions } from './pack-plan';
import type { StoredView } from './stored-view';

export interface WrittenPack extends PackContents {
  deltaCount: number;
  /** Entries whose stored bytes were copied, and how many of those are deltas. */
  reusedCount: number;
  reusedDeltaCount: number;
}

/** With the five bytes that frame it, a piece fills one packet of Git's protocol. */
const pieceLength = 65515;
const copyLength = 1 << 20;

/** The pack, in pieces that are the caller's to keep. Nothing comes until deltas have been chosen. */
export function* writePack(
  view: StoredView,
  list: ObjectList,
  options: PackOptions = {},
): Generator<Buffer, WrittenPack> {
  const plan = new PackPlan(view, list, options);
  new DeltaSearch(plan).run();
  return yield* new PackWriter(plan).write();
}

class PackWriter {
  private readonly zlib: ZlibEngine;
  private readonly scratch = Buffer.allocUnsafeSlow(256 << 10);
  private readonly digest;
  private readonly written: WrittenPack;
  private readonly offsetsByRow: Float64Array;
  private readonly full: Buffer[] = [];
  private piece = Buffer.allocUnsafeSlow(pieceLength);
  private filled = 0;
  private offset = 0;
  private crc = 0;

  constructor(private readonly plan: PackPlan) {
    const { ids } = plan.list;
    this.zlib = new ZlibEngine(compressionOf(plan));
    this.digest = createHash(plan.view.hash.name);
    this.offsetsByRow = new Float64Array(ids.count);
    this.written = {
      ...{ ids, rows: writingOrder(plan), offsets: [], crcs: [], checksum: Buffer.alloc(0) },
      ...{ deltaCount: 0, reusedCount: 0, reusedDeltaCount: 0 },
    };
  }

  *write(): Generator<Buffer, WrittenPack> {
    const { written, full } = this;
    const meter = new Meter(this.plan.options, 'Writing objects', written.rows.length);
    try {
      this.append(formatPackHeader(written.rows.length));
      for (const row of written.rows) {
        written.offsets.push((this.offsetsByRow[row] = this.offset));
        this.crc = 0;
        for (const bytes of this.copied(row) ?? this.compressed(row)) {
          this.append(bytes);
          if (full.length === 0) continue;
          yield* full.splice(0);
          meter.bytes = this.offset;
          meter.poll();
        }
        written.crcs.push(this.crc);
        meter.step();
      }
    } finally {
      this.zlib.close();
    }
    const last = this.piece.subarray(0, this.filled);
    written.checksum = this.digest.update(last).digest();
    yield Buffer.concat([...full, last, written.checksum]);
    meter.bytes = this.offset + written.checksum.length;
    meter.finish();
    return written;
  }

  /** Starts the entry and gives its stored data, or null where that cannot be used. */
  private copied(row: number): Iterable<Buffer> | null {
    const { forms, layouts, sources, ranks } = this.plan;
    if (forms[row] !== Form.copiedWhole && forms[row] !== Form.copiedDelta) return null;
    const layout = layouts[sources[row]];
    const { pack } = layout;
    const start = layout.offsets[ranks[row]];
    const end = layout.endOf(ranks[row]);
    function* pieces(from: number) {
      for (; from < end; from += copyLength)
        yield pack.storedBytes(from, Math.min(copyLength, end - from));
    }
    try {
      const { size, headerLength } = pack.entryAt(start);
      const whole = end - start <= copyLength ? pack.storedBytes(start, end - start) : null;
      let crc = 0;
      for (const bytes of whole ? [whole] : pieces(start)) crc = crc32(bytes, crc);
      // Damage must not spread: an ordinary read finds another copy, or says what is wrong.
      if (crc !== layout.crcOf(ranks[row])) return null;
      this.startEntry(row, forms[row] === Form.copiedDelta, size);
      this.written.reusedCount++;
      if (forms[row] === Form.copiedDelta) this.written.reusedDeltaCount++;
      return whole ? [whole.subarray(headerLength)] : pieces(start + headerLength);
    } catch (error) {
      if (isAbsentError(error)) return null;
      throw error;
    }
  }

  private *compressed(row: number): Generator<Buffer> {
    const { plan } = this;
    const isDelta = plan.forms[row] === Form.newDelta;
    const data = isDelta ? (plan.deltas.get(row) ?? this.deltaAgain(row)) : plan.read(row);
    plan.deltas.delete(row);
    this.startEntry(row, isDelta, data.length);
    const compressed = this.zlib.deflate(data, this.scratch);
    for (let at = 0; at < compressed.length; at += copyLength) {
      yield compressed.subarray(at, at + copyLength);
    }
  }

  private deltaAgain(row: number): Buffer {
    const { plan } = this;
    return new DeltaEncoder().encode(
      new DeltaIndex().load(plan.read(plan.bases[row])),
      plan.read(row),
    )!;
  }

  private startEntry(row: number, isDelta: boolean, size: number): void {
    const { list, bases, options } = this.plan;
    if (!isDelta) return this.append(formatPackEntry(list.typeOf(row), size));
    const base = bases[row];
    const isByOffset = options.offsetDeltas !== false && list.roles[base] === Role.sent;
    const kind = isByOffset ? this.offset - this.offsetsByRow[base] : list.ids.rawIdOf(base);
    this.append(formatPackEntry(kind, size));
    this.written.deltaCount++;
  }

  private append(bytes: Buffer): void {
    this.crc = crc32(bytes, this.crc);
    this.offset += bytes.length;
    while (bytes.length > pieceLength - this.filled) {
      const room = pieceLength - this.filled;
      this.piece.set(bytes.subarray(0, room), this.filled);
      this.digest.update(this.piece);
      this.full.push(this.piece);
      this.piece = Buffer.allocUnsafeSlow(pieceLength);
      this.filled = 0;
      bytes = bytes.subarray(room);
    }
    this.piece.set(bytes, this.filled);
    this.filled += bytes.length;
  }
}

function compressionOf({ options, view: { config } }: PackPlan): number {
  const entry = config.entry('pack.compression') ?? config.entry('core.compression');
  const level = options.compression ?? (entry && config.getInteger(entry.key)) ?? -1;
  if (entry && (level < -1 || level > 9)) throw badConfigValue(entry, 'a number from -1 to 9');
  return level;
}

/**
 * Commits and tags first, for walks. Then each whole object with the deltas that hang from it, so
 * that reading one touches little of the file. A base always comes before its deltas.
 */
function writingOrder({ list, bases, sent }: PackPlan): number[] {
  const firstDelta = new Int32Array(bases.length).fill(-1);
  const nextDelta = new Int32Array(bases.length);
  const baseOf = (row: number) =>
    bases[row] >= 0 && list.roles[bases[row]] === Role.sent ? bases[row] : -1;
  const deltas = sent.filter((row) => baseOf(row) >= 0);
  for (const row of deltas) {
    nextDelta[row] = firstDelta[bases[row]];
    firstDelta[bases[row]] = row;
  }
  const order: number[] = [];
  const isPlaced = new Uint8Array(bases.length);
  for (const type of ['commit', 'tag', 'tree', 'blob']) {
    for (let row of sent) {
      if (isPlaced[row] || list.typeOf(row) !== type) continue;
      while (baseOf(row) >= 0) row = bases[row];
      for (const family = [row]; family.length > 0;) {
        order.push((row = family.pop()!));
        isPlaced[row] = 1;
        for (let delta = firstDelta[row]; delta >= 0; delta = nextDelta[delta]) family.push(delta);
      }
    }
  }
  return order;
}
