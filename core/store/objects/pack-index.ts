import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { searchSortedIds, type SortedIds } from '../../format/id-table';
import { fanoutLength, packIndexMagic } from '../../format/packs/pack-index-format';
import { RandomAccessFile } from '../disk/random-access-file';

const scanLength = 8192;
const stretchLength = 192;
const stretchIds = Buffer.allocUnsafeSlow(stretchLength * 32);
const stretchOffsets = Buffer.allocUnsafeSlow(stretchLength * 4);

/** The ids that start with one byte, and their offsets. */
interface Bucket extends SortedIds {
  bytes: Buffer;
  offsets: Buffer;
  offsetStride: number;
}

/** A pack's `.idx`, version 1 or 2. Buckets load on demand, so a few look-ups read little. */
export class PackIndex {
  readonly count: number;
  readonly packChecksum: Buffer;
  private readonly file: RandomAccessFile;
  private readonly isVersion1: boolean;
  private readonly tableStart: number;
  /** Position of the first id of each bucket, then the count. */
  private readonly bucketStarts = new Uint32Array(257);
  private readonly buckets = new Array<Bucket | undefined>(256).fill(undefined);
  private readonly guesses = new Uint32Array(256);

  constructor(
    path: string,
    private readonly idLength: number,
  ) {
    this.file = new RandomAccessFile(path);
    const head = this.file.read(0, 8 + fanoutLength);
    if (head.length < 8 + fanoutLength) throw this.damaged('it is cut short');
    this.isVersion1 = head.readUInt32BE(0) !== packIndexMagic;
    if (!this.isVersion1 && head.readUInt32BE(4) !== 2)
      throw this.damaged('its version is unknown');
    const fanoutStart = this.isVersion1 ? 0 : 8;
    for (let byte = 0; byte < 256; byte++) {
      this.bucketStarts[byte + 1] = head.readUInt32BE(fanoutStart + byte * 4);
      if (this.bucketStarts[byte + 1] < this.bucketStarts[byte]) {
        throw this.damaged('its table is out of order');
      }
    }
    this.count = this.bucketStarts[256];
    this.tableStart = fanoutStart + fanoutLength;
    const entryLength = idLength + (this.isVersion1 ? 4 : 8);
    if (this.file.size < this.tableStart + this.count * entryLength + 2 * idLength) {
      throw this.damaged('it is cut short');
    }
    this.packChecksum = this.file.read(this.file.size - 2 * idLength, idLength);
  }

  /** Where the object starts in the pack, or -1. */
  find(id: Uint8Array, idStart: number): number {
    const firstByte = id[idStart];
    const bucket =
      this.buckets[firstByte] ?? this.stretchAround(id, idStart) ?? this.bucket(firstByte);
    const position = searchSortedIds(bucket, id, idStart, this.idLength);
    if (position < 0) return -1;
    return this.fullOffset(bucket.offsets.readUInt32BE(position * bucket.offsetStride));
  }

  /** The raw id at a position in the order of ids. */
  idAt(position: number): Buffer {
    let firstByte = 0;
    for (let step = 128; step > 0; step >>= 1) {
      if (this.bucketStarts[firstByte + step] <= position) firstByte += step;
    }
    const { bytes, start, stride } = this.bucket(firstByte);
    const at = start + (position - this.bucketStarts[firstByte]) * stride;
    return bytes.subarray(at, at + this.idLength);
  }

  /** Each entry's offset and big-endian CRC, in the order of ids. Version 1 has no CRCs. */
  readColumns(): { offsets: Float64Array; crcs: Buffer } | null {
    if (this.isVersion1) return null;
    const { count } = this;
    const columns = this.file.read(this.tableStart + count * this.idLength, count * 8);
    const offsets = new Float64Array(count);
    for (let position = 0; position < count; position++) {
      offsets[position] = this.fullOffset(columns.readUInt32BE((count + position) * 4));
    }
    return { offsets, crcs: columns.subarray(0, count * 4) };
  }

  /** The offsets of the first entries, which their ids make a fair sample, in rising order. */
  sampleOffsets(count: number): number[] {
    if (this.isVersion1) return [];
    const start = this.tableStart + this.count * (this.idLength + 4);
    const stored = this.file.read(start, Math.min(count, this.count) * 4);
    return Array.from({ length: stored.length >> 2 }, (_, nth) =>
      this.fullOffset(stored.readUInt32BE(nth * 4)),
    ).sort((a, b) => a - b);
  }

