import { inflateExactly, inflateStart } from '../../format/compression/inflate';
import { PlaitError } from '../../format/errors';
import type { HashAlgorithm, ObjectId } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import { checkObjectSize, hashObject, type ObjectInfo, type RawObject } from '../../format/object';
import {
  applyDelta,
  applyDeltas,
  deltaHeaderLimit,
  parseDeltaHeader,
} from '../../format/packs/delta';
import { packHeaderLength, parsePackEntry, type PackEntry } from '../../format/packs/pack-entry';
import { BoundedCache } from '../bounded-cache';
import { RandomAccessFile } from '../disk/random-access-file';
import { LeadingCommits } from './leading-commits';
import { ObjectRing } from './object-ring';
import { PackIndex } from './pack-index';
import { PackWindows, windowStep } from './pack-windows';

/** Git writes chains of at most 4095. Reaching this means a cycle. */
export const maxDeltaDepth = 10_000;
const linksPerCachedBase = 16;
const maxBorrowedDepth = 500;

/** The memory that all packs of a repository share. */
export class PackCaches {
  readonly windows = new PackWindows();
  readonly bases = new BoundedCache<number, RawObject>(64 << 20, ({ data }) => data.length + 160);
  /** Made when an object is first borrowed. */
  ring?: ObjectRing;
  private nextKey = 0;

  /** A range of cache keys, one for each offset in a file of this size. */
  reserveKeys(fileSize: number): number {
    const first = this.nextKey;
    this.nextKey += (Math.floor(fileSize / windowStep) + 1) * windowStep;
    return first;
  }
}

export class Pack {
  readonly index: PackIndex;
  private readonly file: RandomAccessFile;
  private readonly firstKey: number;
  /** False for a pack that is cut short or is not the one its index describes. */
  readonly matchesIndex: boolean;
  private leadingCommits: LeadingCommits | undefined;
  private commitsFound = 0;

  constructor(
    readonly path: string,
    private readonly hash: HashAlgorithm,
    private readonly caches: PackCaches,
  ) {
    this.index = new PackIndex(path.replace(/\.pack$/, '.idx'), hash.byteLength);
    this.file = new RandomAccessFile(path);
    this.firstKey = caches.reserveKeys(this.file.size);
    const trailer = this.file.read(Math.max(0, this.file.size - hash.byteLength), hash.byteLength);
    this.matchesIndex = trailer.equals(this.index.packChecksum);
  }

  read(offset: number, id: ObjectId): RawObject {
    try {
      const object = this.resolve(offset);
      if (this.matchesIndex || hashObject(object.type, object.data, this.hash) === id)
        return object;
      throw new MalformedData('the pack does not match its index');
    } catch (error) {
      throw this.explain(error, id);
    }
  }

  /** Like `read`, but the data lasts only until the next object is borrowed. */
  borrow(offset: number, id: ObjectId): RawObject {
    if (!this.matchesIndex) return this.read(offset, id);
    const ring = (this.caches.ring ??= new ObjectRing());
    const build = (at: number, depth: number): RawObject => {
      const key = this.firstKey + at;
      const built = ring.get(key);
      if (built) return built;
      const entry = this.entryAt(at);
      if (entry.type)
        return ring.add(key, { type: entry.type, data: this.inflate(at, entry, ring.lend) });
      if (depth === maxBorrowedDepth) return ring.add(key, this.resolve(at));
      const base = build(this.baseOffset(at, entry, depth), depth + 1);
      return ring.addDelta(key, base, this.inflate(at, entry, ring.lend));
    };
    try {
      return build(offset, 0);
    } catch (error) {
      throw this.explain(error, id);
    }
  }

  info(offset: number, id: ObjectId): ObjectInfo {
    if (!this.matchesIndex) {
      const { type, data } = this.read(offset, id);
      return { type, size: data.length };
    }
    const size = this.sizeAt(offset, id);
    try {
      let entry = this.entryAt(offset);
      for (let depth = 0; !entry.type; depth++) {
        offset = this.baseOffset(offset, entry, depth);
        entry = this.entryAt(offset);
      }
      return { type: entry.type, size };
    } catch (error) {
      throw this.explain(error, id);
    }
  }

  /** Unlike the type, this is known without following a delta to its base. */
  sizeAt(offset: number, id: ObjectId): number {
    if (!this.matchesIndex) return this.read(offset, id).data.length;
    try {
      const entry = this.entryAt(offset);
      return entry.type ? entry.size : this.deltaResultSize(offset, entry);
    } catch (error) {
      throw this.explain(error, id);
    }
  }

  /** Like the index's `find`, and quicker for the many commits of a walk. */
  findCommit(ids: Uint8Array, idStart: number): number {
    const leading = this.leadingCommits?.find(ids, idStart) ?? -1;
    if (leading >= 0) return leading;
    const offset = this.index.find(ids, idStart);
    // By then the look-ups have cost about as much as one pass over the index will.
    if (
      offset >= 0 &&
      ++this.commitsFound === 384 + (this.index.count >> 12) &&
      this.matchesIndex
    ) {
      const isCommitAt = (at: number) => this.info(at, '').type === 'commit';
      this.leadingCommits = new LeadingCommits(this.index, this.hash.byteLength, isCommitAt);
    }
    return offset;
  }

