import { createHash } from 'node:crypto';
import { inflateSync, type Inflate } from 'node:zlib';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import { hashObject, maxObjectSize, type RawObject } from '../../format/object';
import { applyDelta } from '../../format/packs/delta';
import {
  formatPackEntry,
  formatPackHeader,
  packHeaderLength,
  parsePackEntry,
  type PackEntry,
} from '../../format/packs/pack-entry';
import type { RandomAccessFile } from '../disk/random-access-file';
import { Meter, type PackJob } from './job';

interface Entry extends PackEntry {
  offset: number;
  end: number;
}

/** Where a delta's base is to be found: at an offset, or by its id. */
type Base = number | ObjectId;

/** Sound copies from elsewhere, which bring back the deltas on a damaged base. */
export type OutsideBases = (base: Base) => RawObject | null;

const blockLength = 1 << 16;
const longestHeader = 64;
/** Deflate shrinks nothing by more than this. */
const bestCompression = 1040;

/**
 * Finds what a damaged pack still holds, with no need of its index. Past damage it tries each byte as
 * the start of an entry. Ids come from content, so a false find cannot pass for another object.
 */
export class PackSalvage {
  private readonly whole: Entry[] = [];
  private readonly deltasOn = new Map<Base, Entry[]>();
  /** Each after its base. */
  private readonly saved = new Map<ObjectId, { entry: Entry; base: ObjectId | null }>();
  private readonly borrowed = new Set<ObjectId>();

  constructor(
    private readonly file: RandomAccessFile,
    private readonly hash: HashAlgorithm,
    private readonly job: PackJob,
    outside: OutsideBases,
  ) {
    this.scan();
    const meter = new Meter(job, 'Salvaging objects');
    for (const entry of this.whole) {
      this.resolve(
        { type: entry.type!, data: this.inflate(entry)!.buffer },
        entry.offset,
        entry,
        meter,
      );
    }
    for (const base of this.deltasOn.keys()) {
      const object = outside(base);
      if (object) this.resolve(object, base, null, meter);
    }
    meter.finish();
  }

  /** A thin pack of all that was found. */
  *pack(): Generator<Buffer, null> {
    const digest = createHash(this.hash.name);
    const summed = (bytes: Buffer) => (digest.update(bytes), bytes);
    yield summed(formatPackHeader(this.saved.size));
    for (const { entry, base } of this.saved.values()) {
      const start = entry.offset + entry.headerLength;
      yield summed(formatPackEntry(base ? Buffer.from(base, 'hex') : entry.type!, entry.size));
      yield summed(this.file.read(start, entry.end - start));
    }
    yield digest.digest();
    return null;
  }

  private scan(): void {
    const { file, hash } = this;
    const meter = new Meter(this.job, 'Scanning the pack', file.size);
    for (let offset = packHeaderLength; offset < file.size; meter.poll()) {
      const start = (meter.done = offset);
      const block = file.read(start, blockLength + longestHeader);
      while (offset < Math.min(start + blockLength, file.size)) {
        const header = headerAt(block, offset - start, hash);
        const entry = header && { ...header, offset, end: 0 };
        const stream = entry && this.inflate(entry);
        if (!entry || !stream) {
          offset++;
          continue;
        }
        offset = entry.end = offset + entry.headerLength + stream.engine.bytesWritten;
        const base = entry.baseId
          ? Buffer.from(entry.baseId).toString('hex')
          : entry.offset - entry.baseDistance;
        if (entry.type) this.whole.push(entry);
        else if (!this.deltasOn.get(base)?.push(entry)) this.deltasOn.set(base, [entry]);
      }
    }
  }

  private inflate({ offset, headerLength, size }: Entry) {
    const { file } = this;
    if (size > Math.min(maxObjectSize, (file.size - offset) * bestCompression)) return null;
    const start = offset + headerLength;
    const bytes = file.read(
      start,
      Math.min(size + Math.floor(size / 4) + 1024, file.size - start, maxObjectSize),
    );
    try {
      const options = {
        info: true,
        maxOutputLength: size + 1,
        chunkSize: Math.max(64, Math.min(size + 1, 1 << 20)),
      };
      const stream = inflateSync(bytes, options) as unknown as { buffer: Buffer; engine: Inflate };
      return stream.buffer.length === size ? stream : null;
    } catch {
      return null;
    }
  }

  /** Saves an object and all the deltas that hang from it. */
  private resolve(top: RawObject, place: Base, topEntry: Entry | null, meter: Meter): void {
    const pending: { entry: Entry; base: ObjectId; data: Buffer }[] = [];
    const found = (data: Buffer, at: Base, entry: Entry | null, base: ObjectId | null) => {
      const id = hashObject(top.type, data, this.hash);
      if (!this.saved.has(id) && !this.borrowed.has(id)) {
        if (entry) this.saved.set(id, { entry, base });
        else this.borrowed.add(id);
      }
      for (const key of [at, id]) {
        for (const delta of this.deltasOn.get(key) ?? [])
          pending.push({ entry: delta, base: id, data });
        this.deltasOn.delete(key);
      }
      meter.step();
    };
    found(top.data, place, topEntry, null);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { entry, base, data } = next;
      try {
        found(applyDelta(data, this.inflate(entry)!.buffer), entry.offset, entry, base);
      } catch (error) {
        if (!(error instanceof MalformedData)) throw error;
      }
    }
  }
}

/** Null unless a header starts here that zlib's own two bytes follow. */
function headerAt(block: Buffer, at: number, hash: HashAlgorithm): PackEntry | null {
  const startsStream = (from: number) =>
    (block[from] & 0x8f) === 8 && (block[from] * 256 + block[from + 1]) % 31 === 0;
  const code = (block[at] >> 4) & 7;
  if (code === 0 || code === 5) return null;
  try {
    const entry = parsePackEntry(block, at, hash.byteLength);
    return startsStream(at + entry.headerLength) ? entry : null;
  } catch (error) {
    if (error instanceof MalformedData) return null;
    throw error;
  }
}
