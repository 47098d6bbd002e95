import { commonLength, viewOf } from '../common-length';

/** The base is indexed in blocks of this length, so any match of twice as much is found. */
const blockLength = 16;
/** Places in the base that are compared for one block, which bounds the work on repetitive data. */
const maxCandidates = 32;
const goodEnoughMatch = 2048;
const longestInsert = 0x7f;
/** The format allows 24 bits, but readers of version 2 packs have been promised no more than this. */
const longestCopy = 0x10000;
/** A match can turn out to have begun about this far before the block that revealed it. */
const lookBack = 2 * blockLength;

function hashBlock(view: DataView, at: number): number {
  return (
    (Math.imul(view.getInt32(at, true), 0x9e3779b1) +
      Math.imul(view.getInt32(at + 4, true), 0x85ebca77) +
      Math.imul(view.getInt32(at + 8, true), 0xc2b2ae3d) +
      Math.imul(view.getInt32(at + 12, true), 0x27d4eb2f)) |
    0
  );
}

/** Where each block of one base occurs. Its tables are reused from base to base. */
export class DeltaIndex {
  base: Uint8Array = new Uint8Array(0);
  view = viewOf(this.base);
  /** By hash, the first block + 1; then by block, the next one + 1. */
  heads = new Int32Array(0);
  next = new Int32Array(0);
  shift = 0;

  load(base: Uint8Array): this {
    this.base = base;
    const view = (this.view = viewOf(base));
    const blocks = Math.floor(base.length / blockLength);
    const bits = Math.max(4, 33 - Math.clz32(blocks));
    const isFarTooLarge = this.heads.length > Math.max(2 ** 18, 4 << bits);
    if (this.heads.length < 1 << bits || isFarTooLarge) {
      this.heads = new Int32Array(1 << bits);
      this.next = new Int32Array(1 << (bits - 1));
    } else {
      this.heads.fill(0, 0, 1 << bits);
    }
    const { heads, next } = this;
    const shift = (this.shift = 32 - bits);
    // Backwards, so that the earliest block, from which a match can run furthest, is tried first.
    for (let block = blocks - 1; block >= 0; block--) {
      const slot = hashBlock(view, block * blockLength) >>> shift;
      const following = heads[slot];
      next[block] = following === block + 2 ? next[block + 1] : following;
      heads[slot] = block + 1;
    }
    return this;
  }
}

/** Makes deltas in memory that it keeps, since most attempts are given up. */
export class DeltaEncoder {
  private output = Buffer.alloc(0);
  private length = 0;

  /** Null when the delta would be longer than `maxLength`. */
  encode(index: DeltaIndex, target: Uint8Array, maxLength = Infinity): Buffer | null {
    const { base, view: baseView, heads, next, shift } = index;
    const view = viewOf(target);
    const size = target.length;
    const limit = Math.floor(Math.min(maxLength, size * 1.02 + 32));
    const room = limit * 1.02 + size / 8192 + 256;
    if (this.output.length < room) this.output = Buffer.allocUnsafeSlow(Math.ceil(room * 1.5));
    this.length = 0;
    this.writeSize(base.length);
    this.writeSize(size);

    let pending = 0;
    let giveUpAt = limit - this.length + lookBack;
    for (let at = 0; at + blockLength <= size;) {
      let from = 0;
      let matched = blockLength - 1;
      let block = heads[hashBlock(view, at) >>> shift];
      for (let tries = 0; block !== 0 && tries < maxCandidates; tries++) {
        const start = (block - 1) * blockLength;
        const most = Math.min(base.length - start, size - at);
        if (most <= matched) break;
        if (base[start + matched] === target[at + matched]) {
          const length = commonLength(baseView, start, view, at, most);
          if (length > matched) [from, matched] = [start, length];
          if (matched >= goodEnoughMatch) break;
        }
        block = next[block - 1];
      }
      if (matched < blockLength) {
        if (++at > giveUpAt) return null;
        continue;
      }
      for (; at > pending && from > 0 && base[from - 1] === target[at - 1]; at--, from--) matched++;
      this.writeInsert(target, pending, at);
      this.writeCopy(from, matched);
      if (this.length > limit) return null;
      pending = at += matched;
      giveUpAt = pending + limit - this.length + lookBack;
    }
    if (this.length + size - pending > limit) return null;
    this.writeInsert(target, pending, size);
    return this.length > limit ? null : Buffer.from(this.output.subarray(0, this.length));
  }

  private writeSize(size: number): void {
    for (; size >= 0x80; size >>>= 7) this.output[this.length++] = 0x80 | (size & 0x7f);
    this.output[this.length++] = size;
  }

  private writeInsert(target: Uint8Array, start: number, end: number): void {
    const { output } = this;
    let { length } = this;
    while (start < end) {
      const count = (output[length++] = Math.min(end - start, longestInsert));
      for (const stop = start + count; start < stop;) output[length++] = target[start++];
    }
    this.length = length;
  }

  private writeCopy(from: number, total: number): void {
    const { output } = this;
    for (; total > 0; from += longestCopy, total -= longestCopy) {
      const count = Math.min(total, longestCopy) & 0xffff;
      const instruction = this.length++;
      output[instruction] = 0x80;
      for (let field = 0; field < 6; field++) {
        const byte = (field < 4 ? from >>> (field * 8) : count >>> ((field - 4) * 8)) & 0xff;
        if (byte === 0) continue;
        output[instruction] |= 1 << field;
        output[this.length++] = byte;
      }
    }
  }
}
