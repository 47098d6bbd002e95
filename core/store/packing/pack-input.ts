import { createHash, type Hash } from 'node:crypto';
import type { HashAlgorithm } from '../../format/hash';
import { MalformedData } from '../../format/malformed-data';
import { RandomAccessFile } from '../disk/random-access-file';

/**
 * Work that yields whenever it needs more bytes, and is resumed with them, or with null at their end.
 * So one piece of code serves a thread that can block and a server that cannot.
 */
export type Reading<Result = void> = Generator<null, Result, Buffer | null>;

export function readFrom<Result>(source: () => Buffer | null, reading: Reading<Result>): Result {
  try {
    let step = reading.next();
    while (!step.done) step = reading.next(source());
    return step.value;
  } finally {
    // Lets it clean up when the source has thrown.
    reading.return(undefined as Result);
  }
}

const fileChunkLength = 1 << 20;

/** Holds no descriptor between chunks, so it can be dropped at any point. */
export function chunksOfFile(path: string, start = 0, end = Infinity): () => Buffer | null {
  return () => {
    const file = new RandomAccessFile(path);
    try {
      const chunk = file.read(start, Math.min(fileChunkLength, end - start));
      start += chunk.length;
      return chunk.length > 0 ? chunk : null;
    } finally {
      file.close();
    }
  };
}

/**
 * A pack as it arrives. Nothing marks its end but its own structure, and the sender may be waiting
 * for an answer, so more is asked for only when what is here cannot be enough.
 */
export class PackInput {
  /** Read from `at`, which the reader moves past what it has used. */
  buffer: Buffer = Buffer.alloc(0);
  at = 0;
  private bufferOffset = 0;
  private readonly digest: Hash;

  /** `keep` is given every byte of the pack, in order. */
  constructor(
    private readonly hash: HashAlgorithm,
    private readonly keep: (bytes: Buffer) => void,
  ) {
    this.digest = createHash(hash.name);
  }

  get offset(): number {
    return this.bufferOffset + this.at;
  }

  get available(): number {
    return this.buffer.length - this.at;
  }

  *more(): Reading {
    this.digest.update(this.release());
    yield* this.pull();
  }

  /** Reads the checksum that ends the pack, and holds it against all that came before. */
  *finish(): Reading<Buffer> {
    const expected = this.digest.update(this.release()).digest();
    while (this.available < this.hash.byteLength) yield* this.pull();
    this.at = this.hash.byteLength;
    if (!this.release().equals(expected)) throw new MalformedData('its checksum is wrong');
    return expected;
  }

  private release(): Buffer {
    const used = this.buffer.subarray(0, this.at);
    this.keep(used);
    this.buffer = this.buffer.subarray(this.at);
    this.bufferOffset += this.at;
    this.at = 0;
    return used;
  }

  private *pull(): Reading {
    const chunk = yield null;
    if (!chunk) throw new MalformedData('it is cut short', true);
    this.buffer = this.buffer.length === 0 ? chunk : Buffer.concat([this.buffer, chunk]);
  }
}
