import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { PlaitError, systemErrorCode, toFailure, type Failure } from '../../format/errors';
import { refusalPacket } from './conversation';
import { answerDaemonClient, type DaemonPolicy, type DaemonRequest } from './daemon-request';
import { SocketDriver } from './socket-driver';

export const gitPort = 9418;

export interface DaemonOptions extends DaemonPolicy {
  /** Undefined stands for every interface. */
  hosts: readonly (string | undefined)[];
  /** 0 lets the system choose. */
  port: number;
  /** How long a client may take to say what it wants, and then keep the server waiting; 0 is for ever. */
  initTimeoutSeconds?: number;
  timeoutSeconds?: number;
  /** 0 is any number. */
  maxConnections?: number;
  onVisit?: (visit: Visit) => void;
  throwIfCancelled?: () => void;
}

/** A connection, reported when it has been admitted and again when it is over. */
export interface Visit {
  client: string;
  request?: DaemonRequest;
  isOver: boolean;
  failure?: Failure;
}

/** Serves `git://`. Connections share one thread, and take turns whenever one waits for its client. */
export class Daemon {
  port: number;
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();
  private readonly visits = new Set<Promise<void>>();

  private constructor(private readonly options: DaemonOptions) {
    this.port = options.port;
  }

  static async start(options: DaemonOptions): Promise<Daemon> {
    const daemon = new Daemon(options);
    try {
      for (const host of options.hosts) await daemon.listen(host);
      return daemon;
    } catch (error) {
      await daemon.stop();
      throw error;
    }
  }

  /** Cuts off whoever is connected, and waits until their work has been cleaned up. */
  async stop(): Promise<void> {
    const closed = this.servers
      .splice(0)
      .map((server) => new Promise((done) => server.close(done)));
    for (const socket of this.sockets) socket.destroy();
    await Promise.all([...closed, ...this.visits]);
  }

  private async listen(host: string | undefined): Promise<void> {
    const server = createServer({ allowHalfOpen: true }, (socket) => this.accept(socket));
    try {
      await once(server.listen({ host, port: this.port }), 'listening');
    } catch (error) {
      const place = `port ${this.port}${host === undefined ? '' : ` of ${host}`}`;
      if (systemErrorCode(error) === 'EADDRINUSE') {
        throw new PlaitError('in-use', `Another program is using ${place}. Choose another port.`);
      }
      const reason = error instanceof Error ? error.message : String(error);
      throw new PlaitError(
        'network',
        `Plait cannot listen on ${place} (${reason}). Choose another address or port.`,
      );
    }
    // Such as running out of files, which passes.
    server.on('error', (error) =>
      this.options.onVisit?.({ client: '', isOver: true, failure: toFailure(error) }),
    );
    this.servers.push(server);
    this.port = (server.address() as AddressInfo).port;
  }

  private accept(socket: Socket): void {
    const { maxConnections = 32 } = this.options;
    const driver = new SocketDriver(socket);
    if (maxConnections > 0 && this.sockets.size >= maxConnections) {
      socket.end(refusalPacket('too many connections; try again later'), () => socket.destroy());
      return;
    }
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    const visit = this.answer(socket, driver).finally(() => this.visits.delete(visit));
    this.visits.add(visit);
  }

  private async answer(socket: Socket, driver: SocketDriver): Promise<void> {
    const { initTimeoutSeconds = 0, timeoutSeconds = 0, onVisit, throwIfCancelled } = this.options;
    const visit: Visit = { client: socket.remoteAddress ?? '', isOver: false };
    // One limit for the whole request, or a byte now and then would hold a place for ever.
    const deadline =
      initTimeoutSeconds > 0
        ? setTimeout(
            () => setImmediate(() => visit.request ?? socket.destroy()),
            initTimeoutSeconds * 1000,
          )
        : undefined;
    const conversation = answerDaemonClient(this.options, (request) => {
      driver.patienceMs = timeoutSeconds * 1000;
      onVisit?.({ ...Object.assign(visit, { request }) });
      return {
        sendNow: driver.sendNow,
        throwIfCancelled() {
          throwIfCancelled?.();
          // A push that has arrived is seen through, with its hooks.
          if (request.service === 'upload-pack') driver.throwIfGone();
        },
      };
    });
    try {
      await driver.run(conversation);
    } catch (error) {
      visit.failure = toFailure(error);
    }
    clearTimeout(deadline);
    onVisit?.({ ...visit, isOver: true });
  }
}
