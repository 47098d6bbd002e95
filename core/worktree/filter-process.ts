import { toBuffer, type ByteString } from '../format/bytes';
import type { RunningProgram } from '../store/programs/running-program';

export type FilterDirection = 'clean' | 'smudge';

/** The filter turned a file down or broke the protocol. The message says how. */
export class FilterFault extends Error {}

const maxPayload = 65516;
const flush = toBuffer('0000');

function packet(payload: Buffer): Buffer[] {
  return [toBuffer((payload.length + 4).toString(16).padStart(4, '0')), payload];
}

/** A conversation with a long-running filter, in pkt-lines. */
export class FilterProcess {
  private unread: Buffer = Buffer.alloc(0);
  private complaints = '';
  private capabilities: ByteString[] | undefined;
  private throwIfCancelled: (() => void) | undefined;
  /** False from when a request is sent until its whole answer has been read. */
  isReady = true;

  constructor(private readonly program: RunningProgram) {}

  /** Null when the filter does not work in this direction. */
  apply(direction: FilterDirection, path: ByteString, data: Buffer, throwIfCancelled?: () => void) {
    this.throwIfCancelled = throwIfCancelled;
    this.complaints = '';
    this.isReady = false;
    this.capabilities ??= this.greet();
    const isAble = this.capabilities.includes(`capability=${direction}`);
    const answer = isAble ? this.request(direction, path, data) : null;
    // After an abort it is started afresh, so that no later file slips through unfiltered.
    this.isReady = answer?.status !== 'abort';
    if (answer && answer.status !== 'success') throw this.fault(`it answered "${answer.status}"`);
    return answer?.content ?? null;
  }

  stop(): void {
    this.program.endInput();
    if (this.isReady) this.program.awaitExit();
    this.program.stop();
  }

  private greet(): ByteString[] {
    this.sendList('git-filter-client', 'version=2');
    const [name, version] = this.readList();
    if (name !== 'git-filter-server' || version !== 'version=2') {
      throw this.fault('it does not speak version 2 of the filter protocol');
    }
    this.sendList('capability=clean', 'capability=smudge');
    return this.readList();
  }

  private request(direction: FilterDirection, path: ByteString, data: Buffer) {
    this.sendList(`command=${direction}`, `pathname=${path}`);
    for (let at = 0; at < data.length; at += maxPayload) {
      this.program.write(Buffer.concat(packet(data.subarray(at, at + maxPayload))));
    }
    this.program.write(flush);
    const status = this.readStatus() ?? 'nothing';
    if (status !== 'success') return { status };
    const content = Buffer.concat(this.readPackets());
    return { status: this.readStatus() ?? status, content };
  }

  private sendList(...lines: ByteString[]): void {
    const packets = lines.flatMap((line) => packet(toBuffer(`${line}\n`)));
    this.program.write(Buffer.concat([...packets, flush]));
  }

  private readStatus(): ByteString | undefined {
    return this.readList()
      .flatMap((line) => /^status=(.*)/.exec(line)?.[1] ?? [])
      .at(-1);
  }

  private readList(): ByteString[] {
    return this.readPackets().map((line) => line.toString('latin1').replace(/\n$/, ''));
  }

  /** Up to the next flush packet. */
  private readPackets(): Buffer[] {
    const packets: Buffer[] = [];
    for (;;) {
      const header = this.read(4).toString('latin1');
      if (header === '0000') return packets;
      const length = /^[0-9a-f]{4}$/i.test(header) ? parseInt(header, 16) : 0;
      if (length < 4) throw this.fault('it sent something other than a packet');
      packets.push(this.read(length - 4));
    }
  }

  private read(length: number): Buffer {
    while (this.unread.length < length) {
      const event = this.program.next(this.throwIfCancelled);
      if ('status' in event) throw this.fault(`it ended with status ${event.status}`);
      if (event.stream === 'stdout') this.unread = Buffer.concat([this.unread, event.data]);
      else this.complaints = (this.complaints + event.data.toString()).slice(-2000);
    }
    const data = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    return data;
  }

  private fault(reason: string): FilterFault {
    return new FilterFault([reason, this.complaints.trim()].filter(Boolean).join(': '));
  }
}
