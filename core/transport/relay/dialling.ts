import type { Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import type { Endpoint, RelayFailure, Route, Tunnel } from './messages';

export type Dial = (route: Route) => Promise<Socket>;

/** Runs in the relay thread, from its source text: it can use nothing from outside itself. */
export function makeDial(load: NodeJS.Require): Dial {
  const net = load('node:net') as typeof import('node:net');
  const events = load('node:events') as typeof import('node:events');
  const contexts = new Map<string, SecureContext>();

  const refusal = (code: string, message: string) => Object.assign(new Error(message), { code });

  async function during<T>(stage: RelayFailure['stage'], work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      throw Object.assign(error as Error, { stage });
    }
  }

  async function connect({ host, port }: Endpoint): Promise<Socket> {
    const options = { host, port, noDelay: true, keepAlive: true, autoSelectFamily: true };
    const socket = net.connect(options);
    await events.once(socket, 'connect');
    return socket;
  }

  async function secure(socket: Socket, { host, tls: settings }: Endpoint): Promise<Socket> {
    if (!settings) return socket;
    const tls = load('node:tls') as typeof import('node:tls');
    const key = JSON.stringify(settings);
    if (!contexts.has(key)) contexts.set(key, tls.createSecureContext(settings));
    const secured = tls.connect({
      socket,
      host,
      servername: net.isIP(host) ? undefined : host,
      secureContext: contexts.get(key),
      rejectUnauthorized: settings.rejectUnauthorized,
    });
    await events.once(secured, 'secureConnect');
    if (!settings.pins) return secured;
    const { createHash } = load('node:crypto') as typeof import('node:crypto');
    const shown = secured.getPeerX509Certificate()?.publicKey;
    const digest = createHash('sha256').update(
      shown?.export({ type: 'spki', format: 'der' }) ?? '',
    );
    if (settings.pins.includes(digest.digest('base64'))) return secured;
    secured.destroy();
    throw refusal('CERT_NOT_PINNED', 'its key is not the one in http.pinnedPubkey');
  }

  /** Takes no byte beyond those asked for: what follows belongs to the server. */
  function take(socket: Socket, length: number): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const ended = () => reject(refusal('ECONNRESET', 'it ended the connection'));
      const attempt = () => {
        const bytes = socket.read(length) as Buffer | null;
        if (!bytes) return;
        socket.off('readable', attempt).off('close', ended).off('error', reject);
        resolve(bytes);
      };
      socket.on('readable', attempt).on('close', ended).on('error', reject);
      attempt();
    });
  }

  async function askHttpProxy(socket: Socket, { login }: Tunnel, { host, port }: Endpoint) {
    const target = `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
    const token = login && Buffer.from(`${login.username}:${login.password}`).toString('base64');
    const authorization = token ? `Proxy-Authorization: Basic ${token}\r\n` : '';
    socket.write(`CONNECT ${target} HTTP/1.1\r\nHost: ${target}\r\n${authorization}\r\n`);
    let head = '';
    while (!/\r?\n\r?\n$/.test(head) && head.length < 16384) {
      head += (await take(socket, 1)).toString('latin1');
    }
    const status = /^HTTP\/1\.[01] (\d{3})/.exec(head)?.[1] ?? 'nonsense';
    if (status === '407') throw refusal('PROXY_LOGIN', 'it needs a login');
    if (!status.startsWith('2')) throw refusal('PROXY_REFUSED', `it answered ${status}`);
  }

  /** RFC 1928 and 1929. The proxy looks the name up. */
  async function askSocksProxy(socket: Socket, { login }: Tunnel, { host, port }: Endpoint) {
    const counted = (text: string) => [Buffer.byteLength(text), ...Buffer.from(text)];
    const say = async (bytes: number[], answerLength: number) => {
      socket.write(Buffer.from(bytes));
      return take(socket, answerLength);
    };
    const [, method] = await say(login ? [5, 2, 0, 2] : [5, 1, 0], 2);
    const [, verdict] =
      login && method === 2
        ? await say([1, ...counted(login.username), ...counted(login.password)], 2)
        : [0, method];
    if (verdict !== 0) throw refusal('PROXY_LOGIN', 'it needs a login');
    const [, reply, , form, first] = await say([5, 1, 0, 3, ...counted(host), port >> 8, port], 5);
    if (reply !== 0) throw refusal('PROXY_REFUSED', `it answered ${reply}`);
    await take(socket, (form === 1 ? 3 : form === 4 ? 15 : first) + 2);
  }

  async function tunnelTo(route: Route, tunnel: Tunnel): Promise<Socket> {
    const socket = await secure(await connect(tunnel), tunnel);
    try {
      await (tunnel.kind === 'socks' ? askSocksProxy : askHttpProxy)(socket, tunnel, route);
      return socket;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  return async (route) => {
    const { tunnel } = route;
    const socket = await (tunnel
      ? during('proxy', tunnelTo(route, tunnel))
      : during('connect', connect(route)));
    return during('tls', secure(socket, route));
  };
}
