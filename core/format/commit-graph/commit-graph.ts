import { checksum, type HashAlgorithm } from '../hash';
import { searchSortedIds } from '../id-table';
import { MalformedData } from '../malformed-data';
import { BloomFilters } from './bloom-filter';

const noParent = 0x70000000;
const highBit = 0x80000000;
const headerLength = 8;
const chunkEntryLength = 12;

/** One commit-graph file. Parents are positions counted through all layers of a chain. */
export class CommitGraphLayer {
  readonly count: number;
  readonly baseLayerCount: number;
  readonly ids: Buffer;
  readonly changedPaths: BloomFilters | null;
  private readonly fanout: Buffer | undefined;
  private readonly records: Buffer;
  private readonly fields: DataView;
  private readonly extraEdges: Buffer | undefined;
  private readonly recordLength: number;

  constructor(
    file: Buffer,
    private readonly hash: HashAlgorithm,
  ) {
    const chunks = parseChunks(file, hash);
    const ids = chunks.get('OIDL');
    const records = chunks.get('CDAT');
    this.recordLength = hash.byteLength + 16;
    this.count = Math.floor((ids?.length ?? 0) / hash.byteLength);
    if (!ids || records?.length !== this.count * this.recordLength) {
      throw new MalformedData('its tables are missing or unequal');
    }
    this.ids = ids;
    this.records = records;
    this.fields = new DataView(records.buffer, records.byteOffset, records.length);
    this.extraEdges = chunks.get('EDGE');
    this.baseLayerCount = file[7];
    this.changedPaths = BloomFilters.parse(this.count, chunks.get('BIDX'), chunks.get('BDAT'));
    this.fanout = chunks.get('OIDF');
  }

  /** The position of a raw id; negative if it is not in this layer. */
  find(id: Uint8Array, idStart: number): number {
    const { fanout, ids: bytes } = this;
    if (fanout?.length !== 256 * 4) return -1;
    const stride = this.hash.byteLength;
    const first = id[idStart] === 0 ? 0 : fanout.readUInt32BE(id[idStart] * 4 - 4);
    const count = Math.min(fanout.readUInt32BE(id[idStart] * 4), this.count) - first;
    const bucket = { bytes, start: first * stride, stride, count };
    const position = searchSortedIds(bucket, id, idStart, stride);
    return position < 0 ? -1 : first + position;
  }

  copyTree(position: number, target: Uint8Array, targetStart: number): void {
    const start = position * this.recordLength;
    for (let at = 0; at < this.hash.byteLength; at++) {
      target[targetStart + at] = this.records[start + at];
    }
  }

  date(position: number): number {
    return (this.field(position, 2) & 3) * 2 ** 32 + this.field(position, 3);
  }

  /** One more than its highest parent's, or 0 in a file that does not say. */
  level(position: number): number {
    return this.field(position, 2) >>> 2;
  }

  forEachParent(position: number, visit: (parent: number) => void): void {
    const first = this.field(position, 0);
    if (first === noParent) return;
    visit(first);
    const second = this.field(position, 1);
    if (second === noParent) return;
    if (second < highBit) return visit(second);
    for (let at = (second - highBit) * 4; at + 4 <= (this.extraEdges?.length ?? 0); at += 4) {
      const edge = this.extraEdges!.readUInt32BE(at);
      visit(edge % highBit);
      if (edge >= highBit) return;
    }
    throw new MalformedData('a list of parents has no end');
  }

  private field(position: number, nth: number): number {
    return this.fields.getUint32(position * this.recordLength + this.hash.byteLength + nth * 4);
  }
}

function parseChunks(file: Buffer, hash: HashAlgorithm): Map<string, Buffer> {
  const end = file.length - hash.byteLength;
  const hashVersion = hash.name === 'sha1' ? 1 : 2;
  const isKnown = file.toString('latin1', 0, 5) === 'CGPH\x01' && file[5] === hashVersion;
  if (!isKnown || end < headerLength + (file[6] + 1) * chunkEntryLength) {
    throw new MalformedData('its header is invalid');
  }
  if (!checksum(file.subarray(0, end), hash).equals(file.subarray(end))) {
    throw new MalformedData('its checksum is wrong');
  }
  const chunks = new Map<string, Buffer>();
  for (let nth = 0; nth < file[6]; nth++) {
    const at = headerLength + nth * chunkEntryLength;
    const from = Number(file.readBigUInt64BE(at + 4));
    const to = Number(file.readBigUInt64BE(at + chunkEntryLength + 4));
    chunks.set(file.toString('latin1', at, at + 4), file.subarray(from, Math.min(to, end)));
  }
  return chunks;
}
