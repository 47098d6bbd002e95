import { createHash, createPublicKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { version } from '../../../package.json';
import { toDisplayText } from '../../format/bytes';
import { PlaitError, systemErrorCode } from '../../format/errors';
import type { Config } from '../../store/config/config';
import { listFolder, readFileIfPresent } from '../../store/disk/files';
import type { Place } from '../../store/programs/programs';
import { stallSecondsOf } from '../relay/failures';
import type { TlsSettings } from '../relay/messages';
import type { Patience } from '../relay/relay';
import { configForUrl } from '../url-config';

/** Node has a list of authorities of its own, which lacks those that an administrator added. */
const systemBundles = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
];

const tlsVersions: Record<string, TlsSettings['minVersion']> = {
  tlsv1: 'TLSv1',
  'tlsv1.0': 'TLSv1',
  'tlsv1.1': 'TLSv1.1',
  'tlsv1.2': 'TLSv1.2',
  'tlsv1.3': 'TLSv1.3',
};

/** The `http.*` settings for one URL. Environment variables win over them. */
export class HttpSettings {
  readonly config: Config;
  private knownTls?: TlsSettings;

  constructor(
    private readonly place: Place,
    url: URL,
  ) {
    this.config = configForUrl(place, 'http', url);
  }

  /** Some hosts serve Git's protocol only to an agent that starts with `git/`. */
  get userAgent(): string {
    return this.text('GIT_HTTP_USER_AGENT', 'userAgent') ?? `git/2.0 (Plait ${version})`;
  }

  get followRedirects(): boolean | 'initial' {
    return this.config.getBooleanOr('http.followRedirects', 'initial') ?? 'initial';
  }

  get postBuffer(): number {
    return this.config.getInteger('http.postBuffer') ?? 2 ** 20;
  }

  get extraHeaders(): [name: string, value: string][] {
    const all = this.config.getAll('http.extraHeader');
    return all.slice(all.lastIndexOf('') + 1).map((header) => {
      const [, name, value] =
        /^([\w!#$%&'*+.^`|~-]+):[ \t]*([^\x00-\x1f\x7f]*)$/.exec(header) ?? [];
      if (name !== undefined) return [name, value];
      // It may hold a token, so it is not quoted.
      const message = 'An http.extraHeader is not one line of the form "Name: value". Correct it.';
      throw new PlaitError('bad-config', message);
    });
  }

  get patience(): Patience {
    const { env, config } = this.place;
    const number = (variable: string, name: string) =>
      Number(env[variable] ?? this.config.getInteger(`http.${name}`) ?? 0);
    const bytesPerSecond = number('GIT_HTTP_LOW_SPEED_LIMIT', 'lowSpeedLimit');
    const seconds = number('GIT_HTTP_LOW_SPEED_TIME', 'lowSpeedTime');
    const lowSpeed = bytesPerSecond > 0 && seconds > 0 ? { bytesPerSecond, seconds } : undefined;
    return { stallSeconds: stallSecondsOf(config), lowSpeed };
  }

  get tls(): TlsSettings {
    if (this.knownTls) return this.knownTls;
    const cert = this.file('GIT_SSL_CERT', 'sslCert');
    const verifies = this.config.getBoolean('http.sslVerify') ?? true;
    return (this.knownTls = {
      rejectUnauthorized: verifies && this.place.env.GIT_SSL_NO_VERIFY === undefined,
      ca: this.authorities(),
      cert,
      key: this.file('GIT_SSL_KEY', 'sslKey') ?? cert,
      ciphers: this.text('GIT_SSL_CIPHER_LIST', 'sslCipherList') || undefined,
      minVersion: tlsVersions[this.text('GIT_SSL_VERSION', 'sslVersion') ?? ''],
      pins: this.pins(),
    });
  }

  get proxyTls(): TlsSettings {
    const cert = this.file('GIT_PROXY_SSL_CERT', 'proxySSLCert');
    return {
      rejectUnauthorized: true,
      ca: this.file('GIT_PROXY_SSL_CAINFO', 'proxySSLCAInfo') ?? this.systemAuthorities(),
      cert,
      key: this.file('GIT_PROXY_SSL_KEY', 'proxySSLKey') ?? cert,
    };
  }

  /** The file of the client's certificate. */
  get certificatePath(): string | undefined {
    return this.path('GIT_SSL_CERT', 'sslCert');
  }

  path(variable: string, name: string): string | undefined {
    const path = this.place.env[variable] ?? this.config.getPath(`http.${name}`);
    return path ? resolve(this.place.workTree ?? this.place.cwd, path) : undefined;
  }

  private text(variable: string, name: string): string | undefined {
    return this.place.env[variable] ?? this.config.get(`http.${name}`);
  }

  private file(variable: string, name: string, encoding: BufferEncoding = 'utf8') {
    const path = this.path(variable, name);
    try {
      return path && readFileSync(path, encoding);
    } catch (error) {
      if (systemErrorCode(error) === undefined) throw error;
      const message = `${path} cannot be read (${systemErrorCode(error)}). Correct http.${name}.`;
      throw new PlaitError('bad-config', message);
    }
  }

  private systemAuthorities(): string | undefined {
    for (const path of [this.place.env.SSL_CERT_FILE, ...systemBundles]) {
      const bundle = path && readFileIfPresent(path);
      if (bundle) return bundle.toString();
    }
    return undefined;
  }

  private authorities(): string | undefined {
    const bundle = this.file('GIT_SSL_CAINFO', 'sslCAInfo') ?? this.systemAuthorities();
    const folder = this.path('GIT_SSL_CAPATH', 'sslCAPath');
    if (!folder) return bundle;
    const more = listFolder(folder)
      .filter((entry) => !entry.isDirectory())
      .map(({ name }) => readFileIfPresent(join(folder, toDisplayText(name)))?.toString() ?? '');
    return [bundle, ...more].filter((text) => text?.includes('BEGIN CERTIFICATE')).join('\n');
  }

  private pins(): string[] | undefined {
    const setting = this.config.get('http.pinnedPubkey');
    if (!setting) return undefined;
    if (setting.startsWith('sha256//')) return setting.split(';').map((pin) => pin.slice(8));
    const content = this.file('', 'pinnedPubkey', 'latin1') ?? '';
    const key = content.includes('-----BEGIN')
      ? createPublicKey(content).export({ type: 'spki', format: 'der' })
      : Buffer.from(content, 'latin1');
    return [createHash('sha256').update(key).digest('base64')];
  }
}
