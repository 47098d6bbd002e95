import { constants, createDeflate, createInflate, type Deflate, type Inflate } from 'node:zlib';
import { MalformedData } from '../malformed-data';

/** What lies beneath Node's zlib streams. It is undocumented, but npm's own `tar` relies on it too. */
interface Internals {
  _handle: {
    writeSync(
      flush: number,
      ...ranges: [Uint8Array, number, number, Uint8Array, number, number]
    ): void;
  };
  /** The room left in the output, and the input left unread. */
  _writeState: Uint32Array;
}

/**
 * One zlib state, driven synchronously and used for stream after stream. Node's public calls are
 * either asynchronous or need all the input at once, and set up a state for every object.
 */
export class ZlibEngine {
  /** By the last `step`. */
  consumed = 0;
  produced = 0;
  private readonly stream: (Inflate | Deflate) & Internals;

  /** With a level it compresses; without, it inflates. */
  constructor(level?: number) {
    const stream = level === undefined ? createInflate() : createDeflate({ level });
    this.stream = stream as typeof stream & Internals;
    // `step` throws the error itself.
    stream.on('error', () => undefined);
  }

  /** Goes on until the input is used up, the output is full or the stream ends. */
  step(input: Uint8Array, from: number, output: Uint8Array, to: number, isLastInput = false): void {
    const { stream } = this;
    const flush = isLastInput ? constants.Z_FINISH : constants.Z_NO_FLUSH;
    const [available, room] = [input.length - from, output.length - to];
    stream._handle.writeSync(flush, input, from, available, output, to, room);
    if (stream.errored)
      throw new MalformedData(`its compressed data is invalid (${stream.errored.message})`);
    this.produced = room - stream._writeState[0];
    this.consumed = available - stream._writeState[1];
  }

  /** Compresses one whole stream into `scratch`, or into fresh memory if that may be too short. */
  deflate(data: Uint8Array, scratch: Buffer): Buffer {
    const bound = data.length + Math.ceil(data.length / 100) + 64;
    const output = bound <= scratch.length ? scratch : Buffer.allocUnsafeSlow(bound);
    this.reset();
    this.step(data, 0, output, 0, true);
    if (this.produced === output.length) throw new Error('compressed data outgrew its bound');
    return output.subarray(0, this.produced);
  }

  reset(): void {
    this.stream.reset();
  }

  close(): void {
    this.stream.destroy();
  }
}
