import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isAscii, toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { clockOf, formatZone } from '../../format/dates/clock';
import { dateFormatter } from '../../format/dates/date-format';
import { PlaitError } from '../../format/errors';
import { formatAddressHeader, isSameAddress } from '../../format/mail/addresses';
import {
  decodeWords,
  headerValue,
  parameterOf,
  parseEntity,
  recode,
} from '../../format/mail/header-reading';
import type { Entity } from '../../format/mail/header-reading';
import {
  assertOneLine,
  formatMessageId,
  formatTextHeader,
  wrapWords,
} from '../../format/mail/header-writing';
import type { Address } from '../../format/mail/header-writing';
import { readMailInfo, parseAuthor } from '../../format/mail/mail-info';
import { decodedBody } from '../../format/mail/mime';
import { MailThread } from '../../format/mail/thread';
import { encodeBody } from '../../format/mail/transfer-encoding';
import type { TransportScope } from '../../transport/scope';
import { runHook } from '../hooks';
import { usualSignature } from '../patches/export-options';
import { subjectPlaceholder } from '../patches/mail-writer';
import { recipientsOf, type Recipients } from './recipients';
import type { SendSettings } from './send-settings';

export interface OutgoingMail extends Recipients {
  /** In UTF-8. */
  subject: ByteString;
  head: ByteString;
  body: ByteString;
}

/** The headers that are written anew, or must not travel. */
const replaced =
  /^(from|to|cc|bcc|subject|date|message-id|x-mailer|mime-version|content-type|content-transfer-encoding)$/i;

/** With the author in the body where another sends it, in a form that survives the journey. */
function contentOf(entity: Entity, author: Address | undefined, settings: SendSettings) {
  const { text } = decodedBody(entity);
  const declared = headerValue(entity.headers, 'Content-Type');
  const boundary = parameterOf(declared, 'boundary');
  const isOthers =
    author && !(isSameAddress(author, settings.from) && author.name === settings.from.name);
  const charset = parameterOf(declared, 'charset') ?? settings.charset ?? 'UTF-8';
  const byline = isOthers
    ? recode(`From: ${author.name} <${author.email}>\n\n`, 'utf-8', charset)
    : '';
  const firstPart = boundary ? text.indexOf('\n\n', text.indexOf(`--${boundary}`)) + 2 : 0;
  const hasByline = /^\n*From: /.test(text.slice(firstPart, firstPart + 20));
  const body = hasByline ? text : text.slice(0, firstPart) + byline + text.slice(firstPart);
  if (!declared && !settings.charset && !isUtf8(toBuffer(readMailInfo(`A:\n\n${text}`).body))) {
    const message =
      'A message is not in UTF-8, and names no charset. Set sendemail.assume8bitEncoding.';
    throw new PlaitError('bad-encoding', message);
  }
  const { encoding, text: encoded } = encodeBody(body, settings.transferEncoding, !!boundary);
  const type = declared ?? (!isAscii(body) && `text/plain; charset=${charset}`);
  const headers = ['MIME-Version: 1.0', type && `Content-Type: ${assertOneLine('header', type)}`];
  return { body: encoded, headers: [...headers, `Content-Transfer-Encoding: ${encoding}`] };
}

class Composer {
  private readonly thread: MailThread;
  private readonly stem = randomBytes(9).toString('hex');
  private folder?: string;
  private first?: Recipients;

  constructor(
    private readonly scope: TransportScope,
    private readonly settings: SendSettings,
    private readonly total: number,
  ) {
    this.thread = new MailThread(settings.thread, settings.inReplyTo);
  }

