import { toDisplayText, type ByteString } from '../format/bytes';
import { parseConfigBoolean } from '../format/config/config-value';
import { PlaitError } from '../format/errors';
import { badConfigValue } from '../store/config/config';
import type { Place } from '../store/programs/programs';

export interface HostAddress {
  protocol: 'ssh' | 'git';
  user?: string;
  /** With no brackets. */
  host: string;
  port?: number;
  path: string;
}

export type Address =
  | HostAddress
  | { protocol: 'http' | 'https'; url: URL }
  /** `isPlainPath` when it was not written as `file://`. */
  | { protocol: 'file'; path: string; isPlainPath: boolean };

const controlCharacter = /[\x00-\x1f\x7f]/;
const scheme = /^([A-Za-z][A-Za-z0-9+.-]*):\/\//;

/** For showing and logging. Over HTTP the user name goes too, as it is often a token. */
export function withoutSecret(url: string): string {
  return url.replace(/([a-z][a-z0-9+.-]*):\/\/([^/]*)@/gi, (_, name: string, user: string) =>
    /ssh/i.test(name) ? `${name}://${user.split(':')[0]}@` : `${name}://`,
  );
}

/** With no user at all, as Git writes it in logs and reports. */
export function anonymousUrl(url: string): string {
  if (scheme.test(url)) return url.replace(/^([^/]*\/\/)[^/]*@/, '$1');
  return url.replace(/^[^/:]*@(?=[^/]*:)/, '');
}

function badUrl(url: string, problem: string): PlaitError {
  // A password with a stray slash in it is the usual reason why a URL does not parse.
  const shown = JSON.stringify(withoutSecret(url.replace(/\/\/[^/]*:.*@/s, '//')));
  return new PlaitError('bad-url', `The address ${shown} ${problem}.`);
}

/** Escapes that are not valid UTF-8 stay as they are. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    const decoded = Buffer.from(escapes.replaceAll('%', ''), 'hex').toString();
    return decoded.includes('\ufffd') ? escapes : decoded;
  });
}

function hostAddress(url: string, protocol: 'ssh' | 'git', authority: string, path: string) {
  const [, user, bracketed, plain, port] =
    /^(?:(.*)@)?(?:\[([^\]]+)\]|([^:[\]]+))(?::(\d*))?$/.exec(authority) ?? [];
  const host = bracketed ?? plain;
  if (!host || Number(port) > 65535) throw badUrl(url, 'has no valid host. Check its spelling');
  if ([user, host, path].some((part) => part?.startsWith('-'))) {
    throw badUrl(
      url,
      'has a part that starts with a dash, which a program could take for an option',
    );
  }
  // ssh can hand the host and the user to a shell, through a ProxyCommand.
  if (/[\s'"`$\\;&|<>(){}/]/.test(host) || /['"`$;&|<>(){}:]/.test(user ?? '')) {
    throw badUrl(url, 'has a character that no host or user name can hold. Remove it');
  }
  if (path === '') throw badUrl(url, 'names no repository. Add its path');
  const address: HostAddress = { protocol, user, host, path };
  return port ? { ...address, port: Number(port) } : address;
}

function parseUrl(url: string, name: string, rest: string): Address {
  if (name === 'http' || name === 'https') {
    try {
      return { protocol: name, url: new URL(url) };
    } catch {
      throw badUrl(url, 'is not a valid URL. Check its spelling');
    }
  }
  const slash = rest.includes('/') ? rest.indexOf('/') : rest.length;
  const [authority, path] = [rest.slice(0, slash), rest.slice(slash)].map(percentDecoded);
  if (name === 'file') {
    const native = process.platform === 'win32' ? path.replace(/^\/(?=[a-z]:)/i, '') : path;
    if (native === '') throw badUrl(url, 'names no repository. Add its path');
    return { protocol: 'file', path: native, isPlainPath: false };
  }
  if (!['git', 'ssh', 'git+ssh', 'ssh+git'].includes(name)) {
    throw badUrl(url, 'uses a protocol that Plait does not speak. Use https, ssh, git or a path');
  }
  return hostAddress(url, name === 'git' ? 'git' : 'ssh', authority, path.replace(/^\/~/, '~'));
}

/** Understands every form of address that Git does, and refuses those that could run a program. */
export function parseAddress(bytes: ByteString): Address {
  const url = toDisplayText(bytes);
  const [prefix, name] = scheme.exec(url) ?? [];
  if (url === '') throw new PlaitError('bad-url', 'The address is empty. Give a URL or a path.');
  if (controlCharacter.test(prefix ? percentDecoded(url) : url)) {
    throw badUrl(url, 'holds a control character. Remove it');
  }
  if (url.startsWith('-')) throw badUrl(url, 'starts with a dash. For a folder, put ./ before it');
  if (/^[A-Za-z][A-Za-z0-9+.-]*::/.test(url)) {
    throw badUrl(
      url,
      'needs a remote helper, which Plait never runs. Use https, ssh, git or a path',
    );
  }
  if (prefix) return parseUrl(url, name.toLowerCase(), url.slice(prefix.length));
  const isDrive = process.platform === 'win32' && /^[a-z]:/i.test(url);
  const [, authority, path] = /^((?:[^/:[]*\[[^\]/]+\])|[^/:]+):(.*)$/.exec(url) ?? [];
  if (authority === undefined || isDrive) return { protocol: 'file', path: url, isPlainPath: true };
  // In this form, brackets may also hold a user or a port.
  const unwrapped = authority.replace(/\[([^:]*(?::\d+)?)\]$/, '$1');
  return hostAddress(url, 'ssh', unwrapped, path);
}

/** Applies `protocol.allow` and its kin. */
export function assertProtocolAllowed({ config, env }: Place, protocol: Address['protocol']): void {
  const refuse = (why: string) =>
    new PlaitError('bad-url', `The ${protocol} protocol is not allowed here. ${why}.`);
  if (env.GIT_ALLOW_PROTOCOL !== undefined) {
    if (env.GIT_ALLOW_PROTOCOL.split(':').includes(protocol)) return;
    throw refuse('Add it to GIT_ALLOW_PROTOCOL');
  }
  const entry = config.entry(`protocol.${protocol}.allow`) ?? config.entry('protocol.allow');
  const policy = entry ? entry.value?.toLowerCase() : protocol === 'file' ? 'user' : 'always';
  if (entry && !['always', 'never', 'user'].includes(policy ?? '')) {
    throw badConfigValue(entry, 'always, never or user');
  }
  const isFromUser = parseConfigBoolean(env.GIT_PROTOCOL_FROM_USER ?? '1');
  if (policy === 'always' || (policy === 'user' && isFromUser)) return;
  throw refuse(`To allow it, set protocol.${protocol}.allow to always`);
}

/** The folder that a clone gets when none is named; empty when the address suggests none. */
export function folderNameFor(url: string, { bare = false } = {}): string {
  const trimmed = anonymousUrl(url)
    .replace(scheme, '')
    .replace(/[/\\\s]+$/, '')
    .replace(/[/\\]+\.git$/, '');
  const last = (trimmed.includes('/') ? trimmed : trimmed.replace(/:\d+$/, '')).split(/[/\\:]/);
  const name = (last.at(-1) ?? '')
    .replace(/\.(git|bundle)$/, '')
    .replace(/[\x00-\x20]+/g, ' ')
    .trim();
  if (name === '' || name === '.' || name === '..') return '';
  return bare ? `${name}.git` : name;
}
