import { createHash } from 'node:crypto';
import { crc32 } from '../../format/compression/crc32';
import { ZlibEngine } from '../../format/compression/zlib-engine';
import { MalformedData } from '../../format/malformed-data';
import { checkObjectSize, formatObjectHeader, type ObjectType } from '../../format/object';
import {
  packHeaderLength,
  parsePackEntry,
  parsePackHeader,
  type PackEntry,
} from '../../format/packs/pack-entry';
import type { VisitedTree } from '../../format/tree-novelty';
import { Meter, type PackJob } from './job';
import type { PackCatalogue } from './pack-catalogue';
import type { PackInput, Reading } from './pack-input';
import { checkStructureSize } from './pack-limits';

/** Is lent each object once it has an id. `data` is null for a blob too large to be held. */
export type ObjectWatcher = (
  row: number,
  type: ObjectType,
  data: Buffer | null,
  base?: VisitedTree,
) => VisitedTree | undefined;

/** Larger blobs and deltas pass through in pieces. */
const scratchLength = 1 << 20;

/** The first pass: finds each entry as the pack arrives, and the ids of those that are no deltas. */
export class PackScanner {
  private readonly zlib = new ZlibEngine();
  private readonly scratch = Buffer.allocUnsafeSlow(scratchLength);

  constructor(
    private readonly input: PackInput,
    private readonly catalogue: PackCatalogue,
    private readonly watch: ObjectWatcher,
  ) {}

  *scan(job: PackJob, label: string): Reading {
    const { input, catalogue } = this;
    try {
      while (input.available < packHeaderLength) yield* input.more();
      const count = parsePackHeader(input.buffer);
      input.at = packHeaderLength;
      const meter = new Meter(job, label, count);
      while (meter.done < count) {
        const header = this.readHeader();
        yield* header ? this.readEntry(header, meter) : input.more();
      }
      catalogue.end = input.offset;
      catalogue.checksum = yield* input.finish();
      meter.bytes = input.offset;
      meter.finish();
    } finally {
      this.zlib.close();
    }
  }

  private readHeader(): PackEntry | null {
    const { input, catalogue } = this;
    let header: PackEntry;
    try {
      header = parsePackEntry(input.buffer, input.at, catalogue.hash.byteLength);
    } catch (error) {
      if (error instanceof MalformedData && error.truncated) return null;
      throw error;
    }
    if (header.type) checkStructureSize(header.type, header.size);
    else checkObjectSize(header.size);
    return header;
  }

  private *readEntry(header: PackEntry, meter: Meter): Reading {
    const { input, catalogue, zlib } = this;
    const { type, size, headerLength } = header;
    const { offset } = input;
    const digest = type && createHash(catalogue.hash.name).update(formatObjectHeader(type, size));
    // One byte of room to spare shows whether the stream ends where it should.
    const needsOwnMemory = size >= scratchLength && type !== null && type !== 'blob';
    const output = needsOwnMemory ? Buffer.allocUnsafeSlow(size + 1) : this.scratch;
    let crc = crc32(input.buffer, 0, input.at, (input.at += headerLength));
    let [filled, total] = [0, 0];
    for (zlib.reset(); ;) {
      zlib.step(input.buffer, input.at, output, filled);
      crc = crc32(input.buffer, crc, input.at, (input.at += zlib.consumed));
      filled += zlib.produced;
      total += zlib.produced;
      meter.bytes = input.offset;
      // zlib leaves both input and room only at a stream's end, and a pack's checksum is such input.
      if (total > size || (filled < output.length && input.available > 0)) break;
      if (filled < output.length) {
        yield* input.more();
      } else {
        digest?.update(output);
        filled = 0;
      }
      meter.poll();
    }
    if (total !== size) throw new MalformedData('an object is not the size it declares');
    const last = output.subarray(0, filled);
    const data = filled === size ? last : null;
    const entry = catalogue.addEntry(offset, crc);
    if (digest)
      this.watch(catalogue.identify(entry, digest.update(last).digest(), type), type, data);
    else catalogue.addDelta(entry, header, data);
    meter.step();
  }
}
