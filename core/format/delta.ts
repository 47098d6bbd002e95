import { MalformedData } from './malformed-data';
import { checkObjectSize } from './object';

/** Enough of a delta to hold both of its sizes. */
export const deltaHeaderLimit = 20;

export interface DeltaHeader {
  baseSize: number;
  resultSize: number;
  length: number;
}

export function parseDeltaHeader(delta: Uint8Array): DeltaHeader {
  let at = 0;
  const readSize = () => {
    let size = 0;
    for (let scale = 1; at < delta.length && at < deltaHeaderLimit; scale *= 128) {
      const byte = delta[at++];
      size += (byte & 0x7f) * scale;
      if (byte < 0x80) return size;
    }
    throw new MalformedData('its delta has no valid header');
  };
  return { baseSize: readSize(), resultSize: readSize(), length: at };
}

export function applyDelta(base: Buffer, delta: Buffer): Buffer {
  const { baseSize, resultSize, length } = parseDeltaHeader(delta);
  if (baseSize !== base.length) throw new MalformedData('its delta is for another base');
  checkObjectSize(resultSize);
  const result = Buffer.allocUnsafe(resultSize);
  let written = 0;
  for (let at = length; at < delta.length;) {
    const instruction = delta[at++];
    let source = delta;
    let from = at;
    let count = instruction;
    if (instruction & 0x80) {
      source = base;
      from = count = 0;
      if (instruction & 0x01) from = delta[at++];
      if (instruction & 0x02) from |= delta[at++] << 8;
      if (instruction & 0x04) from |= delta[at++] << 16;
      if (instruction & 0x08) from += delta[at++] * 2 ** 24;
      if (instruction & 0x10) count = delta[at++];
      if (instruction & 0x20) count |= delta[at++] << 8;
      if (instruction & 0x40) count |= delta[at++] << 16;
      count ||= 0x10000;
    } else {
      at += count;
    }
    const fits = at <= delta.length && from + count <= source.length;
    if (count === 0 || !fits || written + count > resultSize) {
      throw new MalformedData('its delta holds an invalid instruction');
    }
    // A loop beats the call for the short runs that most deltas are made of.
    if (count > 48) written += source.copy(result, written, from, from + count);
    else while (count-- > 0) result[written++] = source[from++];
  }
  if (written !== resultSize) throw new MalformedData('its delta is cut short');
  return result;
}
