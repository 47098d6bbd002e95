import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { assertProtocolAllowed } from '../address';
import { chunksOf, type RequestBody } from '../connections/connection';
import { credentialTargetOf, Credentials } from '../credentials';
import { remoteText, type ChunkSource } from '../packet-reader';
import { networkError } from '../relay/failures';
import type { Endpoint, RelayFailure, ResponseHead, Route, TlsSettings } from '../relay/messages';
import { bufferOf, Relay } from '../relay/relay';
import type { Login, TransportScope } from '../scope';
import { cookiesFor } from './cookies';
import { bareHostOf, proxyFor } from './proxy';
import { HttpSettings } from './settings';

export interface HttpResponse {
  status: number;
  /** Without its parameters. */
  contentType: string;
  /** Read it before the next request. */
  body: ChunkSource;
}

interface HttpRequest {
  /** Below the repository, with any query. */
  path: string;
  headers?: Record<string, string>;
  /** Makes it a POST. */
  body?: RequestBody;
}

const maxRedirects = 20;
const quotedBodyLength = 2000;

const basic = ({ username, password }: Login) =>
  `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;

function endpointOf(url: URL, tls: () => TlsSettings): Endpoint {
  const isSecure = url.protocol === 'https:';
  const port = Number(url.port || (isSecure ? 443 : 80));
  return { host: bareHostOf(url), port, tls: isSecure ? tls() : undefined };
}

/** Requests to one repository over HTTP, with its logins, proxy and redirects. */
export class HttpSession {
  readonly settings: HttpSettings;
  /** Ends in a slash, and has no user. A redirect moves it. */
  private base: URL;
  private credentials: Credentials;
  private readonly proxyLogins = new Map<string, Credentials>();
  private keyPassphrase?: Credentials;
  private extraHeaders: [string, string][];
  private isFirst = true;
  private isClosed = false;
  private readonly relay: Relay;

  constructor(
    private readonly scope: TransportScope,
    url: URL,
    private readonly remotesProxy?: string,
  ) {
    scope.programs.assertMayUseHttp();
    this.settings = new HttpSettings(scope.programs.place, url);
    this.extraHeaders = this.settings.extraHeaders;
    this.base = new URL(url.origin + url.pathname.replace(/\/*$/, '/'));
    this.credentials = new Credentials(scope, credentialTargetOf(url));
    this.relay = Relay.take(scope.throwIfCancelled);
  }

  /** With no secret in it. */
  get url(): string {
    return this.base.href.slice(0, -1);
  }

  /** Gives a success or a 404, and throws for anything else. */
  request(request: HttpRequest): HttpResponse {
    for (let redirects = 0, mayResend = true; ;) {
      const url = new URL(this.base.href + request.path);
      const proxy = this.proxyFor(url);
      const answer = this.send(url, proxy, request);
      const status = answer.kind === 'response' ? answer.status : 0;
      if (proxy && (status === 407 || ('code' in answer && answer.code === 'PROXY_LOGIN'))) {
        this.logIn(this.proxyLogin(proxy));
        continue;
      }
      if (answer.kind === 'failure') {
        if (!answer.wasReused || !mayResend) throw this.explain(answer, proxy);
        mayResend = false;
        continue;
      }
      if (proxy) this.proxyLogin(proxy).approve();
      this.keyPassphrase?.approve();
      const [location] = answer.headers.location ?? [];
      if (status === 401) {
        this.answerChallenge(answer);
      } else if (status >= 300 && status < 400 && location !== undefined) {
        this.redirect(url, location, request, ++redirects);
      } else {
        return this.conclude(answer);
      }
    }
  }

  /** The error for a response that is not what was needed, with what the server said of it. */
  refusal({ status, contentType, body }: HttpResponse): PlaitError {
    let text = '';
    for (let chunk; contentType === 'text/plain' && text.length < quotedBodyLength;) {
      if (!(chunk = body())) break;
      text += chunk.toString('latin1');
    }
    const password = this.credentials.login?.password;
    const quoted = remoteText(text.slice(0, quotedBodyLength)).trim();
    const said = password ? quoted.replaceAll(password, '…') : quoted;
    const advice =
      status === 404
        ? 'There is no repository there, or you may not see it. Check the address.'
        : status === 403
          ? 'Check that your account is allowed to do this.'
          : status === 413
            ? 'The push is larger than it takes. Push fewer commits at a time, or use SSH.'
            : 'Try again later.';
    const message = `${this.url} answered with status ${status}${said && ` (${said})`}. ${advice}`;
    return new PlaitError(status === 404 ? 'not-found' : 'remote-refused', message, { status });
  }

  /** Lets the response that has been read end, so that its connection can be used again. */
  settle(): void {
    this.relay.awaitEnd();
  }

  close(): void {
    if (!this.isClosed) this.relay.close();
    this.isClosed = true;
  }

  private conclude({ status, headers }: ResponseHead): HttpResponse {
    const contentType = (headers['content-type']?.[0] ?? '').split(';')[0].trim().toLowerCase();
    const response = { status, contentType, body: () => this.readBody() };
    this.isFirst = false;
    if (status >= 200 && status < 300) this.credentials.approve();
    else if (status !== 404) throw this.refusal(response);
    return response;
  }

  private readBody(): Buffer | null {
    const event = this.relay.next();
    if (event.kind === 'failure') throw networkError(event, this.base.host);
    return event.kind === 'data' ? bufferOf(event.data) : null;
  }

  private explain(failure: RelayFailure, proxy: URL | null): PlaitError {
    if (this.keyPassphrase && /decrypt/i.test(failure.message)) this.keyPassphrase.reject();
    const stage = proxy && failure.stage === 'connect' ? 'proxy' : failure.stage;
    return networkError({ ...failure, stage }, this.base.host);
  }

  private answerChallenge({ headers }: ResponseHead): void {
    const challenges = headers['www-authenticate'] ?? [];
    const isOnlyOthers = challenges.every((it) => /^(Negotiate|NTLM|Digest)\b/i.test(it));
    if (challenges.length > 0 && isOnlyOthers && !/\bBasic\b/i.test(challenges.join())) {
      const method = remoteText(challenges[0].split(' ')[0]);
      const message = `${this.url} asks for a ${method} login, which Plait cannot give. Use SSH, or a token in http.extraHeader.`;
      throw new PlaitError('authentication', message);
    }
    this.credentials.challenges = challenges;
    this.logIn(this.credentials);
  }

  private logIn(credentials: Credentials): void {
    const { url } = credentials;
    if (credentials.login && !credentials.reject()) {
      const message = `${url} did not accept the user name and password. Check them; many hosts need a token in place of the password.`;
      throw new PlaitError('authentication', message, { url });
    }
    credentials.fill();
  }

  private redirect(from: URL, location: string, request: HttpRequest, count: number): void {
    const refuse = (why: string) =>
      new PlaitError('network', `${this.url} redirects ${why}.`, { reason: 'redirect' });
    const { followRedirects } = this.settings;
    if (followRedirects !== true && !(followRedirects && this.isFirst)) {
      throw refuse('elsewhere, which http.followRedirects does not allow. Use the new address');
    }
    if (count > maxRedirects) throw refuse('without end. Check the address');
    let to: URL;
    try {
      to = new URL(location, from);
    } catch {
      throw refuse('to something that is no URL. Check the address');
    }
    const isSecure = to.protocol === 'https:';
    if (!isSecure && (to.protocol !== 'http:' || from.protocol === 'https:')) {
      throw refuse('to an address that is not https. Use that address only if you trust it');
    }
    assertProtocolAllowed(this.scope.programs.place, isSecure ? 'https' : 'http');
    const [tail] = request.path.split('?');
    if (!to.pathname.endsWith(`/${tail}`)) {
      throw refuse(
        `to ${to.origin}${to.pathname}, which is no repository. It may be a sign-in page`,
      );
    }
    this.base = new URL(to.origin + to.pathname.slice(0, -tail.length));
    this.scope.onWarning?.(`redirecting to ${this.base.href}`);
    if (to.origin === from.origin) return;
    // What was meant for one host is not for another, and an extra header is often a token.
    this.credentials = new Credentials(this.scope, credentialTargetOf(this.base));
    const isUpgrade = to.host === from.host && to.port === '';
    if (!isUpgrade) this.extraHeaders = [];
  }

  private proxyFor(url: URL): URL | null {
    const configured = this.remotesProxy ?? this.settings.config.get('http.proxy');
    return proxyFor(url, configured && toDisplayText(configured), this.scope.programs.place.env);
  }

  private proxyLogin(proxy: URL): Credentials {
    const known = this.proxyLogins.get(proxy.href);
    const credentials = known ?? new Credentials(this.scope, credentialTargetOf(proxy));
    this.proxyLogins.set(proxy.href, credentials);
    if (!known && proxy.username) credentials.fill();
    return credentials;
  }

  private tls(): TlsSettings {
    const { tls, certificatePath: path } = this.settings;
    if (!tls.key?.includes('ENCRYPTED')) return tls;
    const target = { protocol: 'cert', host: '', path, username: '' };
    this.keyPassphrase ??= new Credentials(this.scope, target);
    return { ...tls, passphrase: this.keyPassphrase.fill().password };
  }

  private headersFor(url: URL, { headers, body }: HttpRequest): Record<string, string | undefined> {
    const { login } = this.credentials;
    return {
      Host: url.host,
      'User-Agent': this.settings.userAgent,
      'Accept-Encoding': 'gzip, deflate',
      Pragma: 'no-cache',
      Authorization: login && basic(login),
      Cookie: cookiesFor(url, this.settings.path('', 'cookieFile')) || undefined,
      'Content-Length': typeof body === 'object' ? String(body.length) : undefined,
      'Transfer-Encoding': typeof body === 'function' ? 'chunked' : undefined,
      ...headers,
    };
  }

  private send(url: URL, proxy: URL | null, request: HttpRequest): ResponseHead | RelayFailure {
    const { relay, settings, extraHeaders } = this;
    const own = this.headersFor(url, request);
    let route: Route = endpointOf(url, () => this.tls());
    let path = url.pathname + url.search;
    if (proxy) {
      const { login } = this.proxyLogin(proxy);
      const via = endpointOf(proxy, () => settings.proxyTls);
      const kind = proxy.protocol.startsWith('socks') ? 'socks' : 'connect';
      if (kind === 'socks' || route.tls) route.tunnel = { ...via, kind, login };
      else [route, path, own['Proxy-Authorization']] = [via, url.href, login && basic(login)];
    }
    const replaced = new Set(extraHeaders.map(([name]) => name.toLowerCase()));
    const headers = Object.entries(own)
      .flatMap(([name, value]) => (!value || replaced.has(name.toLowerCase()) ? [] : [name, value]))
      .concat(...extraHeaders);
    const method = request.body ? 'POST' : 'GET';
    relay.open({ kind: 'request', route, method, path, headers }, settings.patience);
    for (const chunk of request.body ? chunksOf(request.body) : []) if (!relay.write(chunk)) break;
    relay.endInput();
    return relay.next() as ResponseHead | RelayFailure;
  }
}
