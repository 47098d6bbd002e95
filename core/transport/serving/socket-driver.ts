import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { PlaitError } from '../../format/errors';
import { connectionCut } from '../packet-reader';
import type { Conversation } from './conversation';

/** How long a client may take to read the last bytes and hang up. */
const lingerMilliseconds = 10_000;

/** Carries a conversation over a socket, with back-pressure both ways. */
export class SocketDriver {
  /** How long the client may keep the server waiting at a time; 0 is for ever. */
  patienceMs = 0;

  constructor(private readonly socket: Socket) {
    // A broken connection shows as its end.
    socket.on('error', () => undefined);
    socket.setNoDelay(true);
    socket.setKeepAlive(true);
  }

  readonly sendNow = (bytes: Buffer): void => {
    if (this.socket.writable) this.socket.write(bytes);
  };

  /** A client that has gone or stalls is an end of input, so work that has begun can finish or clean up. */
  async run(conversation: Conversation): Promise<void> {
    try {
      for (let step = conversation.next(); !step.done;) {
        if (step.value) await this.send(step.value);
        step = conversation.next(step.value ? null : await this.receive());
      }
    } finally {
      conversation.return();
      this.hangUp();
    }
  }

  /** For the conversation's own `throwIfCancelled`, where nothing is lost by stopping. */
  throwIfGone(): void {
    if (!this.socket.destroyed) return;
    throw this.socket.errored instanceof PlaitError ? this.socket.errored : connectionCut();
  }

  private async receive(): Promise<Buffer | null> {
    const { socket } = this;
    while (!socket.destroyed && !socket.readableEnded) {
      const chunk = socket.read() as Buffer | null;
      if (chunk) return chunk;
      await this.waitFor('readable', 'end');
    }
    return null;
  }

  private async send(bytes: Buffer): Promise<void> {
    const { socket } = this;
    if (!socket.writable || socket.write(bytes)) return;
    await this.waitFor('drain');
    // A quick reader must not starve the other connections.
    await nextTurn();
  }

  private waitFor(...events: string[]): Promise<void> {
    const { socket, patienceMs } = this;
    return new Promise((resolve) => {
      let isOver = false;
      const stop = () => {
        isOver = true;
        clearTimeout(timer);
        for (const event of [...events, 'close']) socket.off(event, stop);
        resolve();
      };
      // If another connection kept the thread busy, this client's bytes may be waiting already.
      const giveUp = () => setImmediate(() => isOver || socket.destroy(timedOut(patienceMs)));
      const timer = patienceMs > 0 ? setTimeout(giveUp, patienceMs) : undefined;
      for (const event of [...events, 'close']) socket.on(event, stop);
    });
  }

  private hangUp(): void {
    const { socket } = this;
    if (socket.destroyed) return;
    // Closing with input unread would reset the connection, and lose a refusal on its way.
    socket.resume().end();
    const timer = setTimeout(() => socket.destroy(), Math.max(this.patienceMs, lingerMilliseconds));
    socket.once('close', () => clearTimeout(timer));
  }
}

function timedOut(milliseconds: number): PlaitError {
  const message = `The client did nothing for ${milliseconds / 1000} seconds.`;
  return new PlaitError('network', message, { reason: 'stalled' });
}
