import { deflateSync } from 'node:zlib';
import { compareBytes, toBuffer, toDisplayText, type ByteString } from '../bytes';
import { crc32 } from '../compression/crc32';
import { PlaitError } from '../errors';
import type { HashAlgorithm } from '../hash';
import { blockHeaderLength, footerTailLength, reftableHashIds, reftableMagic } from './reftable';
import {
  encodeId,
  encodeLogRecord,
  encodeRefRecord,
  encodeVarint,
  type EncodedRecord,
  type LogRecord,
  type RefRecord,
} from './reftable-records';

export interface ReftableLayout {
  blockSize: number;
  restartInterval: number;
  /** Whether a table large enough for a ref index also maps ids back to ref blocks. */
  indexObjects: boolean;
}

export interface ReftableContent {
  minUpdateIndex: number;
  maxUpdateIndex: number;
  refs: RefRecord[];
  logs: LogRecord[];
}

export const defaultReftableLayout = { blockSize: 4096, restartInterval: 16, indexObjects: true };

type BlockType = 'r' | 'i' | 'o' | 'g';

interface WrittenBlock {
  position: number;
  records: EncodedRecord[];
}

const maxRestarts = 0xffff;
const refBlocksWorthAnIndex = 4;
const byKey = (a: EncodedRecord, b: EncodedRecord) => compareBytes(a.key, b.key);

function bigEndian(value: number, length: number): ByteString {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes.toString('latin1', 8 - length);
}

function sharedLength(a: ByteString, b: ByteString): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Packs records from `first` on into one block's body, which starts `start` bytes into the block. */
function fillBlock(records: EncodedRecord[], first: number, start: number, layout: ReftableLayout) {
  let body = '';
  const restarts: ByteString[] = [];
  let next = first;
  for (; next < records.length; next++) {
    const { key, type, payload } = records[next];
    const isDue = (next - first) % layout.restartInterval === 0;
    const shared = isDue ? 0 : sharedLength(key, records[next - 1].key);
    const suffix = key.slice(shared);
    const bytes = encodeVarint(shared) + encodeVarint(suffix.length * 8 + type) + suffix + payload;
    const isRestart = shared === 0 && restarts.length < maxRestarts;
    const tableLength = 3 * (restarts.length + Number(isRestart)) + 2;
    if (start + body.length + bytes.length + tableLength > layout.blockSize) break;
    if (isRestart) restarts.push(bigEndian(start + body.length, 3));
    body += bytes;
  }
  return { next, body: body + restarts.join('') + bigEndian(restarts.length, 2) };
}

function tooLarge(key: ByteString): PlaitError {
  return new PlaitError(
    'limit-exceeded',
    `The entry for ${toDisplayText(key.split('\0')[0].slice(0, 80))} does not fit in a reftable block. Use a shorter name, or raise reftable.blockSize.`,
  );
}

class TableBuilder {
  private readonly pieces: Buffer[];
  private length: number;
  /** Written only if an aligned block follows. */
  private owedPadding = 0;

  constructor(
    private readonly header: ByteString,
    private readonly layout: ReftableLayout,
  ) {
    this.pieces = [toBuffer(header)];
    this.length = header.length;
  }

  addBlocks(type: BlockType, records: EncodedRecord[]): WrittenBlock[] {
    const blocks: WrittenBlock[] = [];
    for (let first = 0; first < records.length;) {
      if (type !== 'g') this.append(Buffer.alloc(this.owedPadding));
      const isFirst = this.length === this.header.length;
      const start = (isFirst ? this.header.length : 0) + blockHeaderLength;
      const { next, body } = fillBlock(records, first, start, this.layout);
      if (next === first) throw tooLarge(records[first].key);
      blocks.push({ position: isFirst ? 0 : this.length, records: records.slice(first, next) });
      this.append(toBuffer(type + bigEndian(start + body.length, 3)));
      this.append(type === 'g' ? deflateSync(toBuffer(body), { level: 9 }) : toBuffer(body));
      this.owedPadding = type === 'g' ? 0 : this.layout.blockSize - start - body.length;
      first = next;
    }
    return blocks;
  }

