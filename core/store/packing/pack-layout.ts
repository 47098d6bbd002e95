import type { Pack } from '../objects/pack';
import { positionAmong } from './pack-catalogue';

const digitValues = 2 ** 11;

/** A pack's entries in the order in which they lie, which tells where each ends. */
export class PackLayout {
  private constructor(
    readonly pack: Pack,
    /** By rank: the entry's offset, and its position in the index. */
    readonly offsets: Float64Array,
    private readonly positions: Uint32Array,
    private readonly crcs: Buffer,
  ) {}

  /** Null for a pack whose bytes cannot be checked, and so must not be copied. */
  static of(pack: Pack): PackLayout | null {
    const columns = pack.matchesIndex ? pack.index.readColumns() : null;
    if (!columns) return null;
    const positions = sortedPositions(columns.offsets, pack.entriesEnd);
    const offsets = new Float64Array(positions.length);
    for (let rank = 0; rank < offsets.length; rank++)
      offsets[rank] = columns.offsets[positions[rank]];
    return new PackLayout(pack, offsets, positions, columns.crcs);
  }

  /** -1 if no entry starts there. */
  rankAt(offset: number): number {
    return positionAmong(this.offsets, offset);
  }

  endOf(rank: number): number {
    return rank + 1 < this.offsets.length ? this.offsets[rank + 1] : this.pack.entriesEnd;
  }

  rawIdOf(rank: number): Buffer {
    return this.pack.index.idAt(this.positions[rank]);
  }

  crcOf(rank: number): number {
    return this.crcs.readUInt32BE(this.positions[rank] * 4);
  }
}

/** A radix sort, several times quicker than sorting with a function. */
function sortedPositions(values: Float64Array, largest: number): Uint32Array {
  let order = new Uint32Array(values.length);
  let spare = new Uint32Array(values.length);
  const digits = new Uint16Array(values.length);
  for (let position = 0; position < order.length; position++) order[position] = position;
  for (let scale = 1; scale <= largest; scale *= digitValues) {
    const starts = new Uint32Array(digitValues + 1);
    for (let position = 0; position < values.length; position++) {
      starts[(digits[position] = (values[position] / scale) & (digitValues - 1)) + 1]++;
    }
    for (let digit = 1; digit < digitValues; digit++) starts[digit] += starts[digit - 1];
    for (let nth = 0; nth < order.length; nth++) spare[starts[digits[order[nth]]]++] = order[nth];
    [order, spare] = [spare, order];
  }
  return order;
}
