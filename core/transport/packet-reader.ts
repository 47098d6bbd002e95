import { toDisplayText, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import {
  Band,
  packetHeaderLength,
  packetText,
  parsePacketHeader,
  protocolError,
  type PacketMark,
} from '../format/pkt-line';

/** Waits for the next bytes, which are then the caller's to keep. Null is the end. */
export type ChunkSource = () => Buffer | null;

export function connectionCut(): PlaitError {
  return new PlaitError(
    'network',
    'The connection ended before the other side had finished. Check the network and try again.',
    { reason: 'cut' },
  );
}

/** What the other side said, without anything that a terminal would obey. */
export function remoteText(bytes: ByteString): string {
  return toDisplayText(bytes).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/g, '?');
}

export function remoteError(bytes: ByteString): PlaitError {
  const said = remoteText(bytes).trim();
  return new PlaitError('remote-refused', `The server refused: ${said}`, { said });
}

/** Reads pkt-lines from a stream, synchronously. An `ERR` line throws, as does an early end. */
export class PacketReader {
  private buffered: Buffer = Buffer.alloc(0);

  constructor(private readonly source: ChunkSource) {}

  read(): Buffer | PacketMark {
    const length = parsePacketHeader(this.take(packetHeaderLength).toString('latin1'));
    if (typeof length === 'string') return length;
    const payload = this.take(length);
    if (payload.toString('latin1', 0, 4) === 'ERR ')
      throw remoteError(packetText(payload).slice(4));
    return payload;
  }

  /** Null for a flush or a delimiter. */
  line(): ByteString | null {
    const packet = this.read();
    return typeof packet === 'string' ? null : packetText(packet);
  }

  /** The lines up to the next mark, and that mark. */
  section(): { lines: ByteString[]; end: PacketMark } {
    const lines: ByteString[] = [];
    for (;;) {
      const packet = this.read();
      if (typeof packet === 'string') return { lines, end: packet };
      lines.push(packetText(packet));
    }
  }

  /** What is left of the stream, unframed: a pack with no side-band. */
  readonly raw: ChunkSource = () => (this.fill(1) ? this.take(this.buffered.length) : null);

  /** The data band, up to a flush. The error band throws. */
  sideBand(onProgress: (text: ByteString) => void): ChunkSource {
    let hasEnded = false;
    return () => {
      while (!hasEnded) {
        const packet = this.read();
        if (typeof packet === 'string') hasEnded = true;
        else if (packet.length <= 1) continue;
        else if (packet[0] === Band.data) return packet.subarray(1);
        else if (packet[0] === Band.progress) onProgress(packet.toString('latin1', 1));
        else if (packet[0] === Band.error) throw remoteError(packet.toString('latin1', 1));
        else throw protocolError(`data on side-band ${packet[0]}`);
      }
      return null;
    };
  }

  private take(length: number): Buffer {
    if (!this.fill(length)) throw connectionCut();
    const taken = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    return taken;
  }

  private fill(length: number): boolean {
    if (this.buffered.length >= length) return true;
    const parts = this.buffered.length > 0 ? [this.buffered] : [];
    let total = this.buffered.length;
    while (total < length) {
      const chunk = this.source();
      if (chunk === null) break;
      parts.push(chunk);
      total += chunk.length;
    }
    this.buffered = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    return total >= length;
  }
}
