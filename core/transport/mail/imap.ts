import { createStreamsTransport, ImapFlow, type ImapFlowOptions } from 'imapflow';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable, Writable } from 'node:stream';
import { toBuffer, type ByteString } from '../../format/bytes';
import type { Program } from '../../store/programs/programs';
import type { Login, TransportScope } from '../scope';
import {
  assertHostName,
  cancellably,
  hostAndPort,
  mailFailure,
  patienceMilliseconds,
} from './session';
import { tlsOptionsOf, withLogin } from './session';

export interface ImapServer {
  /** A program that speaks IMAP, in place of a connection. */
  tunnel: Program | null;
  host: string;
  port?: number;
  isSecure: boolean;
  user?: string;
  password?: string;
  mechanism?: string;
  certificates?: string;
}

interface DraftsFolder {
  append(text: ByteString): Promise<void>;
  close(): Promise<void>;
}

function tunnelTransport({ programs }: TransportScope, tunnel: Program) {
  const { file, args, cwd, env } = programs.launchOf(tunnel, {});
  return createStreamsTransport({
    open() {
      const child = spawn(file, args, {
        cwd,
        env,
        stdio: ['pipe', 'pipe', 'ignore'],
        windowsHide: true,
      });
      const streams = {
        readable: Readable.toWeb(child.stdout),
        writable: Writable.toWeb(child.stdin),
      };
      return { opened: once(child, 'spawn').then(() => streams), close: () => child.kill() };
    },
  });
}

function imapNameOf({ tunnel, host, port }: ImapServer): string {
  return tunnel ? `the tunnel “${tunnel.command}”` : hostAndPort(host, port);
}

async function connect(scope: TransportScope, server: ImapServer, folder: string, login?: Login) {
  const { tunnel, host, isSecure, mechanism, certificates } = server;
  const route: ImapFlowOptions = tunnel
    ? { transport: tunnelTransport(scope, tunnel), secure: false }
    : {
        host,
        port: server.port ?? (isSecure ? 993 : 143),
        secure: isSecure,
        tls: tlsOptionsOf(certificates),
      };
  const client = new ImapFlow({
    ...route,
    // Making one up would take the global `crypto`, which Node 18 lacks.
    id: 'drafts',
    auth: login && {
      user: login.username,
      pass: login.password,
      loginMethod: mechanism && `AUTH=${mechanism}`,
    },
    clientInfo: { name: 'Plait', version: false, vendor: false, 'support-url': false },
    socketTimeout: patienceMilliseconds,
    ...{ logger: false, disableAutoIdle: true, disableCompression: true },
  });
  // Whatever is under way fails with the same error.
  client.on('error', () => undefined);
  const step = async <T>(work: Promise<T>) => {
    try {
      return await cancellably(scope, work);
    } catch (error) {
      client.close();
      throw mailFailure(imapNameOf(server), error);
    }
  };
  await step(client.connect());
  return {
    async append(text) {
      const appended = await step(client.append(folder, toBuffer(text), ['\\Draft']));
      if (!appended) throw mailFailure(imapNameOf(server), new Error('the connection was closed'));
    },
    close: () => client.logout().catch(() => client.close()),
  } satisfies DraftsFolder;
}

/** A tunnel without a user is taken to be logged in already. */
export function openDrafts(
  scope: TransportScope,
  server: ImapServer,
  folder: string,
): Promise<DraftsFolder> {
  const { tunnel, host, port, isSecure, user: username, password } = server;
  if (tunnel && username === undefined) return connect(scope, server, folder);
  assertHostName(host);
  const target = {
    protocol: isSecure ? 'imaps' : 'imap',
    host: hostAndPort(host, port),
    username,
    password,
  };
  return withLogin(scope, target, (login) => connect(scope, server, folder, login));
}
