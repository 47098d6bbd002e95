import { checksum, type HashAlgorithm } from '../hash';
import type { IdSet } from '../id-set';
import { compareRawIds } from '../id-table';

export const packIndexMagic = 0xff744f63;
export const fanoutLength = 256 * 4;

/** A pack's entries in their order. `rows` are those of `ids`. */
export interface PackContents {
  ids: IdSet;
  rows: number[];
  offsets: number[];
  crcs: number[];
  checksum: Buffer;
}

/** Version 2. Offsets above `largestSmallOffset` go in the table of 64-bit ones. */
export function formatPackIndex(
  contents: PackContents,
  hash: HashAlgorithm,
  largestSmallOffset = 2 ** 31 - 1,
): Buffer {
  const { rows, offsets, crcs } = contents;
  const { bytes: ids, idLength } = contents.ids;
  const count = rows.length;
  const idsStart = 8 + fanoutLength;
  const crcsStart = idsStart + count * idLength;
  const offsetsStart = crcsStart + count * 4;
  const largeStart = offsetsStart + count * 4;
  const largeCount = offsets.reduce((sum, offset) => sum + +(offset > largestSmallOffset), 0);
  const end = largeStart + largeCount * 8;
  const index = Buffer.alloc(end + 2 * idLength);
  index.writeUInt32BE(packIndexMagic, 0);
  index.writeUInt32BE(2, 4);

  const perFirstByte = new Uint32Array(256);
  let largeSeen = 0;
  orderById(contents).forEach((entry, position) => {
    const from = rows[entry] * idLength;
    perFirstByte[ids[from]]++;
    for (let at = 0; at < idLength; at++)
      index[idsStart + position * idLength + at] = ids[from + at];
    index.writeUInt32BE(crcs[entry], crcsStart + position * 4);
    const isLarge = offsets[entry] > largestSmallOffset;
    index.writeUInt32BE(
      isLarge ? 2 ** 31 + largeSeen : offsets[entry],
      offsetsStart + position * 4,
    );
    if (isLarge) index.writeBigUInt64BE(BigInt(offsets[entry]), largeStart + largeSeen++ * 8);
  });
  for (let byte = 0, sum = 0; byte < 256; byte++) {
    index.writeUInt32BE((sum += perFirstByte[byte]), 8 + byte * 4);
  }
  index.set(contents.checksum, end);
  index.set(checksum(index.subarray(0, end + idLength), hash), end + idLength);
  return index;
}

function orderById({ ids: { bytes, idLength }, rows }: PackContents): Uint32Array {
  // Dealing entries out by their first two bytes leaves the slow comparison little to do.
  const bucketOf = (row: number) => (bytes[row * idLength] << 8) | bytes[row * idLength + 1];
  const ends = new Uint32Array(2 ** 16 + 1);
  for (const row of rows) ends[bucketOf(row) + 1]++;
  for (let bucket = 1; bucket < ends.length; bucket++) ends[bucket] += ends[bucket - 1];
  const order = new Uint32Array(rows.length);
  rows.forEach((row, entry) => (order[ends[bucketOf(row)]++] = entry));
  const compare = (a: number, b: number) =>
    compareRawIds(bytes, rows[a] * idLength, bytes, rows[b] * idLength, idLength) || a - b;
  for (let bucket = 0, start = 0; start < order.length; start = ends[bucket++]) {
    if (ends[bucket] - start > 1) order.subarray(start, ends[bucket]).sort(compare);
  }
  return order;
}
