import type { ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { splitLines } from '../text/lines';
import { bodyOf, decodeBase64, decodeQuotedPrintable, headerValue } from './header-reading';
import { parameterOf, parseEntity, type Entity } from './header-reading';

interface TextPart {
  text: ByteString;
  charset?: string;
  /** It came as base64 or quoted-printable. */
  wasEncoded: boolean;
}

const deepestNesting = 20;

/** Joins the lines that `format=flowed` broke (RFC 3676). */
function unflow(text: ByteString, deletesSpace: boolean): ByteString {
  const lines = splitLines(text).map((stuffed) => {
    const line = stuffed.replace(/^ /, '');
    return /^-- \r?\n/.test(line) ? line : line.replace(/ \r?\n$/, deletesSpace ? '' : ' ');
  });
  return lines.join('');
}

export function decodedBody(entity: Entity): Omit<TextPart, 'charset'> {
  const encoding = headerValue(entity.headers, 'Content-Transfer-Encoding')?.toLowerCase() ?? '';
  const body = bodyOf(entity);
  if (encoding.includes('base64')) return { text: decodeBase64(body), wasEncoded: true };
  const wasEncoded = encoding.includes('quoted-printable');
  return { text: wasEncoded ? decodeQuotedPrintable(body) : body, wasEncoded };
}

/** The decoded content of a mail, part after part. */
export function textParts(entity: Entity, depth = 0): TextPart[] {
  const type = headerValue(entity.headers, 'Content-Type');
  const boundary = parameterOf(type, 'boundary');
  if (!boundary) {
    const { text, wasEncoded } = decodedBody(entity);
    const isFlowed = parameterOf(type, 'format')?.toLowerCase() === 'flowed';
    const plain = isFlowed
      ? unflow(text, parameterOf(type, 'delsp')?.toLowerCase() === 'yes')
      : text;
    return [{ text: plain, wasEncoded, charset: parameterOf(type, 'charset') }];
  }
  if (depth === deepestNesting) {
    throw new PlaitError('limit-exceeded', `The mail has parts more than ${depth} deep.`);
  }
  const parts: ByteString[] = [];
  for (const line of splitLines(entity.rest)) {
    const after = line.startsWith(`--${boundary}`) ? line.slice(boundary.length + 2).trim() : null;
    if (after === '--') break;
    if (after === '') parts.push('');
    else if (parts.length > 0) parts[parts.length - 1] += line;
  }
  // The last part may lack the end of its line.
  const closing = { text: '\n', wasEncoded: false };
  return [...parts.flatMap((part) => textParts(parseEntity(part), depth + 1)), closing];
}
