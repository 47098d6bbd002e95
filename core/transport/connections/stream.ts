import type { PlaitError } from '../../format/errors';
import { PacketReader } from '../packet-reader';
import type { Opening, RelayFailure } from '../relay/messages';
import { bufferOf, Relay, type Patience } from '../relay/relay';
import type { TransportScope } from '../scope';
import { ServerOutput } from '../server-output';
import { chunksOf, type Connection, type RequestBody } from './connection';

export interface StreamSetup {
  opening: Opening;
  patience: Patience;
  /** Sent before the server speaks. */
  hello?: Buffer;
  explainFailure(failure: RelayFailure): PlaitError;
  /** For a program that failed, with the last lines of its error stream. */
  explainExit?(status: number, said: string[], hasAnswered: boolean): PlaitError;
  onFirstAnswer?(): void;
  onClose?(): void;
}

const keptLines = 30;

/** A connection that stays open: a socket, or the pipes of a program such as ssh. */
export class StreamConnection implements Connection {
  readonly isStateless = false;
  readonly greeting = new PacketReader(() => this.read());
  private readonly relay: Relay;
  private readonly errorStream: ServerOutput;
  private said: string[] = [];
  private hasAnswered = false;

  constructor(
    scope: TransportScope,
    private readonly setup: StreamSetup,
  ) {
    const onMessage = (line: string) => {
      if (line) this.said = [...this.said.slice(1 - keptLines), line];
      scope.onMessage?.(line);
    };
    this.errorStream = new ServerOutput({ onProgress: scope.onProgress, onMessage });
    this.relay = Relay.take(scope.throwIfCancelled);
    this.relay.open(setup.opening, setup.patience);
  }

  request(body: RequestBody): PacketReader {
    for (const chunk of chunksOf(body)) if (!this.relay.write(chunk)) break;
    return this.greeting;
  }

  close(isClean: boolean): void {
    if (isClean) {
      this.relay.endInput();
      this.relay.awaitEnd();
    }
    this.relay.close();
    this.setup.onClose?.();
  }

  private read(): Buffer | null {
    const { setup } = this;
    if (setup.hello) this.relay.write(setup.hello);
    setup.hello = undefined;
    for (;;) {
      const event = this.relay.next();
      if (event.kind === 'data') {
        if (!this.hasAnswered) setup.onFirstAnswer?.();
        this.hasAnswered = true;
        return bufferOf(event.data);
      }
      if (event.kind === 'stderr') this.errorStream.write(bufferOf(event.data).toString('latin1'));
      if (event.kind === 'failure') throw setup.explainFailure(event);
      if (event.kind !== 'end') continue;
      this.errorStream.end();
      if (event.status === 0 || !setup.explainExit) return null;
      throw setup.explainExit(event.status, this.said, this.hasAnswered);
    }
  }
}