  /** Inflates only the start of a commit. Gives its length, or 0 where a full read is needed. */
  peekCommit(offset: number, output: Uint8Array): number {
    if (!this.matchesIndex) return 0;
    try {
      const window = this.windowAt(offset);
      const start = offset % windowStep;
      const entry = parsePackEntry(window, start, this.hash.byteLength);
      if (entry.type === 'commit')
        return inflateStart(window, start + entry.headerLength, output, true);
      if (entry.type) return 0;
      const { type, data } = this.resolve(offset);
      return type === 'commit' ? data.copy(output) : 0;
    } catch {
      // The full read will find the same fault, and explain it or get around it.
      return 0;
    }
  }

  /** Where the entries end and the checksum begins. */
  get entriesEnd(): number {
    return this.file.size - this.hash.byteLength;
  }

  /** Bytes as they are stored, valid until the next read from any pack. */
  storedBytes(offset: number, length: number): Buffer {
    const window = this.windowAt(offset);
    const start = offset % windowStep;
    if (start + length > window.length) return this.file.read(offset, length);
    return window.subarray(start, start + length);
  }

  close(): void {
    this.file.close();
    this.index.close();
  }

  private resolve(offset: number): RawObject {
    const { bases } = this.caches;
    const deltas: { offset: number; entry: PackEntry }[] = [];
    let object: RawObject | undefined;
    while (!(object = bases.get(this.firstKey + offset))) {
      const entry = this.entryAt(offset);
      if (entry.type) {
        object = { type: entry.type, data: this.inflate(offset, entry) };
        if (deltas.length > 0 || entry.type === 'tree') bases.set(this.firstKey + offset, object);
        break;
      }
      deltas.push({ offset, entry });
      offset = this.baseOffset(offset, entry, deltas.length);
    }
    deltas.reverse();
    // A file's versions are large and seldom wanted, except the last two: a diff has two sides.
    // A walk comes back for a tree's, so they are passed over only in a long chain.
    const [longest, built] = object.type === 'blob' ? [2, 1] : [linksPerCachedBase, 4];
    while (deltas.length > longest) {
      const links = deltas.splice(0, Math.min(linksPerCachedBase, deltas.length - built));
      const data = applyDeltas(
        object.data,
        links.map((link) => this.inflate(link.offset, link.entry)),
      );
      object = { type: object.type, data };
      bases.set(this.firstKey + links[links.length - 1].offset, object);
    }
    for (const delta of deltas) {
      const data = applyDelta(object.data, this.inflate(delta.offset, delta.entry));
      object = { type: object.type, data };
      bases.set(this.firstKey + delta.offset, object);
    }
    return object;
  }

  private windowAt(offset: number): Buffer {
    if (offset < packHeaderLength || offset >= this.file.size) {
      throw new MalformedData('it lies outside the pack, which may be cut short');
    }
    return this.caches.windows.around(this.file, this.firstKey, offset);
  }

  entryAt(offset: number): PackEntry {
    return parsePackEntry(this.windowAt(offset), offset % windowStep, this.hash.byteLength);
  }

  private baseOffset(offset: number, entry: PackEntry, depth: number): number {
    if (depth > maxDeltaDepth)
      throw new MalformedData(`its deltas form a cycle, or a chain of over ${maxDeltaDepth}`);
    const base = entry.baseId ? this.index.find(entry.baseId, 0) : offset - entry.baseDistance;
    if (base < 0) throw new MalformedData('the base of its delta is not in the pack');
    return base;
  }

  private deltaResultSize(offset: number, entry: PackEntry): number {
    const head = new Uint8Array(deltaHeaderLimit);
    const start = (offset % windowStep) + entry.headerLength;
    const length = inflateStart(this.windowAt(offset), start, head);
    return parseDeltaHeader(head.subarray(0, length)).resultSize;
  }

  private inflate(
    offset: number,
    { size, headerLength }: PackEntry,
    allocate?: (length: number) => Buffer,
  ): Buffer {
    checkObjectSize(size);
    const window = this.windowAt(offset);
    const start = (offset % windowStep) + headerLength;
    const dataOffset = offset + headerLength;
    // A pack does not record compressed lengths. This covers any ordinary compressor.
    const likelyLength = size + Math.floor(size / 8) + 128;
    for (let length = likelyLength; ; length *= 4) {
      try {
        if (start + length <= window.length) return inflateExactly(window, start, size, allocate);
        const stored = this.caches.windows.beyond(this.file, dataOffset, length);
        return inflateExactly(stored, 0, size, allocate);
      } catch (error) {
        const mayBeLonger = dataOffset + length < this.file.size && length < likelyLength * 16;
        if (!(error instanceof MalformedData && error.truncated && mayBeLonger)) throw error;
      }
    }
  }

  private explain(error: unknown, id: ObjectId): unknown {
    if (!(error instanceof MalformedData)) return error;
    return new PlaitError(
      'corrupt-pack',
      `Object ${id} cannot be read from the damaged pack ${this.path}: ${error.message}. ` +
        'Restore the pack from a backup or another clone.',
      { id, path: this.path },
    );
  }
}