  compose(text: ByteString, number: number, force: boolean): OutgoingMail {
    const { scope, settings, total } = this;
    const entity = parseEntity(text);
    const { headers } = entity;
    const subject = decodeWords(headerValue(headers, 'Subject') ?? '');
    if (subject === '')
      throw new PlaitError(
        'bad-argument',
        `Mail ${number} has no Subject line. Is it a patch from format-patch?`,
      );
    if (subject.includes(subjectPlaceholder) && !force) {
      throw new PlaitError(
        'bad-argument',
        `The cover letter's subject is still ${subjectPlaceholder}. Write one.`,
      );
    }
    const file = () => this.save(text, number);
    const env = { GIT_SENDEMAIL_FILE_COUNTER: `${number}`, GIT_SENDEMAIL_FILE_TOTAL: `${total}` };
    const sender = headerValue(headers, 'From');
    const author = sender === undefined ? undefined : parseAuthor(decodeWords(sender));
    const message = readMailInfo(text).body;
    const people = recipientsOf(scope, { headers, author, message, file }, settings, this.first);
    this.first ??= people;
    if (people.to.length + people.cc.length + people.bcc.length === people.added.length) {
      throw new PlaitError(
        'bad-argument',
        `Nobody is named to get “${toDisplayText(subject)}”. Give a To address.`,
      );
    }
    const content = contentOf(entity, author, settings);
    const lines = [...this.headersFor(entity, subject, people, number), ...content.headers];
    const head = lines.map((line) => (line ? `${line}\n` : '')).join('');
    if (settings.validates && scope.programs.hook('sendemail-validate')) {
      const args = [file(), this.save(head, `${number}.headers`)];
      runHook(scope, 'sendemail-validate', 'nothing was sent', { args, env });
    }
    return { ...people, subject, head, body: content.body };
  }

  private headersFor({ headers }: Entity, subject: ByteString, people: Recipients, number: number) {
    const { settings, total } = this;
    const { from, replyTo } = settings;
    const clock = clockOf(this.scope.programs.place.env);
    // A second apart, so that readers sort the series in order.
    const time = clock.now - total + number;
    const id = formatMessageId(
      headerValue(headers, 'Message-ID') ?? `${this.stem}-${number}-${from.email}`,
    );
    const threading = this.thread.next(id);
    // Threading that format-patch has done stays as it is.
    const keepsThread = !settings.inReplyTo && headerValue(headers, 'In-Reply-To') !== undefined;
    const isKept = (name: string) =>
      !replaced.test(name) &&
      (keepsThread || !/^(in-reply-to|references)$/i.test(name)) &&
      (replyTo.length === 0 || !/^reply-to$/i.test(name));
    const [, tag = '', title] = /^(\[[ -<>-~]*?\] )?([^]*)$/.exec(subject) ?? [];
    return [
      formatAddressHeader('From', [from]),
      formatAddressHeader('To', people.to),
      formatAddressHeader('Cc', people.cc),
      formatTextHeader(`Subject: ${tag}`, title),
      `Date: ${dateFormatter('rfc2822', clock)({ time, zone: formatZone(clock.offsetAt(time)) })}`,
      ...threading.slice(0, keepsThread ? 1 : undefined),
      settings.namesMailer && `X-Mailer: ${usualSignature}`,
      formatAddressHeader('Reply-To', replyTo),
      ...headers
        .filter(({ name }) => isKept(name))
        .map(({ name, value }) => wrapWords(`${name}: `, assertOneLine('header', value), ' ', 78)),
    ];
  }

  private save(text: ByteString, name: string | number): string {
    const file = join(
      (this.folder ??= mkdtempSync(join(tmpdir(), 'plait-mail-'))),
      `${name}.patch`,
    );
    writeFileSync(file, toBuffer(text));
    return file;
  }

  close(): void {
    if (this.folder) rmSync(this.folder, { force: true, recursive: true });
  }
}

/** Addresses, threads and checks a whole series. Nothing is sent. */
export function composeMails(
  scope: TransportScope,
  patches: readonly ByteString[],
  settings: SendSettings,
  { force = false } = {},
): OutgoingMail[] {
  const composer = new Composer(scope, settings, patches.length);
  try {
    return patches.map((text, at) => composer.compose(text, at + 1, force));
  } finally {
    composer.close();
  }
}
