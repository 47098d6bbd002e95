import { constants, deflateRawSync } from 'node:zlib';
import { crc32 } from '../compression/crc32';

/** Joins small pieces until each has at least `size` bytes. */
export function* gathered(pieces: Iterable<Buffer>, size = 1 << 16): Generator<Buffer> {
  let held: Buffer[] = [];
  let length = 0;
  for (const piece of pieces) {
    held.push(piece);
    if ((length += piece.length) < size) continue;
    yield held.length === 1 ? piece : Buffer.concat(held);
    [held, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(held);
}

/** One gzip member, made synchronously and in bounded memory: each stretch continues the last. */
export function* gzipBytes(pieces: Iterable<Buffer>, level = 6): Generator<Buffer> {
  yield Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);
  let [sum, length] = [0, 0];
  let dictionary: Buffer | undefined;
  for (const stretch of gathered(pieces, 1 << 20)) {
    yield deflateRawSync(stretch, { level, dictionary, finishFlush: constants.Z_SYNC_FLUSH });
    dictionary = stretch.subarray(-32768);
    sum = crc32(stretch, sum);
    length += stretch.length;
  }
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(sum >>> 0);
  trailer.writeUInt32LE(length % 2 ** 32, 4);
  yield Buffer.concat([deflateRawSync(Buffer.alloc(0)), trailer]);
}
