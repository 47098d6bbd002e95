import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import { sharedRuns } from './shared-lines';
import { withoutIgnoredWhitespace, type IgnoredWhitespace } from './whitespace';

/** A text cut into lines. Each line keeps its newline; the last may have none. */
export class Lines {
  constructor(
    readonly data: Buffer,
    /** Where each line starts, and then where the text ends. */
    readonly starts: Int32Array,
    /** Lines from one `LineTable` are equal exactly when their ids are. */
    readonly ids: Int32Array,
  ) {}

  get count(): number {
    return this.ids.length;
  }

  /** One line, or the lines from `start` up to `end`. */
  text(start: number, end = start + 1): ByteString {
    return this.data.toString('latin1', this.starts[start], this.starts[end]);
  }

  /** The line that holds a byte; `count` for the end of the text. */
  lineAt(offset: number): number {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export const maxTextSize = 2 ** 30;

const newline = 0x0a;
/** The fields that the table keeps of each distinct line. */
const Field = { hash: 0, text: 1, start: 2, length: 3, count: 4 } as const;

/** Gives each distinct line a number, across all the texts added, which it keeps alive. */
export class LineTable {
  keptBytes = 0;
  private readonly texts: DataView[] = [];
  private records = new Int32Array(0);
  private size = 0;
  /** Open addressing. A slot holds an id plus one. */
  private slots = new Int32Array(0);

  /** With `copiesLines` it keeps no text alive, so the memory of one may be used again. */
  constructor(
    private readonly ignoredWhitespace?: IgnoredWhitespace,
    private readonly options: { copiesLines?: boolean } = {},
  ) {}

  /** With `like`, an earlier result, long runs of lines that both have are not read again. */
  add(data: Buffer, like?: Lines): Lines {
    if (data.length > maxTextSize) {
      const message = 'A file of over 1 GiB cannot be compared as text. Treat it as binary.';
      throw new PlaitError('limit-exceeded', message);
    }
    if (!like) return new Lines(data, ...this.scan(data));
    const parts: { starts: Int32Array; ids: Int32Array; shift: number }[] = [];
    let done = 0;
    const scanUpTo = (end: number) => {
      if (end === done) return;
      const [starts, ids] = this.scan(data.subarray(done, end));
      parts.push({ starts, ids, shift: done });
    };
    for (const { at, start, end } of sharedRuns(like, data)) {
      scanUpTo(at);
      const shift = at - like.starts[start];
      parts.push({
        starts: like.starts.subarray(start),
        ids: like.ids.subarray(start, end),
        shift,
      });
      done = like.starts[end] + shift;
    }
    scanUpTo(data.length);
    const count = parts.reduce((sum, { ids }) => sum + ids.length, 0);
    const columns = new Int32Array(2 * count + 1);
    let line = 0;
    for (const { starts, ids, shift } of parts) {
      columns.set(ids, line);
      for (let nth = 0; nth < ids.length; nth++) columns[count + line++] = starts[nth] + shift;
    }
    columns[2 * count] = data.length;
    return new Lines(data, columns.subarray(count), columns.subarray(0, count));
  }

  private scan(data: Buffer): [starts: Int32Array, ids: Int32Array] {
    const { ignoredWhitespace } = this;
    const significant = ignoredWhitespace
      ? withoutIgnoredWhitespace(data, ignoredWhitespace)
      : data;
    const view = viewOf(significant);
    const { starts, hashes } = splitAndHash(view);
    const text = this.texts.push(view) - 1;
    const sizeBefore = this.size;
    this.reserve(hashes.length);
    this.number(text, starts, hashes);
    if (this.size === sizeBefore) this.texts.pop();
    else {
      this.keptBytes += significant.length;
      if (this.options.copiesLines) this.texts[text] = viewOf(Buffer.from(significant));
    }
    return [ignoredWhitespace ? splitAndHash(viewOf(data)).starts : starts, hashes];
  }

  /** Each id takes the place of its hash. */
  private number(text: number, starts: Int32Array, hashes: Int32Array): void {
    for (let line = 0; line < hashes.length; line++) {
      hashes[line] = this.idOf(hashes[line], text, starts[line], starts[line + 1] - starts[line]);
    }
  }

  private idOf(hash: number, text: number, start: number, length: number): number {
    const { slots, records, texts } = this;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = slots[slot] - 1;
      const at = id * Field.count;
      if (records[at + Field.hash] !== hash || records[at + Field.length] !== length) continue;
      const known = texts[records[at + Field.text]];
      if (bytesEqual(known, records[at + Field.start], texts[text], start, length)) return id;
    }
    const at = this.size * Field.count;
    records[at + Field.hash] = hash;
    records[at + Field.text] = text;
    records[at + Field.start] = start;
    records[at + Field.length] = length;
    slots[slot] = ++this.size;
    return this.size - 1;
  }

  private reserve(more: number): void {
    const needed = this.size + more;
    if (needed * 2 <= this.slots.length) return;
    const capacity = 2 ** (32 - Math.clz32(needed + (needed >> 2)));
    const records = new Int32Array(capacity * Field.count);
    records.set(this.records);
    const slots = new Int32Array(capacity * 2);
    const mask = slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = records[id * Field.count + Field.hash] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
    this.records = records;
    this.slots = slots;
  }
}

function viewOf(data: Buffer): DataView {
  return new DataView(data.buffer, data.byteOffset, data.length);
}

function splitAndHash(view: DataView): { starts: Int32Array; hashes: Int32Array } {
  const size = view.byteLength;
  let starts: Int32Array = new Int32Array(Math.min(size >> 4, 0x10000) + 8);
  let hashes: Int32Array = new Int32Array(starts.length);
  let count = hashLines(view, starts, hashes, 0);
  while (starts[count] < size) {
    [starts, hashes] = [doubled(starts), doubled(hashes)];
    count = hashLines(view, starts, hashes, count);
  }
  return { starts: starts.subarray(0, count + 1), hashes: hashes.subarray(0, count) };
}

/**
 * Goes on from line `count` until the text or the arrays end, four bytes at a time. Nothing follows
 * its loop, which V8 compiles midway and would otherwise discard at the end of every call.
 */
function hashLines(view: DataView, starts: Int32Array, hashes: Int32Array, count: number): number {
  const size = view.byteLength;
  for (let at = starts[count]; at < size && count + 1 < starts.length;) {
    let hash = 0;
    for (; at + 4 <= size; at += 4) {
      const word = view.getInt32(at, true);
      const zeroAtNewline = word ^ 0x0a0a0a0a;
      if (((zeroAtNewline - 0x01010101) & ~zeroAtNewline & 0x80808080) !== 0) break;
      hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d);
    }
    let rest = 0;
    for (let byte = 0; byte !== newline && at < size; at++) {
      byte = view.getUint8(at);
      rest = (rest << 8) | byte;
    }
    hash = Math.imul(hash ^ (hash >>> 15) ^ rest, 0x297a2d39);
    hashes[count] = hash ^ (hash >>> 16);
    starts[++count] = at;
  }
  return count;
}

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

function bytesEqual(a: DataView, fromA: number, b: DataView, fromB: number, length: number) {
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    if (a.getInt32(fromA + at, true) !== b.getInt32(fromB + at, true)) return false;
  }
  for (; at < length; at++) if (a.getUint8(fromA + at) !== b.getUint8(fromB + at)) return false;
  return true;
}
