import { trimBytes, type ByteString } from '../bytes';
import { withoutCrs } from '../patch/saved-patch';
import { splitLines } from '../text/lines';
import { decodeWords, headerValue, parseEntity, recode } from './header-reading';
import type { Address } from './header-writing';
import { textParts } from './mime';

export const quotedCrActions = ['nowarn', 'warn', 'strip'] as const;

export interface MailReading {
  /** `all` leaves the subject alone; `non-patch` keeps brackets that do not say PATCH. */
  keepsSubject?: 'all' | 'non-patch';
  /** What names and the message are converted to; null for no conversion. UTF-8 by default. */
  encoding?: string | null;
  addsMessageId?: boolean;
  /** Drops all that precedes a line such as `-- >8 --`. */
  scissors?: boolean;
  quotedCr?: (typeof quotedCrActions)[number];
}

/** A mail taken apart into what a commit needs. */
export interface MailInfo {
  author?: Address;
  subject?: ByteString;
  date?: ByteString;
  body: ByteString;
  /** From the line that ends the message on, in the bytes that were sent. */
  patch: ByteString;
  /** Decoding brought out lines that end in CRLF. */
  hasQuotedCr: boolean;
}

const squeeze = (text: ByteString) => text.replace(/[ \t\r\n]+/g, ' ');

function cleanSubject(subject: ByteString, keepsOtherTags = false): ByteString {
  const cruft = /(?:re:(?=[^])|[ \t:])|(\[[^\]]*\])([ \t]?)/iy;
  let [kept, end] = ['', 0];
  for (let found; (found = cruft.exec(subject)); end = cruft.lastIndex) {
    if (keepsOtherTags && found[1] && !found[1].includes('PATCH')) kept += found[0];
  }
  return squeeze(trimBytes(kept + subject.slice(end)));
}

/** Reads `Name <address>` and `address (Name)`. Without a usable name, the address stands in. */
export function parseAuthor(from: ByteString): Address {
  const text = squeeze(from).replace(
    /"((?:[^"\\]|\\.)*)"|\((?:[^)\\]|\\.)*\)/g,
    (all, quoted?: string) => (quoted ?? all).replace(/\\(.)/g, '$1'),
  );
  const found =
    /<([^<> ]*@[^<> ]*)>(?!.*<.*@)|([^< ]*@[^> ]*)(?!.*<.*@)/.exec(text) ?? /<([^>]*)>/.exec(text);
  if (!found) return { name: '', email: '' };
  const email = found[1] ?? found[2];
  const rest = `${text.slice(0, found.index)} ${text.slice(found.index + found[0].length)}`;
  const name = trimBytes(squeeze(rest)).replace(/^\((.*)\)$/, '$1');
  return { name: name === '' || name.length > 60 || /[@<>]/.test(name) ? email : name, email };
}

function startsPatch(line: ByteString): boolean {
  return /^(diff -|Index: |--- [^ \t\r\n]|---[ \t\r]*\n)/.test(line);
}

/** Mostly dashes, with scissors among them; a few words such as "cut here" may stand beside. */
function isScissorsLine(line: ByteString): boolean {
  const text = trimBytes(line);
  if (text.length < 8 || !/>8|8<|>%|%</.test(text)) return false;
  const perforation = (text.match(/(?:(?:-|>8|8<|>%|%<)[ \t]*)+/g) ?? []).join('');
  const gaps = perforation.replace(/[^ \t]/g, '').length;
  return text.length < perforation.length * 3 && gaps * 2 < perforation.length;
}

/** Takes off the `From:`, `Subject:` and `Date:` lines that may start a message. */
function takeInnerHeaders(lines: ByteString[]) {
  const fields = new Map<string, ByteString>();
  let [at, open] = [0, ''];
  for (; at < lines.length; at++) {
    const line = lines[at];
    const name = /^(From|Subject|Date):/i.exec(line)?.[1].toLowerCase();
    if (open && /^[ \t]/.test(line)) {
      fields.set(open, trimBytes(`${fields.get(open)}${line}`));
    } else if (line === '\n' && open) {
      return { fields, body: lines.slice(at + 1).join('') };
    } else if (name && !fields.has(name)) {
      fields.set((open = name), trimBytes(line.slice(name.length + 1)));
    } else if (/^\[PATCH\][ \t]/.test(line)) {
      fields.set('subject', trimBytes(line));
    } else if (line !== '\n' && !/^>From [0-9a-f]{40,64} Mon Sep 17 /.test(line)) break;
  }
  return { fields, body: lines.slice(at).join('') };
}

/** As `git mailinfo`. */
export function readMailInfo(mail: ByteString, reading: MailReading = {}): MailInfo {
  const { encoding = 'utf-8', keepsSubject } = reading;
  const entity = parseEntity(mail.replace(/^[ \t\r\n]+/, ''));
  let [message, patch, hasQuotedCr] = [[] as ByteString[], '', false];
  for (const part of textParts(entity)) {
    const hasCr = part.wasEncoded && part.text.includes('\r\n');
    const text = hasCr && reading.quotedCr === 'strip' ? withoutCrs(part.text) : part.text;
    hasQuotedCr ||= hasCr;
    const lines = patch ? [] : splitLines(text);
    const cut = patch ? 0 : lines.findIndex(startsPatch);
    const prose = (cut < 0 ? lines : lines.slice(0, cut)).join('');
    message = message.concat(splitLines(recode(prose, part.charset, encoding)));
    patch += text.slice(prose.length);
  }
  const scissors = reading.scissors ? message.map(isScissorsLine).lastIndexOf(true) : -1;
  const { fields, body } = takeInnerHeaders(message.slice(scissors + 1));
  const [from, subject, date] = ['from', 'subject', 'date'].map((name) => {
    const value = (patch && fields.get(name)) || headerValue(entity.headers, name);
    return value === undefined ? undefined : decodeWords(value, encoding);
  });
  const id = reading.addsMessageId && patch && headerValue(entity.headers, 'Message-ID');
  return {
    author: from === undefined ? undefined : parseAuthor(from),
    subject: subject && keepsSubject !== 'all' ? cleanSubject(subject, !!keepsSubject) : subject,
    date: date && squeeze(date),
    body: id ? `${body}Message-ID: ${id}\n` : body,
    patch,
    hasQuotedCr,
  };
}

/** What `git mailinfo` prints, and `git am` keeps in its `info` file. */
export function formatMailInfo({ author, subject, date }: MailInfo): ByteString {
  const lines = [
    ...(author ? [`Author: ${author.name}`, `Email: ${author.email}`] : []),
    ...(subject?.split('\n').map((line) => `Subject: ${line}`) ?? []),
    ...(date === undefined ? [] : [`Date: ${date}`]),
  ];
  return `${lines.map((line) => `${line}\n`).join('')}\n`;
}
