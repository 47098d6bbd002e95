import { BlockList, isIP } from 'node:net';
import { PlaitError } from '../../format/errors';
import type { Environment } from '../../store/environment';

export const bareHostOf = (url: URL) => url.hostname.replace(/^\[|\]$/g, '');

function isInSubnet(host: string, entry: string): boolean {
  const [network, bits] = entry.split('/');
  const version = isIP(host);
  if (version === 0 || isIP(network) !== version || !/^\d+$/.test(bits ?? '')) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Math.min(Number(bits), version === 4 ? 32 : 128), family);
  return list.check(host, family);
}

function isExempt(host: string, { no_proxy, NO_PROXY }: Environment): boolean {
  return (no_proxy || NO_PROXY || '')
    .toLowerCase()
    .split(/[\s,]+/)
    .map((entry) => entry.replace(/^\*?\.|\.$|[[\]]/g, ''))
    .some((it) => it === '*' || it === host || host.endsWith(`.${it}`) || isInSubnet(host, it));
}

/** The proxy for a URL. `configured` wins over the environment, and when empty it means none. */
export function proxyFor(url: URL, configured: string | undefined, env: Environment): URL | null {
  // HTTP_PROXY in capitals is left out, as in curl: a CGI request can set it.
  const ofScheme = url.protocol === 'https:' ? env.https_proxy || env.HTTPS_PROXY : env.http_proxy;
  const text = configured ?? (ofScheme || env.all_proxy || env.ALL_PROXY);
  if (!text || isExempt(bareHostOf(url), env)) return null;
  const refusal = new PlaitError(
    'bad-config',
    'The proxy setting is not an http, https or socks5 URL. Correct http.proxy or the proxy variables.',
  );
  const [, scheme = 'http', rest] = /^(?:([a-z0-9]+):\/\/)?(.*)$/is.exec(text) ?? [];
  if (!/^(https?|socks5h?)$/i.test(scheme)) throw refusal;
  try {
    const proxy = new URL(`${scheme}://${rest}`);
    // curl's port for a proxy that names none.
    if (proxy.protocol !== 'https:' && !/:\d+(\/|$)/.test(rest)) proxy.port = '1080';
    return proxy;
  } catch {
    throw refusal;
  }
}
