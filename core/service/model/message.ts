/** A commit message as the window sets it. */

export const possibleCommitId = /\b[0-9a-f]{7,64}\b/g;

interface MessagePart {
  text: string;
  url?: string;
  commit?: string;
  /** It stood between backticks. */
  isCode?: boolean;
}

interface MessageBlock {
  /** `prose` may be wrapped anew; `verbatim` is indented or tabular, and needs fixed widths. */
  kind: 'prose' | 'verbatim' | 'trailers';
  text: string;
}

const linkable = new RegExp(
  `https?://[^\\s<>"\`\\p{C}‹\u2400-\u2421]+|${possibleCommitId.source}`,
  'gu',
);
const trailer = /^[A-Z][\w]*(-\w+)+: |^(Fixes|Closes|Link|Cc|Refs|Bug): /i;
const listItem = /^\s*([-*+•]|\d+[.)]|\[\d+\]|\(\w\))\s/;
/** The subjects that a merge brought in, which Git lists one to a line. */
const mergeLog = /^\* .*:( \(\d+ commits\))?\n {2}/;
/** A shorter line was ended on purpose. */
const shortestWrappedLine = 50;

/** Splits text at its web addresses, its code, and at the ids that `mentions` resolves. */
export function linkMessage(text: string, mentions: Record<string, string>): MessagePart[] {
  const parts: MessagePart[] = [];
  let done = 0;
  for (const { 0: word, index } of text.matchAll(linkable)) {
    const url = word.startsWith('http') ? withoutClosingPunctuation(word) : undefined;
    if (!url && !Object.hasOwn(mentions, word)) continue;
    const link = url ? { text: url, url } : { text: word, commit: mentions[word] };
    parts.push({ text: text.slice(done, index) }, link);
    done = index + link.text.length;
  }
  return [...parts, { text: text.slice(done) }].flatMap(withCode).filter(({ text }) => text !== '');
}

function withCode(part: MessagePart): MessagePart[] {
  if (part.url ?? part.commit) return [part];
  // The backticks stay, so that the text copies as it was written.
  const pieces = part.text.split(/(?<![`\w])(`[^`\s](?:[^`\n]{0,80}[^`\s])?`)(?!`)/);
  return pieces.map((text, nth) => (nth % 2 === 1 ? { text, isCode: true } : { text }));
}

/** Paragraphs, with the line breaks that only served a 72-column terminal taken out. */
export function messageBlocks(body: string): MessageBlock[] {
  const paragraphs = body.split(/\n(?:[ \t]*\n)+/).filter((text) => text !== '');
  return paragraphs.map((text) => {
    const lines = text.split('\n');
    if (lines.every((line) => trailer.test(line))) return { kind: 'trailers', text };
    const isIndented = lines.every((line) => /^(\t| {2})/.test(line)) && !listItem.test(text);
    if (mergeLog.test(text)) return { kind: 'prose', text };
    if (isIndented || /\S {3,}\S|^```/m.test(text)) return { kind: 'verbatim', text };
    return { kind: 'prose', text: unwrapped(lines) };
  });
}

function unwrapped(lines: string[]): string {
  let isInItem = false;
  const pieces = lines.map((line, nth) => {
    const isItem = listItem.test(line);
    isInItem ||= isItem;
    if (nth === 0) return line;
    const startsAnew = isItem || trailer.test(line) || /^\s*[>$#|]/.test(line);
    const carriesOn = !startsAnew && (isInItem || /^\S/.test(line));
    const wasWrapped = lines[nth - 1].length >= shortestWrappedLine;
    return carriesOn && wasWrapped ? ` ${line.trimStart()}` : `\n${line}`;
  });
  return pieces.join('');
}

/** A closing bracket belongs to the address only if it opened there. */
function withoutClosingPunctuation(url: string): string {
  const closers = `.,;:!?'*${url.includes('(') ? '' : ')'}${url.includes('[') ? '' : ']'}`;
  let end = url.length;
  while (closers.includes(url[end - 1])) end--;
  return url.slice(0, end);
}
