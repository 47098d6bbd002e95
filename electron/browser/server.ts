import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { PlaitError, systemErrorCode } from '../../core/format/errors';
import type { ApplicationPaths } from '../session/user-folders';
import type { Destination } from '../session/destination';
import { devServer, readPageFile } from '../session/page-files';
import { Tabs } from './tabs';

interface BrowserHostOptions {
  appFolder: string;
  paths: ApplicationPaths;
  destination: Destination;
  port: number;
}

/** Any port will do, since an SSH tunnel may end on another. Other names are DNS rebinding. */
const loopbackHost = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/**
 * Serves the page and its socket on loopback. The token is the first part of every path rather
 * than a cookie, which a browser would also send to every other port of this machine.
 */
export async function startBrowserHost({
  appFolder,
  paths,
  destination,
  port,
}: BrowserHostOptions) {
  const token = randomBytes(24).toString('hex');
  const server = createServer((request, response) => {
    servePage(appFolder, admit(request, token)?.path, request, response);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    if (systemErrorCode(error) !== 'EADDRINUSE') throw error;
    throw new PlaitError('in-use', `Port ${port} is in use. Choose another, or leave out --port.`);
  });

  const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`;
  const query = (tab: number) => `?window=${tab}${devServer ? `&host=${home}` : ''}`;
  const tabs = new Tabs(paths, destination, query);
  const sockets = new WebSocketServer({ noServer: true });
  server.on('upgrade', (request, socket, head) => {
    const admitted = admit(request, token);
    if (admitted?.path === 'socket' && request.headers.origin !== undefined) {
      const tab = Number(admitted.query.get('window'));
      sockets.handleUpgrade(request, socket, head, (webSocket) => tabs.accept(webSocket, tab));
    } else {
      socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    }
  });

  return {
    address: devServer ? `${devServer}/${query(0)}` : home,
    close: async () => {
      server.close().closeAllConnections();
      for (const socket of sockets.clients) socket.terminate();
      await tabs.close();
    },
  };
}

/** The rest of the request's address, if its Host, Origin and token are all ours. */
function admit({ headers, url = '' }: IncomingMessage, token: string) {
  const { host = '', origin } = headers;
  const isOurOrigin = origin === undefined || origin === `http://${host}` || origin === devServer;
  const parts = /^\/([0-9a-f]+)\/([^?]*)(\?.*)?$/.exec(url);
  if (!loopbackHost.test(host) || !isOurOrigin || parts?.[1].length !== token.length) return null;
  if (!timingSafeEqual(Buffer.from(parts[1]), Buffer.from(token))) return null;
  return { path: parts[2], query: new URLSearchParams(parts[3]) };
}

function servePage(
  appFolder: string,
  path: string | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const refuse = (status: number, text: string) =>
    void response.writeHead(status, { 'Content-Type': 'text/plain' }).end(`${text}\n`);
  if (path === undefined)
    return refuse(403, 'Open the address that Plait printed when it started.');
  const file = readPageFile(appFolder, path, `ws://${request.headers.host}`);
  if (!file) return refuse(404, 'Plait has no such page.');
  response.writeHead(200, file.headers).end(file.body);
}
