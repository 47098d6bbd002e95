import { inflateSync, type Inflate } from 'node:zlib';
import type { ByteString } from '../bytes';
import { crc32 } from '../compression/crc32';
import { PlaitError } from '../errors';
import type { HashAlgorithm } from '../hash';
import {
  decodeLogRecord,
  decodeRefValue,
  RecordCursor,
  type LogRecord,
  type RefRecord,
} from './reftable-records';

export const reftableMagic = 'REFT';
export const reftableHashIds = { sha1: 'sha1', sha256: 's256' };
export const blockHeaderLength = 4;
/** Five positions and a checksum follow the footer's copy of the header. */
export const footerTailLength = 44;

/** A block's records: from `start` to the restart table at the end of `data`. */
interface Block {
  data: Buffer;
  start: number;
}

type RecordDecoder<T> = (key: ByteString, type: number, cursor: RecordCursor) => T;

function openBlock({ data, start }: Block): RecordCursor {
  const restartCount = data.readUInt16BE(data.length - 2);
  const end = data.length - 2 - 3 * restartCount;
  if (end <= start) throw new RangeError('a block has no records');
  return new RecordCursor(data, start, end);
}

function readKey(cursor: RecordCursor, previous: ByteString): [key: ByteString, type: number] {
  const shared = cursor.varint();
  const lengthAndType = cursor.varint();
  const key = previous.slice(0, shared) + cursor.bytes(Math.floor(lengthAndType / 8));
  if (shared > previous.length || key <= previous) throw new RangeError('keys are out of order');
  return [key, lengthAndType % 8];
}

/** With the whole table in memory, bisecting the blocks' first keys does the index's job. */
function scanBlocks<T>(
  blocks: Block[],
  prefix: ByteString,
  limit: number,
  decode: RecordDecoder<T>,
) {
  let low = 0;
  for (let high = blocks.length; high - low > 1;) {
    const middle = (low + high) >>> 1;
    if (readKey(openBlock(blocks[middle]), '')[0] <= prefix) low = middle;
    else high = middle;
  }
  const found: T[] = [];
  for (let at = low; at < blocks.length; at++) {
    const cursor = openBlock(blocks[at]);
    for (let key = '', type; !cursor.isDone;) {
      [key, type] = readKey(cursor, key);
      const record = decode(key, type, cursor);
      if (key < prefix) continue;
      if (!key.startsWith(prefix) || found.push(record) === limit) return found;
    }
  }
  return found;
}

/** One immutable table of a reftable stack. Blocks are decoded as they are asked for. */
export class Reftable {
  readonly minUpdateIndex: number;
  readonly maxUpdateIndex: number;
  private readonly headerLength: number;
  private readonly footerStart: number;
  private refBlocks?: Block[];
  private logBlocks?: Block[];

  /** `source` names the table in an error. */
  constructor(
    private readonly data: Buffer,
    private readonly hash: HashAlgorithm,
    private readonly source: string,
  ) {
    this.headerLength = data[4] === 2 ? 28 : 24;
    this.footerStart = data.length - this.headerLength - footerTailLength;
    this.reportingDamage(() => this.checkFrame());
    this.minUpdateIndex = Number(data.readBigUInt64BE(8));
    this.maxUpdateIndex = Number(data.readBigUInt64BE(16));
  }

  /** The bytes between header and footer, by which compaction weighs a table. */
  get contentSize(): number {
    return this.footerStart - this.headerLength;
  }

  /** In name order, tombstones included. */
  refs(prefix: ByteString = '', limit = Infinity): RefRecord[] {
    return this.reportingDamage(() =>
      scanBlocks(
        (this.refBlocks ??= this.findRefBlocks()),
        prefix,
        limit,
        (name, type, cursor) => ({
          name,
          updateIndex: this.minUpdateIndex + cursor.varint(),
          value: decodeRefValue(type, cursor, this.hash),
        }),
      ),
    );
  }

  /** Of one ref or of all: in name order, then newest first, tombstones included. */
  logs(name?: ByteString): LogRecord[] {
    const prefix = name === undefined ? '' : `${name}\0`;
    return this.reportingDamage(() =>
      scanBlocks((this.logBlocks ??= this.inflateLogBlocks()), prefix, Infinity, (...record) =>
        decodeLogRecord(...record, this.hash),
      ),
    );
  }

  private checkFrame(): void {
    const { data, headerLength, footerStart } = this;
    if (data.toString('latin1', 0, 4) !== reftableMagic) throw new RangeError('it is no reftable');
    if (data[4] !== 1 && data[4] !== 2) throw new RangeError(`its version ${data[4]} is unknown`);
    const isIntact =
      footerStart >= headerLength &&
      data.compare(data, 0, headerLength, footerStart, footerStart + headerLength) === 0 &&
      crc32(data.subarray(footerStart, -4)) === data.readUInt32BE(data.length - 4);
    if (!isIntact) throw new RangeError('its footer is missing or fails its checksum');
    const hashId = data[4] === 2 ? data.toString('latin1', 24, 28) : reftableHashIds.sha1;
    if (hashId !== reftableHashIds[this.hash.name]) {
      throw new RangeError(`its ids are not ${this.hash.name}, as the repository's are`);
    }
  }

  /** The first block begins at 0 and holds the file's header before its own. */
  private blockAt(position: number): { type: string; length: number; start: number } | null {
    const headerAt = position || this.headerLength;
    if (headerAt >= this.footerStart) return null;
    const type = String.fromCharCode(this.data[headerAt]);
    const length = this.data.readUIntBE(headerAt + 1, 3);
    const start = headerAt - position + blockHeaderLength;
    const overruns = type !== 'g' && position + length > this.footerStart;
    if (!'riog'.includes(type) || length <= start || overruns) {
      throw new RangeError(`the block at byte ${position} is malformed`);
    }
    return { type, length, start };
  }

  private findRefBlocks(): Block[] {
    const blockSize = this.data.readUIntBE(5, 3);
    const blocks: Block[] = [];
    let position = 0;
    for (let block = this.blockAt(position); block?.type === 'r'; block = this.blockAt(position)) {
      const end = position + block.length;
      blocks.push({ data: this.data.subarray(position, end), start: block.start });
      const isPadded = this.data[end] === 0 && block.length < blockSize;
      position = isPadded ? position + blockSize : end;
    }
    return blocks;
  }

  private inflateLogBlocks(): Block[] {
    const blocks: Block[] = [];
    let position = Number(this.data.readBigUInt64BE(this.footerStart + this.headerLength + 24));
    if (position === this.headerLength) position = 0;
    for (let block = this.blockAt(position); block?.type === 'g'; block = this.blockAt(position)) {
      const length = block.length - block.start;
      // Node's types do not know that `info` changes the result.
      const { buffer, engine } = inflateSync(this.data.subarray(position + block.start), {
        info: true,
        maxOutputLength: length,
      }) as unknown as { buffer: Buffer; engine: Inflate };
      if (buffer.length !== length) throw new RangeError('a log block has the wrong length');
      blocks.push({ data: buffer, start: 0 });
      position += block.start + engine.bytesWritten;
    }
    return blocks;
  }

  private reportingDamage<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      // Buffer and zlib mark their complaints about data with a code.
      if (!(error instanceof RangeError || (error instanceof Error && 'code' in error)))
        throw error;
      throw new PlaitError(
        'corrupt-refs',
        `The ref table ${this.source} is damaged: ${error.message}. Restore it from a backup.`,
        { file: this.source },
      );
    }
  }
}
