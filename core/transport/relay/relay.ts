import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { PlaitError } from '../../format/errors';
import { makeDial } from './dialling';
import type { Opening, Order, RelayEvent, RelayShare } from './messages';
import { runRelay } from './relay-thread';

/** Some compilers wrap each named function in a call of `__name`. */
const threadSource = `const __name = (named) => named;
const { workerData } = require('node:worker_threads');
(${runRelay.toString()})(require, workerData, (${makeDial.toString()})(require));`;

const windowBytes = 4 * 2 ** 20;
const pollMilliseconds = 40;
const graceMilliseconds = 2000;
const idleMilliseconds = 20_000;

/** When to give up on the other side. Only time spent waiting for it counts. */
export interface Patience {
  /** 0 is for ever. */
  stallSeconds: number;
  lowSpeed?: { bytesPerSecond: number; seconds: number };
  /** Is called whenever there is a wait. It may throw; true means that something has happened. */
  whileWaiting?: () => boolean | void;
}

const counter = () => new Int32Array(new SharedArrayBuffer(4));
const isLast = ({ kind }: RelayEvent) => kind === 'end' || kind === 'failure';

/**
 * Lets synchronous code use a socket, an HTTP request or a program's pipes, one exchange at a time
 * and in bounded memory. A helper thread owns them while this one sleeps. Always `close` it, once.
 */
export class Relay {
  /** Starting a thread costs more than a small fetch, so one that ended well is kept a while. */
  private static idle?: { relay: Relay; timer: NodeJS.Timeout };
  private throwIfCancelled?: () => void;
  private readonly channel = new MessageChannel();
  private readonly share: RelayShare;
  private readonly thread: Worker;
  private patience: Patience = { stallSeconds: 0 };
  private exchange = 0;
  private waiting: RelayEvent[] = [];
  private last: RelayEvent | undefined = { kind: 'end', status: 0 };
  private isRefused = false;
  private silentMs = 0;
  private sample = { ms: 0, bytes: 0 };

  static take(throwIfCancelled?: () => void): Relay {
    const { relay = new Relay(), timer } = Relay.idle ?? {};
    Relay.idle = undefined;
    clearTimeout(timer);
    relay.throwIfCancelled = throwIfCancelled;
    return relay;
  }

  private constructor() {
    const port = this.channel.port2;
    const [signal, unread, unsent] = [counter(), counter(), counter()];
    this.share = { port, signal, unread, unsent, window: windowBytes };
    const options = { eval: true, execArgv: [], workerData: this.share, transferList: [port] };
    this.thread = new Worker(threadSource, options);
    this.thread.unref();
  }

  /** Ends the exchange before, if it is still going on. */
  open(opening: Opening, patience: Patience): void {
    this.abort();
    this.patience = patience;
    this.last = undefined;
    this.isRefused = false;
    this.silentMs = 0;
    this.sample = { ms: 0, bytes: 0 };
    Atomics.store(this.share.unsent, 0, 0);
    this.order({ ...opening, exchange: ++this.exchange });
  }

  /** False once the other side takes no more. Reading then tells why. */
  write(data: Uint8Array): boolean {
    const { unsent } = this.share;
    const isOver = () => this.last !== undefined || this.isRefused;
    this.waitUntil(() => isOver() || Atomics.load(unsent, 0) < windowBytes);
    if (isOver()) return false;
    // A view would be sent with all of the buffer behind it.
    const copy = new Uint8Array(data);
    Atomics.add(unsent, 0, copy.length);
    this.channel.port1.postMessage({ kind: 'write', data: copy }, [copy.buffer]);
    return true;
  }

  endInput(): void {
    this.order({ kind: 'end-input' });
  }

  /** Waits for what happens next. The last event is repeated for ever. */
  next(): RelayEvent {
    this.waitUntil(() => this.waiting.length > 0 || this.last !== undefined);
    const event = this.waiting.shift() ?? this.last!;
    this.release(event);
    return event;
  }

  /** Gives the other side a moment to end by itself, and drops what it still sends. */
  awaitEnd(): void {
    const deadline = performance.now() + graceMilliseconds;
    for (;;) {
      const seen = this.collect();
      for (const event of this.waiting.splice(0)) this.release(event);
      if (this.last || performance.now() > deadline) return;
      Atomics.wait(this.share.signal, 0, seen, pollMilliseconds);
    }
  }

  close(): void {
    this.collect();
    const hasEndedWell = this.last?.kind === 'end';
    this.abort();
    if (!hasEndedWell || Relay.idle) return this.endThread();
    this.order({ kind: 'hang-up' });
    const timer = setTimeout(() => Relay.take().endThread(), idleMilliseconds).unref();
    Relay.idle = { relay: this, timer };
  }

  private endThread(): void {
    this.channel.port1.close();
    void this.thread.terminate();
  }

  private abort(): void {
    this.collect();
    if (!this.last) this.order({ kind: 'abort' });
    this.awaitEnd();
  }

  private order(order: Order): void {
    this.channel.port1.postMessage(order);
  }

  private release(event: RelayEvent): void {
    if (event.kind !== 'data') return;
    const before = Atomics.sub(this.share.unread, 0, event.data.length);
    const half = windowBytes / 2;
    if (before > half && before - event.data.length <= half) this.order({ kind: 'resume' });
  }

  /** Takes in all that has been reported, and gives the count to sleep on. */
  private collect(): number {
    const seen = Atomics.load(this.share.signal, 0);
    for (let received; (received = receiveMessageOnPort(this.channel.port1));) {
      const event = received.message as RelayEvent & { exchange: number };
      if (event.exchange !== this.exchange) {
        this.release(event);
        continue;
      }
      if (event.kind === 'data') this.sample.bytes += event.data.length;
      if (event.kind === 'response' && event.status >= 300) this.isRefused = true;
      if (isLast(event)) this.last = event;
      else this.waiting.push(event);
    }
    return seen;
  }

  private waitUntil(isReady: () => boolean): void {
    const { signal, unsent } = this.share;
    for (;;) {
      this.throwIfCancelled?.();
      const seen = this.collect();
      if (isReady()) return;
      if (this.patience.whileWaiting?.()) this.silentMs = 0;
      const [started, unsentBefore] = [performance.now(), Atomics.load(unsent, 0)];
      const isSilent = Atomics.wait(signal, 0, seen, pollMilliseconds) === 'timed-out';
      // A machine that slept has not been waiting.
      const waited = Math.min(performance.now() - started, 2 * pollMilliseconds);
      this.silentMs = isSilent ? this.silentMs + waited : 0;
      this.sample.ms += waited;
      this.sample.bytes += unsentBefore - Atomics.load(unsent, 0);
      this.checkPatience();
    }
  }

  private checkPatience(): void {
    const { stallSeconds, lowSpeed } = this.patience;
    const stalled = (message: string) => new PlaitError('network', message, { reason: 'stalled' });
    if (stallSeconds > 0 && this.silentMs > stallSeconds * 1000) {
      throw stalled(
        `The server has not answered for ${stallSeconds} s. Try again, or raise plait.stallTimeout.`,
      );
    }
    if (!lowSpeed || this.sample.ms < lowSpeed.seconds * 1000) return;
    if (this.sample.bytes < lowSpeed.bytesPerSecond * lowSpeed.seconds) {
      throw stalled(
        `The transfer ran below ${lowSpeed.bytesPerSecond} bytes a second for ${lowSpeed.seconds} s. Try again, or lower http.lowSpeedLimit.`,
      );
    }
    this.sample = { ms: 0, bytes: 0 };
  }
}

export function bufferOf({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
