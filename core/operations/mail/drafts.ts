import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { bodyOf, headerValue, parseEntity } from '../../format/mail/header-reading';
import { encodeBody } from '../../format/mail/transfer-encoding';
import type { Programs } from '../../store/programs/programs';
import type { ImapServer } from '../../transport/mail/imap';
import type { TransportScope } from '../../transport/scope';
import { failedAfter } from './send';

interface DraftSettings {
  server: ImapServer;
  folder: string;
  /** Wraps each patch in `<pre>`, which keeps some mailers from refolding it. */
  asHtml: boolean;
}

/** What the `imap.*` settings say. */
export function draftSettingsOf(programs: Programs, askedFolder?: string): DraftSettings {
  const { config } = programs.place;
  const text = (name: string) => toDisplayText(config.get(`imap.${name}`) ?? '') || undefined;
  const [tunnel, folder] = [programs.configured('imap.tunnel'), askedFolder ?? text('folder')];
  if (!folder || !(tunnel ?? text('host'))) {
    const message =
      'No drafts folder is set up. Set imap.folder, and imap.host or imap.tunnel, in your Git config.';
    throw new PlaitError('not-found', message);
  }
  const [, scheme, address] = /^(imaps?:\/\/)?(.*?)\/?$/s.exec(text('host') ?? 'tunnel') ?? [];
  const [, name = address, port] = /^([^:]*|\[.*\]):(\d+)$/.exec(address) ?? [];
  const host = name.replace(/^\[|\]$/g, '');
  const checks = config.getBoolean('imap.sslVerify') ?? true;
  const server: ImapServer = {
    ...{
      tunnel,
      host,
      isSecure: scheme === 'imaps://',
      user: text('user'),
      password: text('pass'),
    },
    port: config.getInteger('imap.port') ?? (port ? Number(port) : undefined),
    mechanism: text('authMethod')?.toUpperCase(),
    certificates: checks ? undefined : '',
  };
  if (server.mechanism && !['PLAIN', 'LOGIN'].includes(server.mechanism)) {
    throw new PlaitError(
      'unsupported-option',
      'Plait logs in to IMAP by PLAIN or LOGIN. Change imap.authMethod.',
    );
  }
  return { server, folder, asHtml: config.getBoolean('imap.preformattedHTML') ?? false };
}

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function draftOf(mail: ByteString, asHtml: boolean): ByteString {
  const entity = parseEntity(mail);
  const declared = (name: string) => headerValue(entity.headers, name) ?? '';
  let head = mail.slice(0, mail.length - entity.rest.length).replace(/^From .*\n/, '');
  let body = bodyOf(entity);
  const setHeader = (name: string, value: string) =>
    (head = `${head.replace(new RegExp(`^${name}:.*\n(?:[ \t].*\n)*`, 'im'), '')}${name}: ${value}\n`);
  const isPlain =
    !/multipart/i.test(declared('Content-Type')) &&
    !/base64|quoted/i.test(declared('Content-Transfer-Encoding'));
  if (isPlain && asHtml) {
    setHeader('Content-Type', 'text/html; charset=UTF-8');
    body = `<pre>\n${body.replace(/[&<>"]/g, (character) => entities[character])}</pre>\n`;
  }
  const { encoding, text } = isPlain
    ? encodeBody(body, 'auto', false)
    : { encoding: '', text: body };
  if (encoding === 'quoted-printable') {
    setHeader('MIME-Version', '1.0');
    setHeader('Content-Transfer-Encoding', encoding);
  }
  return `${head}\n${text}`.replace(/\r?\n/g, '\r\n');
}

/** As `git imap-send`. */
export async function storeDrafts(
  scope: TransportScope,
  mails: readonly ByteString[],
  settings: DraftSettings,
) {
  const { openDrafts } = await import('../../transport/mail/imap');
  const folder = await openDrafts(scope, settings.server, settings.folder);
  let done = 0;
  try {
    for (const mail of mails) {
      scope.onProgress?.({ label: 'Saving drafts', done, total: mails.length });
      await folder.append(draftOf(mail, settings.asHtml));
      done++;
    }
  } catch (error) {
    throw failedAfter(error, done, mails.length, 'saved');
  } finally {
    await folder.close();
  }
}
