import { toBuffer, type ByteString } from '../bytes';
import type { HashAlgorithm, ObjectId } from '../hash';
import type { RefValue } from './ref-value';
import type { ReflogEntry } from './reflog';

/** A null value or entry is a tombstone: it hides what older tables hold under the same key. */
export interface RefRecord {
  name: ByteString;
  updateIndex: number;
  value: RefValue | null;
}

export interface LogRecord {
  name: ByteString;
  updateIndex: number;
  entry: ReflogEntry | null;
}

/** A record as a block holds it: a key, three bits of type, and the bytes that follow. */
export interface EncodedRecord {
  key: ByteString;
  type: number;
  payload: ByteString;
}

const refTypes = { deletion: 0, id: 1, peeledId: 2, symbolic: 3 };
const logKeySuffixLength = 9;

/** Reads fields in order. Running past `end` throws a RangeError, as Buffer's own readers do. */
export class RecordCursor {
  constructor(
    private readonly data: Buffer,
    private at: number,
    private readonly end: number,
  ) {}

  get isDone(): boolean {
    return this.at >= this.end;
  }

  varint(): number {
    let byte = this.data[this.advance(1)];
    let value = byte & 0x7f;
    while (byte & 0x80) {
      byte = this.data[this.advance(1)];
      value = (value + 1) * 128 + (byte & 0x7f);
    }
    return value;
  }

  bytes(length = this.varint()): ByteString {
    return this.data.toString('latin1', this.advance(length), this.at);
  }

  id(hash: HashAlgorithm): ObjectId {
    return this.data.toString('hex', this.advance(hash.byteLength), this.at);
  }

  int16(): number {
    return this.data.readInt16BE(this.advance(2));
  }

  private advance(length: number): number {
    if (this.at + length > this.end) throw new RangeError('a record runs past its block');
    this.at += length;
    return this.at - length;
  }
}

export function encodeVarint(value: number): ByteString {
  let bytes = String.fromCharCode(value % 128);
  for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) {
    rest--;
    bytes = String.fromCharCode(0x80 | (rest % 128)) + bytes;
  }
  return bytes;
}

export function encodeId(id: ObjectId): ByteString {
  return Buffer.from(id, 'hex').toString('latin1');
}

function encodeText(text: ByteString): ByteString {
  return encodeVarint(text.length) + text;
}

export function decodeRefValue(
  type: number,
  cursor: RecordCursor,
  hash: HashAlgorithm,
): RefValue | null {
  if (type === refTypes.deletion) return null;
  if (type === refTypes.symbolic) return { target: cursor.bytes() };
  if (type > refTypes.symbolic) throw new RangeError(`a ref has the unknown type ${type}`);
  return { id: cursor.id(hash), peeled: type === refTypes.peeledId ? cursor.id(hash) : null };
}

export function encodeRefRecord(record: RefRecord, minUpdateIndex: number): EncodedRecord {
  const { name: key, value } = record;
  const age = encodeVarint(record.updateIndex - minUpdateIndex);
  if (!value) return { key, type: refTypes.deletion, payload: age };
  if (value.target !== undefined) {
    return { key, type: refTypes.symbolic, payload: age + encodeText(value.target) };
  }
  const type = value.peeled ? refTypes.peeledId : refTypes.id;
  return { key, type, payload: age + encodeId(value.id + (value.peeled ?? '')) };
}

/** The update index is inverted, so that each ref's newest entry sorts first. */
export function logKey({ name, updateIndex }: LogRecord): ByteString {
  const suffix = Buffer.alloc(logKeySuffixLength);
  suffix.writeBigInt64BE(~BigInt(updateIndex), 1);
  return name + suffix.toString('latin1');
}

// The specification calls the zone field minutes, but Git stores the digits: +0100 is 100.
export function decodeLogRecord(
  key: ByteString,
  type: number,
  cursor: RecordCursor,
  hash: HashAlgorithm,
): LogRecord {
  const name = key.slice(0, -logKeySuffixLength);
  const updateIndex = Number(~toBuffer(key.slice(name.length)).readBigInt64BE(1));
  if (type === 0) return { name, updateIndex, entry: null };
  if (type > 1) throw new RangeError(`a log entry has the unknown type ${type}`);
  const [oldId, newId] = [cursor.id(hash), cursor.id(hash)];
  const person = { name: cursor.bytes(), email: cursor.bytes(), time: cursor.varint() };
  const digits = cursor.int16();
  const zone = (digits < 0 ? '-' : '+') + String(Math.abs(digits)).padStart(4, '0');
  const message = cursor.bytes().replace(/\n$/, '');
  return { name, updateIndex, entry: { oldId, newId, who: { ...person, zone }, message } };
}

export function encodeLogRecord(record: LogRecord): EncodedRecord {
  if (!record.entry) return { key: logKey(record), type: 0, payload: '' };
  const { oldId, newId, who, message } = record.entry;
  const digits = Number(who.zone);
  const payload = [
    encodeId(oldId + newId),
    encodeText(who.name),
    encodeText(who.email),
    encodeVarint(who.time ?? 0),
    String.fromCharCode((digits >> 8) & 0xff, digits & 0xff),
    encodeText(`${message}\n`),
  ];
  return { key: logKey(record), type: 1, payload: payload.join('') };
}
