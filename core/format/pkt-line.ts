import { toBuffer, toDisplayText, type ByteString } from './bytes';
import { PlaitError } from './errors';
import { isObjectId, type HashAlgorithm, type ObjectId } from './hash';

export const packetHeaderLength = 4;
export const maxPacketPayload = 65516;

/** Ends a message. */
export const flushPacket = Buffer.from('0000');
/** Divides the sections of a message, in version 2. */
export const delimiterPacket = Buffer.from('0001');

export type PacketMark = 'flush' | 'delimiter' | 'response-end';

/** The streams that side-band packets carry. */
export const Band = { data: 1, progress: 2, error: 3 } as const;

const marks: PacketMark[] = ['flush', 'delimiter', 'response-end'];

/** `what` completes "The other side sent …". */
export function protocolError(what: string): PlaitError {
  return new PlaitError(
    'protocol',
    `The other side sent ${what}, which Git's protocol does not allow here. Check that the address is that of a Git repository.`,
  );
}

/** Bytes from the other side, short and harmless enough to stand in a message. */
export function quoteReceived(bytes: ByteString): string {
  return JSON.stringify(toDisplayText(bytes.slice(0, 100)));
}

export function encodePacket(payload: ByteString | Uint8Array): Buffer {
  if (payload.length > maxPacketPayload) {
    const message = `A line of ${payload.length} bytes is too long for Git's protocol. Use a shorter name or value.`;
    throw new PlaitError('limit-exceeded', message);
  }
  const header = (payload.length + packetHeaderLength).toString(16).padStart(4, '0');
  if (typeof payload === 'string') return toBuffer(header + payload);
  return Buffer.concat([toBuffer(header), payload]);
}

/** A packet for each line, with its newline. */
export function encodeLines(lines: readonly ByteString[]): Buffer {
  return Buffer.concat(lines.map((line) => encodePacket(`${line}\n`)));
}

/** `maxPayload` is 996 for the original `side-band`. */
export function encodeSideBand(band: number, data: Uint8Array, maxPayload = maxPacketPayload) {
  const parts: Uint8Array[] = [];
  for (let start = 0; start < data.length; start += maxPayload - 1) {
    const piece = data.subarray(start, start + maxPayload - 1);
    const header = (piece.length + packetHeaderLength + 1).toString(16).padStart(4, '0');
    parts.push(toBuffer(header + String.fromCharCode(band)), piece);
  }
  return Buffer.concat(parts);
}

/** The length of the payload that follows these four bytes, or the mark that they are. */
export function parsePacketHeader(header: ByteString): number | PacketMark {
  const length = /^[0-9a-fA-F]{4}$/.test(header) ? parseInt(header, 16) : NaN;
  if (length < marks.length) return marks[length];
  const payload = length - packetHeaderLength;
  if (payload >= 0 && payload <= maxPacketPayload) return payload;
  throw protocolError(`${quoteReceived(header)} as the length of a packet`);
}

/** A payload as a line; its newline is optional. */
export function packetText(payload: Buffer): ByteString {
  return payload.toString('latin1', 0, payload.length - (payload.at(-1) === 0x0a ? 1 : 0));
}

export function receivedId(text: ByteString | undefined, hash: HashAlgorithm): ObjectId {
  const id = text?.toLowerCase() ?? '';
  if (isObjectId(id, hash)) return id;
  throw protocolError(`${quoteReceived(text ?? '')} as an object id`);
}
