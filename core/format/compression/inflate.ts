import { constants, inflateSync } from 'node:zlib';
import { MalformedData } from '../malformed-data';
import { HuffmanCode } from './huffman';
import { ZlibEngine } from './zlib-engine';

/**
 * zlib streams (RFC 1950 and 1951). Setting up Node's zlib costs more than inflating a commit, and
 * it cannot stop early, so small objects go through this decoder, which allocates nothing.
 */

/** Above this size native zlib wins. */
const ownDecoderLimit = 4096;
const newline = 0x0a;

function fixedCode(symbolCount: number, lengthOf: (symbol: number) => number): HuffmanCode {
  const code = new HuffmanCode();
  for (let symbol = 0; symbol < symbolCount; symbol++) code.add(symbol, lengthOf(symbol));
  code.finish();
  return code;
}

const fixedLiterals = fixedCode(288, (s) => (s < 144 ? 8 : s < 256 ? 9 : s < 280 ? 7 : 8));
const fixedDistances = fixedCode(32, () => 5);
const codeLengthOrder = Uint8Array.of(
  ...[16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15],
);

class Decoder {
  private input: Uint8Array = new Uint8Array(0);
  private words = new DataView(this.input.buffer);
  /** In bits. The input of one small object is far below 2^28 bytes. */
  private position = 0;
  private stopsAtBlankLine = false;
  /** How much of the output may be written, and was if `run` stopped early. */
  limit = 0;
  private readonly lengthCode = new HuffmanCode();
  private readonly literals = new HuffmanCode();
  private readonly distances = new HuffmanCode();
  private readonly codeLengths = new Uint8Array(19);

  /** Gives the length of the stream's content, or more than `limit` if it stopped there. */
  run(input: Uint8Array, start: number, output: Uint8Array, stopsAtBlankLine = false): number {
    const limit = (this.limit = output.length);
    this.stopsAtBlankLine = stopsAtBlankLine;
    if (input !== this.input)
      this.words = new DataView(input.buffer, input.byteOffset, input.length);
    this.input = input;
    this.position = start * 8;
    const method = this.take(8);
    const flags = this.take(8);
    if ((method & 0x8f) !== 8 || ((method << 8) | flags) % 31 !== 0 || flags & 0x20) {
      throw new MalformedData('it is not compressed data');
    }
    let written = 0;
    for (let isLast = 0; !isLast && written <= this.limit;) {
      isLast = this.take(1);
      const kind = this.take(2);
      if (kind === 3) throw new MalformedData('it holds an invalid block');
      if (kind === 2) this.readCodes();
      if (kind === 0) written = this.copyStored(output, written, limit);
      else if (kind === 1)
        written = this.expand(fixedLiterals, fixedDistances, output, written, limit);
      else written = this.expand(this.literals, this.distances, output, written, limit);
    }
    return written;
  }

  verifyChecksum(output: Uint8Array): void {
    let low = 1;
    let high = 0;
    for (let at = 0; at < output.length; at++) high += low += output[at];
    this.position = (this.position + 7) & ~7;
    const storedHigh = (this.take(8) << 8) | this.take(8);
    const storedLow = (this.take(8) << 8) | this.take(8);
    if (storedHigh !== high % 65521 || storedLow !== low % 65521) {
      throw new MalformedData('its checksum is wrong');
    }
  }

  private take(count: number): number {
    const value = peek(this.input, this.words, this.position) & ((1 << count) - 1);
    this.position += count;
    if (this.position > this.input.length * 8) throw cutShort();
    return value;
  }

  private copyStored(output: Uint8Array, written: number, limit: number): number {
    this.position = (this.position + 7) & ~7;
    const length = this.take(16);
    if ((length ^ this.take(16)) !== 0xffff) throw new MalformedData('it holds an invalid block');
    const start = this.position >> 3;
    const wanted = Math.min(length, limit - written);
    if (start + wanted > this.input.length) throw cutShort();
    output.set(this.input.subarray(start, start + wanted), written);
    this.position += length * 8;
    return written + length;
  }

  private readCodes(): void {
    const { lengthCode, literals, distances, codeLengths, input, words } = this;
    const literalCount = this.take(5) + 257;
    const total = literalCount + this.take(5) + 1;
    const listed = this.take(4) + 4;
    for (let nth = 0; nth < 19; nth++) {
      codeLengths[codeLengthOrder[nth]] = nth < listed ? this.take(3) : 0;
    }
    lengthCode.clear();
    for (let symbol = 0; symbol < 19; symbol++) lengthCode.add(symbol, codeLengths[symbol]);
    lengthCode.finish();

    literals.clear();
    distances.clear();
    const { lookup, mask } = lengthCode;
    let { position } = this;
    let length = -1;
    for (let symbol = 0; symbol < total;) {
      const bits = peek(input, words, position);
      const entry = lookup[bits & mask] || lengthCode.decodeLong(bits);
      const instruction = entry >> 4;
      let repeat = 1;
      position += entry & 15;
      if (instruction < 16) {
        length = instruction;
      } else {
        const extraBits = instruction === 18 ? 7 : instruction - 14;
        repeat = (instruction === 18 ? 11 : 3) + ((bits >> (entry & 15)) & ((1 << extraBits) - 1));
        position += extraBits;
        if (instruction > 16) length = 0;
      }
      const end = symbol + repeat;
      if (length < 0 || end > total) throw new MalformedData('its code table is invalid');
      if (length === 0) symbol = end;
      for (; symbol < end; symbol++) {
        if (symbol < literalCount) literals.add(symbol, length);
        else distances.add(symbol - literalCount, length);
      }
    }
    this.position = position;
    literals.finish();
    distances.finish();
  }

