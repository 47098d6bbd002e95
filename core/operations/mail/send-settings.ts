import { isAbsolute } from 'node:path';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { parseAddresses } from '../../format/mail/addresses';
import type { Address } from '../../format/mail/header-writing';
import { transferEncodings, type TransferEncoding } from '../../format/mail/transfer-encoding';
import { badConfigValue, Config, isRepositoryScope } from '../../store/config/config';
import { identityOf } from '../../store/identity';
import { Programs, type Place, type Program } from '../../store/programs/programs';
import { isExecutableFile } from '../../store/programs/repository-programs';
import type { Sendmail } from '../../transport/mail/sendmail';
import type { SmtpServer } from '../../transport/mail/smtp';

const ccSources = ['author', 'self', 'cc', 'bodycc', 'sob', 'misc-by', 'cccmd'] as const;
export type CcSource = (typeof ccSources)[number];

export type Route = { smtp: SmtpServer } | { sendmail: Sendmail };

export interface SendSettings {
  from: Address;
  envelopeSender?: string;
  replyTo: Address[];
  to: Address[];
  cc: Address[];
  bcc: Address[];
  /** The sources of automatic copies that are turned off. */
  suppressed: Set<CcSource>;
  toCommand: Program | null;
  ccCommand: Program | null;
  /** Every mail goes to those in the first one's To, or Cc. */
  coverTo: boolean;
  coverCc: boolean;
  thread?: 'shallow' | 'deep';
  inReplyTo?: ByteString;
  transferEncoding: TransferEncoding;
  /** For a patch beyond ASCII that declares none. */
  charset?: string;
  namesMailer: boolean;
  validates: boolean;
  route: Route;
}

/** Values for the `sendemail` settings of these names, over all that is configured. */
export type SendOverrides = Record<
  string,
  ByteString | ByteString[] | boolean | number | undefined
>;

/** `sendemail.*`, with an identity's settings over the general ones, and `overrides` over both. */
export function sendConfigOf({ config, env }: Place, overrides: SendOverrides = {}): Config {
  const identity = overrides.identity ?? config.get('sendemail.identity');
  const under = (prefix: string) =>
    config.entries
      .filter(({ key }) => key.startsWith(prefix) && !key.includes('.', prefix.length))
      .map((entry) => ({ ...entry, key: `sendemail.${entry.key.slice(prefix.length)}` }));
  const given = Object.entries(overrides).flatMap(([name, values]) => {
    const key = `sendemail.${name.toLowerCase()}`;
    // An empty list still hides the configured one.
    const all = values === undefined ? [] : Array.isArray(values) ? ['', ...values] : [values];
    return all.map((value) => ({
      key,
      value: String(value),
      scope: 'command' as const,
      file: null,
    }));
  });
  const layers = [
    under('sendemail.'),
    identity ? under(`sendemail.${String(identity)}.`) : [],
    given,
  ];
  const entries = layers.reduce((kept, layer) => [
    ...kept.filter(({ key }) => !layer.some((entry) => entry.key === key)),
    ...layer,
  ]);
  return new Config(entries, env);
}

function suppressedBy(config: Config): Set<CcSource> {
  const body = ['sob', 'bodycc', 'misc-by'] as const;
  const named = config.entriesFor('sendemail.suppressCc').flatMap((entry): readonly CcSource[] => {
    const sources =
      entry.value === 'all'
        ? ccSources
        : entry.value === 'body'
          ? body
          : ccSources.filter((it) => it === entry.value);
    if (entry.value && sources.length === 0)
      throw badConfigValue(entry, `${ccSources.join(', ')}, body or all`);
    return sources;
  });
  return new Set([
    ...named,
    ...(config.getBoolean('sendemail.suppressFrom') ? (['self'] as const) : []),
    ...(config.getBoolean('sendemail.signedOffByCc') === false ? body : []),
  ]);
}

const namedPorts: Record<string, number | undefined> = {
  smtp: 25,
  smtps: 465,
  submissions: 465,
  submission: 587,
};