  /** Adds levels until one block is the root, and gives its position; 0 for too few blocks. */
  addIndex(blocks: WrittenBlock[], leastBlocks: number): number {
    if (blocks.length < leastBlocks) return 0;
    const entries = blocks.map(({ position, records }) => ({
      key: records[records.length - 1].key,
      type: 0,
      payload: encodeVarint(position),
    }));
    const level = this.addBlocks('i', entries);
    if (level.length === blocks.length) throw tooLarge(entries[0].key);
    return level.length === 1 ? level[0].position : this.addIndex(level, 2);
  }

  finish(positions: number[]): Buffer {
    const footer = Buffer.alloc(this.header.length + footerTailLength);
    footer.write(this.header + positions.map((at) => bigEndian(at, 8)).join(''), 'latin1');
    footer.writeUInt32BE(crc32(footer.subarray(0, -4)), footer.length - 4);
    return Buffer.concat([...this.pieces, footer]);
  }

  private append(bytes: Buffer): void {
    this.pieces.push(bytes);
    this.length += bytes.length;
  }
}

function objectRecord(key: ByteString, positions: number[], blockSize: number): EncodedRecord {
  const steps = positions.map((at, nth) => encodeVarint(at - (positions[nth - 1] ?? 0))).join('');
  if (positions.length < 8) return { key, type: positions.length, payload: steps };
  // A count of none tells a reader to scan every block.
  const fits = key.length + steps.length + 20 < blockSize;
  return { key, type: 0, payload: fits ? encodeVarint(positions.length) + steps : encodeVarint(0) };
}

/** Maps the shortest distinct prefix of each id to the ref blocks that mention it. */
function objectRecords(refs: RefRecord[], blocks: WrittenBlock[], blockSize: number) {
  const values = new Map(refs.map(({ name, value }) => [name, value]));
  const positionsById = new Map<ByteString, Set<number>>();
  for (const { position, records } of blocks) {
    for (const { key } of records) {
      const value = values.get(key);
      const ids = value?.id ? [value.id, value.peeled ?? value.id].map(encodeId) : [];
      for (const id of ids)
        positionsById.set(id, (positionsById.get(id) ?? new Set<number>()).add(position));
    }
  }
  const sorted = [...positionsById].sort(([a], [b]) => compareBytes(a, b));
  const idLength = sorted.reduce(
    (length, [id], at) => Math.max(length, sharedLength(id, sorted[at - 1]?.[0] ?? '') + 1),
    2,
  );
  return sorted.map(([id, positions]) =>
    objectRecord(id.slice(0, idLength), [...positions], blockSize),
  );
}

/** Records may come in any order, but each key only once. */
export function formatReftable(
  { minUpdateIndex, maxUpdateIndex, refs, logs }: ReftableContent,
  hash: HashAlgorithm,
  layout: ReftableLayout,
): Buffer {
  const isVersionOne = hash.name === 'sha1';
  const header = [
    reftableMagic,
    bigEndian(isVersionOne ? 1 : 2, 1),
    bigEndian(layout.blockSize, 3),
    bigEndian(minUpdateIndex, 8),
    bigEndian(maxUpdateIndex, 8),
    isVersionOne ? '' : reftableHashIds[hash.name],
  ];
  const table = new TableBuilder(header.join(''), layout);
  const refRecords = refs.map((record) => encodeRefRecord(record, minUpdateIndex)).sort(byKey);
  const refBlocks = table.addBlocks('r', refRecords);
  const refIndex = table.addIndex(refBlocks, refBlocksWorthAnIndex);
  const objects =
    refIndex && layout.indexObjects ? objectRecords(refs, refBlocks, layout.blockSize) : [];
  const objectBlocks = table.addBlocks('o', objects);
  const objectsField = objects.length && objectBlocks[0].position * 32 + objects[0].key.length;
  const objectIndex = table.addIndex(objectBlocks, refBlocksWorthAnIndex);
  const logBlocks = table.addBlocks('g', logs.map(encodeLogRecord).sort(byKey));
  const logIndex = table.addIndex(logBlocks, 2);
  return table.finish([refIndex, objectsField, objectIndex, logBlocks[0]?.position ?? 0, logIndex]);
}