  private expand(
    literals: HuffmanCode,
    distances: HuffmanCode,
    output: Uint8Array,
    written: number,
    limit: number,
  ): number {
    const { input, words } = this;
    const { lookup, mask } = literals;
    let { position } = this;
    for (;;) {
      let bits = peek(input, words, position);
      let entry = lookup[bits & mask] || literals.decodeLong(bits);
      position += entry & 15;
      const symbol = entry >> 4;
      if (symbol < 256 && written < limit) {
        output[written++] = symbol;
        if (symbol !== newline || !this.stopsAtBlankLine || output[written - 2] !== newline)
          continue;
        this.limit = written;
        return written + 1;
      }
      if (symbol === 256) break;
      if (written === limit) return limit + 1;

      if (symbol > 285) throw new MalformedData('it holds an invalid length');
      let length = symbol === 285 ? 258 : symbol - 254;
      if (symbol > 264 && symbol < 285) {
        const extraBits = (symbol - 261) >> 2;
        const extra = (bits >> (entry & 15)) & ((1 << extraBits) - 1);
        length = 3 + ((4 + ((symbol - 261) & 3)) << extraBits) + extra;
        position += extraBits;
      }

      bits = peek(input, words, position);
      entry = distances.lookup[bits & distances.mask] || distances.decodeLong(bits);
      position += entry & 15;
      let distance = (entry >> 4) + 1;
      if (distance > 4) {
        const extraBits = (entry >> 5) - 1;
        const extra = peek(input, words, position) & ((1 << extraBits) - 1);
        distance = 1 + ((2 + ((entry >> 4) & 1)) << extraBits) + extra;
        position += extraBits;
      }
      if (distance > written) throw new MalformedData('it refers to data before its start');

      const end = Math.min(written + length, limit);
      const overshoots = written + length > limit;
      for (; written < end; written++) output[written] = output[written - distance];
      if (overshoots) return limit + 1;
    }
    this.position = position;
    return written;
  }
}

function cutShort(): MalformedData {
  return new MalformedData('it is cut short', true);
}

/** At least 24 bits from a bit position. A sound stream's 4-byte checksum keeps this in range. */
function peek(input: Uint8Array, words: DataView, position: number): number {
  const at = position >> 3;
  if (at + 3 >= input.length) return peekNearEnd(input, position);
  return (words.getInt32(at, true) >> (position & 7)) & 0xffffff;
}

function peekNearEnd(input: Uint8Array, position: number): number {
  let word = 0;
  if (position >> 3 >= input.length) throw cutShort();
  for (let at = input.length - 1; at >= position >> 3; at--) word = (word << 8) | input[at];
  return word >> (position & 7);
}

const decoder = new Decoder();

/** Fills `output` from the start of a stream, unverified. Gives the number of bytes written. */
export function inflateStart(
  input: Uint8Array,
  start: number,
  output: Uint8Array,
  mayStopAtBlankLine = false,
): number {
  return Math.min(decoder.run(input, start, output, mayStopAtBlankLine), decoder.limit);
}

/** Inflates a stream that must hold exactly `size` bytes; whatever follows it is ignored. */
export function inflateExactly(
  input: Uint8Array,
  start: number,
  size: number,
  allocate = (length: number): Buffer => Buffer.allocUnsafe(length),
): Buffer {
  // Deflate shrinks by at most 1032 to 1, so a false size never gets its memory.
  if (size > ownDecoderLimit && size > (input.length - start) * 1032) throw cutShort();
  const output = allocate(size);
  if (size > ownDecoderLimit) {
    const stream = input.subarray(start);
    return fillsExactly(stream, output) ? output : inflateNamingFaults(stream, size);
  }
  if (decoder.run(input, start, output) !== size) throw wrongSize();
  decoder.verifyChecksum(output);
  return output;
}

function wrongSize(): MalformedData {
  return new MalformedData('its content is not the size it declares');
}

let engine: ZlibEngine | undefined;
const overflow = new Uint8Array(1);

function fillsExactly(input: Uint8Array, output: Uint8Array): boolean {
  try {
    (engine ??= new ZlibEngine()).reset();
    engine.step(input, 0, output, 0, true);
    if (engine.produced !== output.length) return false;
    // With room to spare, only a stream that has ended gives neither a byte nor an error.
    engine.step(input, engine.consumed, overflow, 0, true);
    return engine.produced === 0;
  } catch {
    engine = undefined;
    return false;
  }
}

/** Node's own call is slower to set up. */
function inflateNamingFaults(input: Uint8Array, size: number): Buffer {
  let output: Buffer;
  try {
    const chunkSize = Math.max(size + 1, constants.Z_MIN_CHUNK);
    output = inflateSync(input, { chunkSize, maxOutputLength: size });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw cutShort();
    throw code === 'ERR_BUFFER_TOO_LARGE' ? wrongSize() : new MalformedData(message);
  }
  if (output.length !== size) throw wrongSize();
  return output;
}
