import { randomInt } from 'node:crypto';
import type { ObjectId } from './hash';
import { compareRawIds } from './id-table';

/** Ids are numbered as they are added, so that facts about millions of them fit in columns. */
export class IdSet {
  count = 0;
  /** Raw ids side by side. Replaced as it grows. */
  bytes: Buffer;
  /** An open-addressed hash, holding row + 1. */
  private slots = new Int32Array(512);
  private readonly rawId: Buffer;
  /** A tree can name any id it likes, so a sender must not be able to predict collisions. */
  private readonly seed = randomInt(2 ** 30);

  constructor(readonly idLength: number) {
    this.bytes = Buffer.alloc(256 * idLength);
    this.rawId = Buffer.alloc(idLength);
  }

  /** The row of a raw id, or -1. */
  find(source: Uint8Array, start = 0): number {
    return this.slots[this.slotOf(source, start)] - 1;
  }

  /** The row of a raw id, added if it is new. */
  add(source: Uint8Array, start = 0): number {
    const { idLength, count } = this;
    if (count * 2 === this.slots.length) this.grow();
    const slot = this.slotOf(source, start);
    if (this.slots[slot] === 0) {
      const { bytes } = this;
      for (let at = 0; at < idLength; at++) bytes[count * idLength + at] = source[start + at];
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  findId(id: ObjectId): number {
    return this.find(this.toRaw(id));
  }

  addId(id: ObjectId): number {
    return this.add(this.toRaw(id));
  }

  idOf(row: number): ObjectId {
    return this.bytes.toString('hex', row * this.idLength, (row + 1) * this.idLength);
  }

  rawIdOf(row: number): Buffer {
    return this.bytes.subarray(row * this.idLength, (row + 1) * this.idLength);
  }

  private toRaw(id: ObjectId): Buffer {
    if (this.rawId.write(id, 'hex') !== this.idLength) throw new Error(`${id} is not a full id`);
    return this.rawId;
  }

  private slotOf(source: Uint8Array, start: number): number {
    const { slots, bytes, idLength } = this;
    let hash = this.seed;
    for (let at = start; at < start + idLength; at += 4) {
      hash ^= source[at] | (source[at + 1] << 8) | (source[at + 2] << 16) | (source[at + 3] << 24);
      hash = Math.imul(hash, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (const mask = slots.length - 1; ; hash++) {
      const row = slots[hash & mask] - 1;
      if (row < 0 || compareRawIds(bytes, row * idLength, source, start, idLength) === 0) {
        return hash & mask;
      }
    }
  }

  private grow(): void {
    this.bytes = Buffer.concat([this.bytes], this.bytes.length * 2);
    this.slots = new Int32Array(this.slots.length * 2);
    for (let row = 0; row < this.count; row++) {
      this.slots[this.slotOf(this.bytes, row * this.idLength)] = row + 1;
    }
  }
}
