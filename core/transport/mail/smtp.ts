import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { isAscii, toBuffer, type ByteString } from '../../format/bytes';
import type { Login, TransportScope } from '../scope';
import {
  assertHostName,
  cancellably,
  hostAndPort,
  mailFailure,
  patienceMilliseconds,
} from './session';
import { tlsOptionsOf, withLogin } from './session';

export interface SmtpServer {
  host: string;
  port?: number;
  /** `ssl` encrypts from the start, and `tls` after STARTTLS. */
  encryption: 'none' | 'ssl' | 'tls';
  /** Without one there is no login. */
  user?: string;
  password?: string;
  mechanism?: string;
  /** What this machine calls itself. */
  domain?: string;
  certificates?: string;
}

export interface Envelope {
  from: string;
  to: string[];
}

/** Takes mail away. */
export interface Courier {
  /** Gives the recipients that were refused while others were accepted. */
  deliver(envelope: Envelope, text: ByteString): Promise<string[]>;
  close(): void;
}

function smtpPortOf({ port, encryption }: SmtpServer): number {
  return port ?? (encryption === 'ssl' ? 465 : 25);
}

type Done<T> = (error?: Error | null, result?: T) => void;

class SmtpSession implements Courier {
  private readonly connection: SMTPConnection;
  private readonly broken: Promise<never>;

  constructor(
    private readonly scope: TransportScope,
    private readonly server: SmtpServer,
  ) {
    const { host, encryption, domain, certificates } = server;
    this.connection = new SMTPConnection({
      ...{ host, port: smtpPortOf(server), name: domain, tls: tlsOptionsOf(certificates) },
      secure: encryption === 'ssl',
      requireTLS: encryption === 'tls',
      ignoreTLS: encryption === 'none',
      socketTimeout: patienceMilliseconds,
      allowInternalNetworkInterfaces: true,
      logger: false,
    });
    this.broken = new Promise((_, reject) => {
      this.connection.on('error', reject);
      this.connection.on('end', () => setImmediate(reject, new Error('the connection was closed')));
    });
    this.broken.catch(() => undefined);
  }

  private async step<T>(
    start: (done: Done<T>) => void,
    hooks = this.scope,
  ): Promise<T | undefined> {
    const work = new Promise<T | undefined>((resolve, reject) =>
      start((error, result) => (error ? reject(error) : resolve(result))),
    );
    try {
      return await cancellably(hooks, Promise.race([work, this.broken]));
    } catch (error) {
      this.connection.close();
      throw mailFailure(hostAndPort(this.server.host, smtpPortOf(this.server)), error);
    }
  }

  async open(login?: Login): Promise<this> {
    await this.step((done) => this.connection.connect(done));
    const auth = login && {
      user: login.username,
      pass: login.password,
      method: this.server.mechanism,
    };
    if (auth) await this.step((done) => this.connection.login(auth, done));
    return this;
  }

  async deliver(envelope: Envelope, text: ByteString): Promise<string[]> {
    const addressed = { ...envelope, use8BitMime: !isAscii(text) };
    // Not to be cancelled half-way, when nobody could say whether it had gone.
    const sent = await this.step<{ rejected: string[] }>(
      (done) => this.connection.send(addressed, toBuffer(text), done),
      { programs: this.scope.programs },
    );
    return sent?.rejected ?? [];
  }

  close(): void {
    this.connection.quit();
  }
}

/** Connects and logs in, so that nothing is sent where that fails. */
export function openSmtp(scope: TransportScope, server: SmtpServer): Promise<Courier> {
  const { host, port, user: username, password } = server;
  assertHostName(host);
  const open = (login?: Login) => new SmtpSession(scope, server).open(login);
  if (username === undefined) return open();
  const target = { protocol: 'smtp', host: hostAndPort(host, port), username, password };
  return withLogin(scope, target, open);
}
