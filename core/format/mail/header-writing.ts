import { isAscii, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';
import { displayWidth } from '../text/display-width';

/** The longest lines that RFC 5322 recommends, and that RFC 2047 allows. */
const plainWidth = 78;
const encodedWidth = 76;
const [wordStart, wordEnd] = ['=?UTF-8?q?', '?='];

/** A line break in a header's value would let it add headers of its own. */
export function assertOneLine(what: string, value: ByteString): ByteString {
  if (!/[\r\n\0]/.test(value)) return value;
  const start = toDisplayText(value.split(/[\r\n\0]/, 1)[0]);
  throw new PlaitError('bad-argument', `The ${what} '${start}…' has a line break. Remove it.`);
}

function needsEncoding(text: ByteString): boolean {
  return !isAscii(text) || /[\r\n\x1b]|=\?/.test(text);
}

/** Fills lines up to `width`, breaking at spaces. The first line already holds `start`. */
export function wrapWords(start: ByteString, text: ByteString, indent: string, width: number) {
  const lines = [start];
  for (const [at, piece] of text.split(/(?=[ \t])/).entries()) {
    const line = lines[lines.length - 1];
    const isFirst = at === 0 && start.trim() === '';
    if (isFirst || columnsOf(line + piece) <= width) lines[lines.length - 1] += piece;
    else lines.push(indent + piece.replace(/^[ \t]/, ''));
  }
  return lines.join('\n');
}

function columnsOf(line: ByteString): number {
  const afterTab = (column: number, part: ByteString) => (column | 7) + 1 + displayWidth(part);
  const [first, ...others] = line.split('\t');
  return others.reduce(afterTab, displayWidth(first));
}

/** `literal` matches the characters that may stand for themselves. */
function encodeWords(start: ByteString, text: ByteString, literal: RegExp): ByteString {
  const lines = [start + wordStart];
  for (const [character] of text.matchAll(/[\xc0-\xff][\x80-\xbf]{0,3}|[^]/g)) {
    const hex = Buffer.from(character, 'latin1').toString('hex').toUpperCase();
    const piece = literal.test(character) ? character : hex.replace(/../g, '=$&');
    const length = lines[lines.length - 1].length + piece.length + wordEnd.length;
    if (length > encodedWidth) lines.push(` ${wordStart}`);
    lines[lines.length - 1] += piece;
  }
  return lines.join(`${wordEnd}\n`) + wordEnd;
}

/** A folded header of free text in UTF-8. `start` is its name, and whatever is to stay readable. */
export function formatTextHeader(start: ByteString, text: ByteString, encodes = true): ByteString {
  if (encodes && needsEncoding(text)) return encodeWords(start, text, /^[!-<>@-^`-~]$/);
  return wrapWords(start, text.replace(/[\r\n]/g, ' '), ' ', plainWidth);
}

export interface Address {
  /** Empty where there is none. */
  name: ByteString;
  email: ByteString;
}

export function quotedName(name: ByteString): ByteString {
  return /[()<>[\]:;@,."\\]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name;
}

/** An address after `start`, such as `From: `, folded. */
export function formatAddress(start: ByteString, { name, email }: Address, encodes = true) {
  const isEncoded = encodes && needsEncoding(name);
  const named = isEncoded
    ? encodeWords(start, name, /^[A-Za-z0-9!*+\-/]$/)
    : wrapWords(start, quotedName(name.replace(/[\r\n]/g, ' ')), ' ', plainWidth);
  const bracketed = ` <${assertOneLine('address', email)}>`;
  const length = named.length - named.lastIndexOf('\n') - 1 + bracketed.length;
  return named + (length > (isEncoded ? encodedWidth : plainWidth) ? '\n' : '') + bracketed;
}

/** With its angle brackets. */
export function formatMessageId(text: ByteString): ByteString {
  const id = assertOneLine('message id', text).trim().replace(/^<|>$/g, '');
  if (/^[!-;=?-~]+$/.test(id)) return `<${id}>`;
  const message = `'${toDisplayText(text)}' is not a message id. One looks like <123@example.org>.`;
  throw new PlaitError('bad-argument', message);
}