  /** The entries that start before an offset and in the first 2 GiB, in the order of ids. */
  entriesBefore(end: number): { ids: Uint8Array; offsets: Uint32Array } {
    const { count, idLength, tableStart, file } = this;
    const total = this.isVersion1 ? 0 : count;
    // The system gives out only the part of these that gets used.
    const found = { ids: new Int32Array((total * idLength) / 4), offsets: new Uint32Array(total) };
    const ids = new Int32Array((scanLength * idLength) / 4);
    const offsets = new DataView(new ArrayBuffer(scanLength * 4));
    const [limit, words] = [Math.min(end, 2 ** 31), idLength / 4];
    let kept = 0;
    const keepFrom = (length: number) => {
      for (let nth = 0; nth < length; nth++) {
        const offset = offsets.getUint32(nth * 4);
        if (offset >= limit) continue;
        for (let word = 0; word < words; word++)
          found.ids[kept * words + word] = ids[nth * words + word];
        found.offsets[kept++] = offset;
      }
    };
    for (let first = 0; first < total; first += scanLength) {
      file.readInto(Buffer.from(ids.buffer), tableStart + first * idLength);
      file.readInto(Buffer.from(offsets.buffer), tableStart + count * (idLength + 4) + first * 4);
      keepFrom(Math.min(scanLength, total - first));
    }
    return { ids: new Uint8Array(found.ids.buffer), offsets: found.offsets.subarray(0, kept) };
  }

  /** `prefix` has at least two hexadecimal digits. */
  findByPrefix(prefix: string): ObjectId[] {
    const lowest = Buffer.from(prefix.padEnd(this.idLength * 2, '0'), 'hex');
    const bucket = this.bucket(lowest[0]);
    const found = searchSortedIds(bucket, lowest, 0, this.idLength);
    const ids: ObjectId[] = [];
    for (let position = found < 0 ? ~found : found; position < bucket.count; position++) {
      const start = bucket.start + position * bucket.stride;
      const id = bucket.bytes.toString('hex', start, start + this.idLength);
      if (!id.startsWith(prefix)) break;
      ids.push(id);
    }
    return ids;
  }

  close(): void {
    this.file.close();
  }

  /**
   * Ids are spread evenly, so an id's next bytes tell where in its bucket it lies. The first few
   * look-ups read only that stretch. Null if the bucket is worth loading, or the guess was wrong.
   */
  private stretchAround(id: Uint8Array, idStart: number): Bucket | null {
    const { idLength, tableStart, file } = this;
    const firstByte = id[idStart];
    const bucketStart = this.bucketStarts[firstByte];
    const room = this.bucketStarts[firstByte + 1] - bucketStart - stretchLength;
    // By then the guesses have cost about as much as loading the bucket would have.
    const isSpent = (this.guesses[firstByte] + 1) * stretchLength > room * 2;
    if (this.isVersion1 || isSpent) return null;
    this.guesses[firstByte]++;
    const share = (id[idStart + 1] * 256 + id[idStart + 2]) / 0x10000;
    const middle = Math.floor(share * (room + stretchLength));
    const skipped = Math.max(0, Math.min(middle - stretchLength / 2, room));
    const first = bucketStart + skipped;
    const bytes = file.readInto(
      stretchIds.subarray(0, stretchLength * idLength),
      tableStart + first * idLength,
    );
    const stretch = { bytes, start: 0, stride: idLength, count: stretchLength };
    const position = searchSortedIds(stretch, id, idStart, idLength);
    const mayLieOutside =
      position === ~0 ? skipped > 0 : position === ~stretchLength && skipped < room;
    if (mayLieOutside) return null;
    const offsetsAt = tableStart + this.count * (idLength + 4) + first * 4;
    return { ...stretch, offsets: file.readInto(stretchOffsets, offsetsAt), offsetStride: 4 };
  }

  private bucket(firstByte: number): Bucket {
    return (this.buckets[firstByte] ??= this.loadBucket(firstByte));
  }

  private loadBucket(firstByte: number): Bucket {
    const { idLength, tableStart, file } = this;
    const first = this.bucketStarts[firstByte];
    const count = this.bucketStarts[firstByte + 1] - first;
    const stride = this.isVersion1 ? idLength + 4 : idLength;
    const bytes = file.read(tableStart + first * stride, count * stride);
    if (this.isVersion1)
      return { bytes, start: 4, stride, count, offsets: bytes, offsetStride: stride };
    const offsets = file.read(tableStart + this.count * (idLength + 4) + first * 4, count * 4);
    return { bytes, start: 0, stride, count, offsets, offsetStride: 4 };
  }

  private fullOffset(stored: number): number {
    return stored < 2 ** 31 || this.isVersion1 ? stored : this.largeOffset(stored - 2 ** 31);
  }

  private largeOffset(position: number): number {
    const at = this.tableStart + this.count * (this.idLength + 8) + position * 8;
    if (at + 8 > this.file.size - 2 * this.idLength) throw this.damaged('an offset is missing');
    return Number(this.file.read(at, 8).readBigUInt64BE());
  }

  private damaged(reason: string): PlaitError {
    this.close();
    const { path } = this.file;
    return new PlaitError('corrupt-pack', `The pack index ${path} is damaged: ${reason}.`, {
      path,
    });
  }
}
