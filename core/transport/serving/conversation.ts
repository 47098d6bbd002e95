import { toBuffer, toByteString, type ByteString } from '../../format/bytes';
import { toFailure } from '../../format/errors';
import {
  Band,
  encodePacket,
  encodeSideBand,
  maxPacketPayload,
  packetHeaderLength,
  packetText,
  parsePacketHeader,
  type PacketMark,
} from '../../format/pkt-line';
import type { PackJob } from '../../store/packing/job';
import type { Reading } from '../../store/packing/pack-input';
import { connectionCut, type ChunkSource } from '../packet-reader';

/**
 * A server's side of a connection. It yields bytes to send, or null when it needs input, and is then
 * resumed with the next bytes, or with null at their end. It does no I/O with the client itself.
 */
export type Conversation<Result = void> = Generator<Buffer | null, Result, Buffer | null>;

export interface ServingOptions extends PackJob {
  /** What the client asked for, as in `GIT_PROTOCOL`: `version=2`. */
  protocol?: string;
  /** Answers one request, with no greeting, as behind HTTP. */
  statelessRpc?: boolean;
  /** Sends only the greeting. */
  advertiseRefs?: boolean;
  /** Narrows the refs that a fetch is shown. It gets only what they lead to, whatever the settings say. */
  offers?: (name: ByteString) => boolean;
  /** Sends progress and signs of life in the middle of long work, after all that has been yielded. */
  sendNow?: (bytes: Buffer) => void;
}

/** What a server sends, made as it is pulled. */
export function* repliesOf(conversation: Conversation, input: ChunkSource): Generator<Buffer> {
  try {
    for (let step = conversation.next(); !step.done;) {
      if (step.value) yield step.value;
      step = conversation.next(step.value ? null : input());
    }
  } finally {
    conversation.return();
  }
}

export function protocolVersionOf({ protocol = '' }: ServingOptions): number {
  const asked = protocol.split(':').map((part) => Number(/^version=([012])$/.exec(part)?.[1] ?? 0));
  return Math.max(...asked);
}

/** Reads a client's packets. */
export class Requests {
  private buffered: Buffer = Buffer.alloc(0);

  *isAtEnd(): Reading<boolean> {
    return !(yield* this.fill(1));
  }

  *packet(): Reading<Buffer | PacketMark> {
    const length = parsePacketHeader((yield* this.take(packetHeaderLength)).toString('latin1'));
    return typeof length === 'string' ? length : yield* this.take(length);
  }

  /** Null for a flush or a delimiter. */
  *line(): Reading<ByteString | null> {
    const packet = yield* this.packet();
    return typeof packet === 'string' ? null : packetText(packet);
  }

  /** Hands over each line up to the next mark, so that none need be kept, and gives that mark. */
  *section(onLine: (line: ByteString) => void): Reading<PacketMark> {
    for (;;) {
      const packet = yield* this.packet();
      if (typeof packet === 'string') return packet;
      onLine(packetText(packet));
    }
  }

  /** Lets other work go on reading where the packets end. */
  *passTo<Result>(work: Conversation<Result>): Conversation<Result> {
    try {
      for (let step = work.next(); ;) {
        if (step.done) return step.value;
        const rest = step.value || this.buffered.length === 0 ? null : this.buffered;
        if (rest) this.buffered = Buffer.alloc(0);
        step = work.next(rest ?? (yield step.value));
      }
    } finally {
      work.return(undefined as Result);
    }
  }

  private *take(length: number): Reading<Buffer> {
    if (this.buffered.length < length && !(yield* this.fill(length))) throw connectionCut();
    const taken = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    return taken;
  }

  private *fill(length: number): Reading<boolean> {
    while (this.buffered.length < length) {
      const chunk = yield null;
      if (!chunk) return false;
      this.buffered = this.buffered.length === 0 ? chunk : Buffer.concat([this.buffered, chunk]);
    }
    return true;
  }
}

/** `want 1234` gives `['want', '1234']`. */
export function splitAt(separator: string, text: ByteString): [ByteString, ByteString] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

/** A failure as one line for the client. */
export function failureLine(error: unknown): ByteString {
  return toByteString(toFailure(error).message)
    .replace(/[\0\r\n]+/g, ' ')
    .slice(0, 900);
}

export function refusalPacket(line: ByteString): Buffer {
  return encodePacket(`ERR ${line}\n`);
}

/** The three streams in one that a client has asked for. */
export class SideBands {
  private lastSent = performance.now();

  /** `keepAliveSeconds` is how long the client may hear nothing; 0 is for ever. */
  constructor(
    private readonly options: ServingOptions,
    private readonly keepAliveSeconds = 5,
    private readonly maxPayload = maxPacketPayload,
  ) {}

  data(bytes: Buffer): Buffer {
    this.lastSent = performance.now();
    return encodeSideBand(Band.data, bytes, this.maxPayload);
  }

  message(bytes: Buffer | ByteString): Buffer {
    this.lastSent = performance.now();
    const data = typeof bytes === 'string' ? toBuffer(bytes) : bytes;
    return encodeSideBand(Band.progress, data, this.maxPayload);
  }

  failure(error: unknown): Buffer {
    return encodeSideBand(Band.error, toBuffer(`${failureLine(error)}\n`), this.maxPayload);
  }

  /** Proxies drop a connection that is silent for long. */
  keepAlive(): void {
    const silence = performance.now() - this.lastSent;
    if (this.keepAliveSeconds <= 0 || silence < this.keepAliveSeconds * 1000) return;
    this.lastSent = performance.now();
    this.options.sendNow?.(encodePacket(Buffer.of(Band.data)));
  }
}
