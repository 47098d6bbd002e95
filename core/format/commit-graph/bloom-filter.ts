import type { ByteString } from '../bytes';

/** The changed-path filters of gitformat-commit-graph(5): a bit for each hash of each path. */

const seeds = [0x293ae76f, 0x7e646e2c];

/** The two hashes from which a path's bits follow. */
export type BloomKey = readonly [first: number, step: number];

const rotate = (value: number, by: number) => (value << by) | (value >>> (32 - by));
const scramble = (word: number) => Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);

/** MurmurHash3, 32 bits. */
export function murmur3(bytes: ByteString, seed: number): number {
  let hash = seed;
  let word = 0;
  for (let at = 0; at < bytes.length; at++) {
    word |= bytes.charCodeAt(at) << ((at % 4) * 8);
    if (at % 4 < 3) continue;
    hash = (Math.imul(rotate(hash ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
    word = 0;
  }
  hash ^= scramble(word) ^ bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/**
 * Right for version 2, and for version 1 if the path is ASCII. Version 1 hashed other bytes in a way
 * that depended on the processor, so such a path cannot be looked up in it.
 */
export function bloomKey(path: ByteString): BloomKey {
  return [murmur3(path, seeds[0]), murmur3(path, seeds[1])];
}

/** Which bit of a filter of `length` bytes the key's nth hash sets, counting from the lowest. */
export function bloomBit(key: BloomKey, nth: number, length: number): number {
  return ((key[0] + Math.imul(nth, key[1])) >>> 0) % (length * 8);
}

/** What Git writes, and so what we do. */
export const bloomSettings = { hashCount: 7, bitsPerPath: 10, maxPaths: 512 };

/** `paths` has the folders too. Null stands for paths that cannot be listed, and matches any. */
export function formatBloomFilter(paths: ReadonlySet<ByteString> | null): Buffer {
  const { hashCount, bitsPerPath, maxPaths } = bloomSettings;
  if (!paths || paths.size > maxPaths) return Buffer.of(0xff);
  const filter = Buffer.alloc(Math.max(1, Math.ceil((paths.size * bitsPerPath) / 8)));
  for (const key of [...paths].map(bloomKey)) {
    for (let nth = 0; nth < hashCount; nth++) {
      const bit = bloomBit(key, nth, filter.length);
      filter[bit >>> 3] |= 1 << (bit & 7);
    }
  }
  return filter;
}

/** The filters of one commit-graph file: its BIDX and BDAT chunks. */
export class BloomFilters {
  private static readonly headerLength = 12;
  private static readonly maxHashCount = 64;

  private constructor(
    private readonly ends: Buffer,
    private readonly data: Buffer,
    readonly version: number,
    private readonly hashCount: number,
  ) {}

  /** Null where they are absent, or not of a kind that we know. */
  static parse(commitCount: number, ends?: Buffer, chunk?: Buffer): BloomFilters | null {
    if (ends?.length !== commitCount * 4 || !chunk || chunk.length < this.headerLength) return null;
    const [version, hashCount] = [chunk.readUInt32BE(0), chunk.readUInt32BE(4)];
    if ((version !== 1 && version !== 2) || hashCount > this.maxHashCount) return null;
    return new BloomFilters(ends, chunk.subarray(this.headerLength), version, hashCount);
  }

  /** Null where it was not computed, or not as `formatBloomFilter` would. */
  filterAt(position: number): Buffer | null {
    const start = position === 0 ? 0 : this.ends.readUInt32BE(position * 4 - 4);
    const end = this.ends.readUInt32BE(position * 4);
    const isUsable = start < end && end <= this.data.length;
    return isUsable && this.hashCount === bloomSettings.hashCount
      ? this.data.subarray(start, end)
      : null;
  }

  /** False only if the commit at this position certainly lacks one of the keys. */
  mayHoldAll(position: number, keys: readonly BloomKey[]): boolean {
    const { ends, data, hashCount } = this;
    const start = position === 0 ? 0 : ends.readUInt32BE(position * 4 - 4);
    const end = ends.readUInt32BE(position * 4);
    // An empty filter is one that was not computed.
    if (end <= start || end > data.length) return true;
    for (const key of keys) {
      for (let nth = 0; nth < hashCount; nth++) {
        const bit = bloomBit(key, nth, end - start);
        if (!(data[start + (bit >>> 3)] & (1 << (bit & 7)))) return false;
      }
    }
    return true;
  }
}