function smtpServerOf(config: Config): SmtpServer {
  const text = (name: string) => config.get(`sendemail.${name}`);
  const shown = (name: string) => toDisplayText(text(name) ?? '') || undefined;
  const [, host = '', attachedPort] = /^([^:]*):(\d+)$/.exec(shown('smtpServer') ?? '') ?? [];
  const portText = shown('smtpServerPort') ?? attachedPort;
  const port = portText === undefined ? undefined : (namedPorts[portText] ?? Number(portText));
  if (port !== undefined && !(Number.isInteger(port) && port > 0 && port < 65536)) {
    throw new PlaitError(
      'bad-argument',
      `'${portText}' is not a port. Give a number, such as 587.`,
    );
  }
  const encryption = text('smtpEncryption') || 'none';
  // Git takes any other word for no encryption, and a slip would then give the password away.
  if (encryption !== 'ssl' && encryption !== 'tls' && encryption !== 'none') {
    throw new PlaitError(
      'bad-argument',
      `The encryption '${toDisplayText(encryption)}' is unknown. Use ssl, tls or none.`,
    );
  }
  const mechanisms = shown('smtpAuth')?.toUpperCase().split(/\s+/);
  const mechanism = mechanisms?.find((it) => ['PLAIN', 'LOGIN', 'CRAM-MD5', 'NONE'].includes(it));
  if (mechanisms && !mechanism) {
    throw new PlaitError(
      'unsupported-option',
      'Plait logs in by PLAIN, LOGIN or CRAM-MD5. Allow one of them.',
    );
  }
  const password = text('smtpPass');
  return {
    ...{ host: host || (shown('smtpServer') ?? 'localhost'), port, encryption, mechanism },
    user: mechanism === 'NONE' ? undefined : shown('smtpUser'),
    password: password && toDisplayText(password),
    domain: shown('smtpDomain')?.replace(/[^\w.[\]:-]/g, ''),
    certificates: text('smtpSslCertPath') && config.getPath('sendemail.smtpSslCertPath'),
  };
}

function routeOf(programs: Programs, config: Config): Route {
  const server = programs.configured('sendemail.smtpServer', { isShellCommand: false });
  const installed = server
    ? undefined
    : ['/usr/sbin/sendmail', '/usr/lib/sendmail'].find(isExecutableFile);
  const program =
    programs.configured('sendemail.sendmailCmd') ??
    (server && isAbsolute(server.command) ? server : null) ??
    (installed && {
      name: 'sendmail',
      command: installed,
      isShellCommand: false,
      isRepositorys: false,
    });
  if (!program) return { smtp: smtpServerOf(config) };
  const entries = config.entriesFor('sendemail.smtpServerOption').filter(({ value }) => value);
  // Options can make sendmail run anything, so whoever chose them chose the program.
  const isRepositorys =
    program.isRepositorys || entries.some(({ scope }) => isRepositoryScope(scope));
  const options = entries.map(({ value }) => toDisplayText(value ?? ''));
  const namesSender = !!config.get('sendemail.envelopeSender');
  return { sendmail: { program: { ...program, isRepositorys }, options, namesSender } };
}

export function sendSettingsOf(place: Place, overrides: SendOverrides = {}): SendSettings {
  const config = sendConfigOf(place, overrides);
  const { cwd, workTree, env, configOverrides } = place;
  const named = new Programs({ cwd, workTree, env, configOverrides, config });
  const people = (name: string) => config.getAll(`sendemail.${name}`).flatMap(parseAddresses);
  const isOn = (name: string, usually = false) => config.getBoolean(`sendemail.${name}`) ?? usually;
  const from = people('from').at(-1) ?? identityOf(place, 'author');
  const encoding = config.entry('sendemail.transferEncoding');
  const transferEncoding = transferEncodings.find((it) => it === (encoding?.value ?? 'auto'));
  if (encoding && !transferEncoding) throw badConfigValue(encoding, transferEncodings.join(', '));
  const envelope = config.get('sendemail.envelopeSender');
  return {
    from: { name: from.name, email: parseAddresses(from.email).at(0)?.email ?? '' },
    envelopeSender: envelope === 'auto' ? undefined : people('envelopeSender').at(-1)?.email,
    ...{ replyTo: people('replyTo'), to: people('to'), cc: people('cc'), bcc: people('bcc') },
    suppressed: suppressedBy(config),
    toCommand: named.configured('sendemail.toCmd'),
    ccCommand: named.configured('sendemail.ccCmd'),
    coverTo: isOn('toCover'),
    coverCc: isOn('ccCover'),
    thread: isOn('thread', true) ? (isOn('chainReplyTo') ? 'deep' : 'shallow') : undefined,
    inReplyTo: typeof overrides.inReplyTo === 'string' ? overrides.inReplyTo : undefined,
    transferEncoding: transferEncoding ?? 'auto',
    charset: config.get('sendemail.assume8bitEncoding'),
    namesMailer: isOn('xmailer', true),
    validates: isOn('validate', true),
    route: routeOf(named, config),
  };
}
