import { MalformedData } from '../malformed-data';
import { checkObjectSize } from '../object';

/** Enough of a delta to hold both of its sizes. */
export const deltaHeaderLimit = 20;

interface DeltaHeader {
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

/** Steps through a delta's instructions, each of which copies a run from the base or the delta. */
class Instructions {
  readonly resultSize: number;
  isFromBase = false;
  from = 0;
  count = 0;
  /** Where the run goes in the result. */
  to = 0;
  private at: number;

  constructor(
    private readonly delta: Uint8Array,
    private readonly baseSize: number,
  ) {
    const header = parseDeltaHeader(delta);
    if (header.baseSize !== baseSize) throw new MalformedData('its delta is for another base');
    checkObjectSize(header.resultSize);
    this.resultSize = header.resultSize;
    this.at = header.length;
  }

  next(): boolean {
    const { delta } = this;
    let { at } = this;
    this.to += this.count;
    if (at === delta.length) {
      if (this.to !== this.resultSize) throw new MalformedData('its delta is cut short');
      return false;
    }
    const instruction = delta[at++];
    let from = at;
    let count = instruction;
    this.isFromBase = instruction >= 0x80;
    if (this.isFromBase) {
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
    const fits = at <= delta.length && (!this.isFromBase || from + count <= this.baseSize);
    if (count === 0 || !fits || this.to + count > this.resultSize) {
      throw new MalformedData('its delta holds an invalid instruction');
    }
    this.at = at;
    this.from = from;
    this.count = count;
    return true;
  }
}

function copyRun(source: Uint8Array, from: number, count: number, target: Uint8Array, to: number) {
  // A loop beats making a view for the short runs that most deltas are made of.
  if (count > 48) target.set(new Uint8Array(source.buffer, source.byteOffset + from, count), to);
  else while (count-- > 0) target[to++] = source[from++];
}

function checkInstructions(delta: Uint8Array, baseSize: number): void {
  for (const run = new Instructions(delta, baseSize); run.next(););
}

const freshMemory = (size: number): Buffer => Buffer.allocUnsafe(size);

export function applyDelta(base: Uint8Array, delta: Uint8Array, allocate = freshMemory): Buffer {
  const run = new Instructions(delta, base.length);
  // A false size must not get its memory.
  if (run.resultSize > maxScratchLength) checkInstructions(delta, base.length);
  const result = allocate(run.resultSize);
  while (run.next()) copyRun(run.isFromBase ? base : delta, run.from, run.count, result, run.to);
  return result;
}

/** Writes the result at `start` in `memory`, of which `base` must be another part. */
export function applyDeltaWithin(
  memory: Uint8Array,
  base: Uint8Array,
  delta: Uint8Array,
  start: number,
): void {
  const baseStart = base.byteOffset - memory.byteOffset;
  for (const run = new Instructions(delta, base.length); run.next();) {
    const { from, count, to } = run;
    if (!run.isFromBase) copyRun(delta, from, count, memory, start + to);
    else if (count <= 48) copyRun(base, from, count, memory, start + to);
    else memory.copyWithin(start + to, baseStart + from, baseStart + from + count);
  }
}

/** Versions up to this size are rebuilt in memory that is kept for the purpose. */
const maxScratchLength = 4 << 20;
const scratch = [new Uint8Array(0), new Uint8Array(0)];

/** Applies deltas in turn. Fresh memory for each version between costs more than the copying. */
export function applyDeltas(base: Buffer, deltas: readonly Uint8Array[]): Buffer {
  let version: Uint8Array = base;
  let turn = 0;
  for (const delta of deltas) {
    const run = new Instructions(delta, version.length);
    if (run.resultSize > maxScratchLength) {
      version = applyDelta(version, delta);
      continue;
    }
    turn ^= 1;
    if (scratch[turn].length < run.resultSize) scratch[turn] = new Uint8Array(run.resultSize * 2);
    const result = scratch[turn].subarray(0, run.resultSize);
    while (run.next())
      copyRun(run.isFromBase ? version : delta, run.from, run.count, result, run.to);
    version = result;
  }
  return Buffer.from(version);
}
