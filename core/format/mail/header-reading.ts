import iconv from 'iconv-lite';
import {
  isAscii,
  toBuffer,
  toDisplayText,
  trimBytes,
  trimBytesEnd,
  type ByteString,
} from '../bytes';
import { PlaitError } from '../errors';

export interface MailHeader {
  name: string;
  /** Unfolded. */
  value: ByteString;
}

export interface Entity {
  headers: MailHeader[];
  /** From the blank line after the headers on. */
  rest: ByteString;
}

/** A mail, or one part of it. The line that starts a mail in a mailbox is dropped. */
export function parseEntity(text: ByteString): Entity {
  const field = /(?:>?From |([!-9;-~]+):)([^\n]*(?:\n[ \t][^\n]*)*)(?:\n|$)/y;
  const headers: MailHeader[] = [];
  let end = 0;
  for (let found; (found = field.exec(text)); end = field.lastIndex) {
    const lines = found[2].split('\n').map((line, at) => trimBytesEnd(line.slice(+(at > 0))));
    if (found[1]) headers.push({ name: found[1], value: trimBytes(lines.join(' ')) });
  }
  return { headers, rest: text.slice(end) };
}

export function bodyOf({ rest }: Entity): ByteString {
  return rest.replace(/^\r?\n/, '');
}

export function headerValues(headers: readonly MailHeader[], name: string): ByteString[] {
  const wanted = name.toLowerCase();
  return headers.filter((it) => it.name.toLowerCase() === wanted).map(({ value }) => value);
}

export function headerValue(headers: readonly MailHeader[], name: string): ByteString | undefined {
  return headerValues(headers, name).at(-1);
}

/** Such as the `charset` of a content type. */
export function parameterOf(value: ByteString | undefined, name: string): ByteString | undefined {
  const found = new RegExp(`[; \t]${name}=(?:"([^"]*)"|([^; \t]*))`, 'i').exec(value ?? '');
  return found?.[1] ?? found?.[2];
}

export function decodeQuotedPrintable(text: ByteString): ByteString {
  return text.replace(/=(?:\r?\n|$|([0-9a-f]{2}))/gi, (_, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : '',
  );
}

export function decodeBase64(text: ByteString): ByteString {
  // Node stops at the first padding, and some mailers pad every line.
  const pieces = text.split(/=+/).map((piece) => Buffer.from(piece, 'base64'));
  return Buffer.concat(pieces).toString('latin1');
}

function decodeCharset(bytes: ByteString, charset: string): string | null {
  if (iconv.encodingExists(charset)) return iconv.decode(toBuffer(bytes), charset);
  try {
    // Japanese mail is in ISO-2022-JP, which only the runtime reads.
    return new TextDecoder(charset).decode(toBuffer(bytes));
  } catch {
    return null;
  }
}

/** Text in another charset. Without either name, it stays as it is. */
export function recode(bytes: ByteString, from: string | undefined, to: string | null): ByteString {
  const plain = (name: string) => name.toLowerCase().replaceAll('-', '');
  if (!from || !to || plain(from) === plain(to)) return bytes;
  if (isAscii(bytes) && !/[\0\x1b]/.test(bytes)) return bytes;
  const text = decodeCharset(bytes, from);
  const encoded = text !== null && iconv.encodingExists(to) ? iconv.encode(text, to) : null;
  if (encoded && !text?.includes('\ufffd') && iconv.decode(encoded, to) === text) {
    return encoded.toString('latin1');
  }
  const message = `The mail says that it is in ${toDisplayText(from)}, and cannot be converted from that to ${to}. Correct its charset.`;
  throw new PlaitError('bad-encoding', message);
}

const encodedWord = /=\?([^?\s*]+)[^?\s]*\?([bq])\?([^?]*)\?=/gi;
const encodedRun = new RegExp(`${encodedWord.source}(?:[ \t]*${encodedWord.source})*`, 'gi');

/** Decodes the words of RFC 2047. Neighbours are joined first, as a character may straddle two. */
export function decodeWords(value: ByteString, encoding: string | null = 'utf-8'): ByteString {
  return value.replace(encodedRun, (run) => {
    const pieces: { charset: string; bytes: ByteString }[] = [];
    for (const [, charset, method, text] of run.matchAll(encodedWord)) {
      const isQuoted = method.toLowerCase() === 'q';
      const bytes = isQuoted
        ? decodeQuotedPrintable(text.replaceAll('_', ' '))
        : decodeBase64(text);
      const last = pieces.at(-1);
      if (last?.charset === charset) last.bytes += bytes;
      else pieces.push({ charset, bytes });
    }
    return pieces.map(({ charset, bytes }) => recode(bytes, charset, encoding)).join('');
  });
}
