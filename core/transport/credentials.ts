import { toDisplayText } from '../format/bytes';
import { parseConfigBoolean } from '../format/config/config-value';
import { PlaitError } from '../format/errors';
import type { ConfigEntry } from '../store/config/config';
import { percentDecoded } from './address';
import { askHelper, type Attributes, type HelperAction } from './credential-helpers';
import type { Login, TransportScope } from './scope';
import { configForUrl } from './url-config';

/** Display text. */
export interface CredentialTarget {
  protocol: string;
  /** With its port, if it has one. */
  host: string;
  path?: string;
  username?: string;
  password?: string;
}

const maxQuestions = 3;
/** What a helper hands out beside a password, and expects back with it. */
const tokenAttributes = ['password_expiry_utc', 'oauth_refresh_token'];

export function credentialTargetOf(url: URL): CredentialTarget {
  const [path, username, password] = [url.pathname, url.username, url.password].map(percentDecoded);
  return {
    protocol: url.protocol.slice(0, -1),
    host: url.host,
    path: path.replace(/^\/+|\/+$/g, '') || undefined,
    username: username || undefined,
    password: password || undefined,
  };
}

/** A line break would let one attribute pose as another, such as a different host. */
function assertSafe(attributes: Attributes): void {
  const [name] = Object.entries(attributes).find(([, it]) => /[\0\r\n]/.test(it ?? '')) ?? [];
  if (name === undefined) return;
  throw new PlaitError('bad-url', `The ${name} of a login holds a control character. Remove it.`);
}

/** The login for one server: from its URL, then Git's credential helpers, then the user. */
export class Credentials {
  /** What the login is for, fit to be shown. */
  readonly url: string;
  /** The server's `WWW-Authenticate` headers, which tell a helper how to sign in. */
  challenges: string[] = [];
  private readonly known: Attributes;
  private readonly helpers: readonly ConfigEntry[];
  private readonly mayAsk: boolean;
  private current?: { login: Login; extras: Attributes; isTyped: boolean; isApproved?: boolean };
  private refusals = 0;
  private questions = 0;

  constructor(
    private readonly scope: TransportScope,
    private readonly target: CredentialTarget,
  ) {
    const { protocol, host, path } = target;
    assertSafe({ ...target });
    const context = new URL(`${protocol}://${host}`);
    context.pathname = path ?? '';
    context.username = encodeURIComponent(target.username ?? '');
    const config = configForUrl(scope.programs.place, 'credential', context);
    const usesPath = !protocol.startsWith('http') || config.getBoolean('credential.useHttpPath');
    const configured = config.get('credential.username');
    this.known = { protocol, host, path: usesPath ? path : undefined };
    this.known.username = target.username ?? (configured ? toDisplayText(configured) : undefined);
    assertSafe(this.known);
    const helpers = config.entriesFor('credential.helper');
    this.helpers = helpers.slice(helpers.map(({ value }) => !value).lastIndexOf(true) + 1);
    this.mayAsk = config.getBooleanOr('credential.interactive', 'auto', 'always') !== false;
    this.url = `${protocol}://${host}${this.known.path ? `/${this.known.path}` : ''}`;
  }

  /** The login in use, if one has been needed. */
  get login(): Login | undefined {
    return this.current?.login;
  }

  fill(): Login {
    if (this.current) return this.current.login;
    const isFirst = this.refusals === 0;
    const found = isFirst ? this.lookUp() : this.known;
    const { username, password } = found;
    const isTyped = username === undefined || password === undefined;
    const login = isTyped ? this.ask(username) : { username, password };
    assertSafe({ ...login });
    const extras = Object.fromEntries(tokenAttributes.map((name) => [name, found[name]]));
    this.current = { login, extras: isTyped ? {} : extras, isTyped };
    return login;
  }

  approve(): void {
    const { current } = this;
    if (!current || current.isApproved) return;
    current.isApproved = true;
    this.tellHelpers('store');
    if (current.isTyped) this.scope.prompter?.accepted?.(this.url, current.login);
  }

  /** True when `fill` may now give another login. */
  reject(): boolean {
    const { current } = this;
    const { prompter } = this.scope;
    this.tellHelpers('erase');
    if (current?.isTyped) prompter?.refused?.(this.url, current.login);
    this.current = undefined;
    this.refusals++;
    return this.mayAsk && !!prompter?.asksAgain && this.questions < maxQuestions;
  }

  private lookUp(): Attributes {
    let found: Attributes = { ...this.known, password: this.target.password };
    for (const helper of this.helpers) {
      if (found.username !== undefined && found.password !== undefined) break;
      const answer = askHelper(this.scope, helper, 'get', found, this.challenges);
      const hasExpired = Number(answer.password_expiry_utc) * 1000 < Date.now();
      for (const name of ['username', ...(hasExpired ? [] : ['password', ...tokenAttributes])]) {
        found = { ...found, [name]: answer[name] ?? found[name] };
      }
      if (found.password === undefined && parseConfigBoolean(answer.quit ?? '')) {
        const message = `A credential helper gave no login for ${this.url}, and said to stop.`;
        throw new PlaitError('authentication', message, { url: this.url });
      }
    }
    return found;
  }

  private ask(username: string | undefined): Login {
    const { url, scope } = this;
    if (!scope.prompter || !this.mayAsk) {
      const message = `${url} needs a user name and password, and none is stored. Set up a credential helper, or fetch again where Plait can ask.`;
      throw new PlaitError('authentication', message, { url });
    }
    this.questions++;
    const login = scope.prompter.credential({ url, username, isRetry: this.refusals > 0 });
    if (!login) throw new PlaitError('cancelled', 'Cancelled.');
    return login;
  }

  private tellHelpers(action: HelperAction): void {
    if (!this.current) return;
    const attributes = { ...this.known, ...this.current.login, ...this.current.extras };
    for (const helper of this.helpers) askHelper(this.scope, helper, action, attributes, []);
  }
}
