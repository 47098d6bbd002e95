import { trimBytes, trimBytesEnd, type ByteString } from './bytes';
import type { Person } from './person';
import { trailerBlock } from './trailers';

export const cleanupModes = ['strip', 'whitespace', 'verbatim', 'scissors'] as const;
export type CleanupMode = (typeof cleanupModes)[number];

const signOffKey = 'Signed-off-by: ';

/** `comment`, here and below, is what a comment line starts with. */
export function scissorsLine(comment: ByteString): ByteString {
  return `${comment} ${'-'.repeat(24)} >8 ${'-'.repeat(24)}\n`;
}

export function beforeScissors(message: ByteString, comment: ByteString): ByteString {
  const cut = `\n${message}`.indexOf(`\n${scissorsLine(comment)}`);
  return cut < 0 ? message : message.slice(0, cut);
}

/** Lines as comments, each with its newline. */
export function commentedOut(lines: readonly ByteString[], comment: ByteString): ByteString {
  return lines.map((line) => `${comment}${/^(\t|$)/.test(line) ? '' : ' '}${line}\n`).join('');
}

/** Unless verbatim, the result is empty or ends in one newline. */
export function cleanMessage(message: ByteString, mode: CleanupMode, comment = '#'): ByteString {
  if (mode === 'verbatim') return message;
  const text = (mode === 'scissors' ? beforeScissors(message, comment) : message)
    .split('\n')
    .filter((line) => mode !== 'strip' || !line.startsWith(comment))
    .map(trimBytesEnd)
    .join('\n');
  return `${text}\n`.replace(/\n{3,}/g, '\n\n').replace(/^\n+|\n(?=\n$)/g, '');
}

/** Whether there is nothing but white space and sign-offs. */
export function saysNothing(message: ByteString): boolean {
  return message.split('\n').every((line) => line.startsWith(signOffKey) || !trimBytes(line));
}

/** How much precedes the comments, blank lines and list of conflicts that close a message. */
function lengthOfText(message: ByteString, comment: ByteString): number {
  const [first = '', ...others] = beforeScissors(message, comment).split(/(?<=\n)/);
  let [length, position, isInConflicts] = [first.length, first.length, false];
  for (const line of others) {
    position += line.length;
    isInConflicts ||= line === 'Conflicts:\n';
    const isListed = isInConflicts && (line === 'Conflicts:\n' || line.startsWith('\t'));
    if (isListed || line === '\n' || line.startsWith(comment)) continue;
    [length, isInConflicts] = [position, false];
  }
  return length;
}

/** Adds a line to the trailers, or starts them, unless it is the last of them already. */
export function appendTrailer(message: ByteString, line: ByteString, comment = '#'): ByteString {
  const length = lengthOfText(message, comment);
  // An empty message keeps a line free for its subject.
  const text = message.slice(0, length).replace(/\n?$/, '\n');
  const closing = message.slice(length);
  const trailers = trailerBlock(text);
  const isLast = text === `${line}\n` || `\n${trailers}`.endsWith(`\n${line}\n`);
  return isLast ? text + closing : `${text}${trailers ? '' : '\n'}${line}\n${closing}`;
}

export function signOff(message: ByteString, { name, email }: Person, comment = '#'): ByteString {
  return appendTrailer(message, `${signOffKey}${name} <${email}>`, comment);
}
