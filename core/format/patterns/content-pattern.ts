import { isAscii, toBuffer, toByteString, toDisplayText, type ByteString } from '../bytes';
import { compilePattern } from './pattern';

const newline = 0x0a;
const lowerCase = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 0x41 && byte <= 0x5a ? byte + 32 : byte,
);

/** Where the text next occurs, or -1. */
type Find = (data: Buffer, from: number) => number;

/** Horspool's search: the last byte under the needle says how far it can move on. */
function caselessFinder(text: ByteString): Find {
  const needle = Uint8Array.from(toBuffer(text), (byte) => lowerCase[byte]);
  const last = needle.length - 1;
  const shifts = Int32Array.from(lowerCase, (byte) =>
    byte === needle[last] ? 0 : last - needle.lastIndexOf(byte),
  );
  const afterMismatch = last === 0 ? 1 : last - needle.lastIndexOf(needle[last], last - 1);
  return (data, from) => {
    for (let end = from + last; end < data.length;) {
      const shift = shifts[data[end]];
      if (shift === 0) {
        let back = 1;
        while (back <= last && lowerCase[data[end - back]] === needle[last - back]) back++;
        if (back > last) return end - last;
      }
      end += shift || afterMismatch;
    }
    return -1;
  };
}

function finderOf(text: ByteString, ignoreCase: boolean): Find {
  if (ignoreCase && /[a-z]/i.test(text)) return caselessFinder(text);
  const needle = toBuffer(text);
  return (data, from) => data.indexOf(needle, from);
}

/**
 * ASCII text that every match of an extended or a JavaScript expression holds; often none. It reads
 * only what both syntaxes agree on, so it stops at the first bracket.
 */
export function requiredText(source: string): string {
  if (/\||\\[\dckpPux]|\(\?[a-z-]/.test(source)) return '';
  const runs = [''];
  let depth = 0;
  for (const [token] of source.matchAll(/\\.|\{[^}]*\}|./gs)) {
    if (token === '[') break;
    const isLiteral = /^([\w ,;:=<>"'#%&@/!~-]|\\[.()[\]{}*+?^$\\/])$/.test(token);
    if (token === '(' || token === ')') depth += token === '(' ? 1 : -1;
    if (isLiteral && depth === 0) runs[runs.length - 1] += token.at(-1);
    else {
      if (/^[*+?{]/.test(token)) runs[runs.length - 1] = runs[runs.length - 1].slice(0, -1);
      runs.push('');
    }
  }
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest));
}

/** Something to look for in files. Bytes are searched as they are wherever that gives the same answer. */
export class ContentPattern {
  private readonly everywhere: RegExp | undefined;
  private readonly find: Find | undefined;

  /** Every match holds `text`. Without an expression, that is the whole match. */
  private constructor(
    private readonly text: ByteString,
    ignoreCase: boolean,
    private readonly expression?: RegExp,
    private readonly encoding: 'utf8' | 'latin1' = 'utf8',
  ) {
    this.find = text === '' ? undefined : finderOf(text, ignoreCase);
    this.everywhere = expression && new RegExp(expression, `${expression.flags}g`);
  }

  static of(pattern: ByteString, syntax: 'fixed' | 'extended', ignoreCase = false): ContentPattern {
    const isFixed = syntax === 'fixed';
    if (isFixed && (!ignoreCase || isAscii(pattern)))
      return new ContentPattern(pattern, ignoreCase);
    const decoded = toDisplayText(pattern);
    const isUtf8 = toByteString(decoded) === pattern;
    const options = { syntax, ignoreCase, byLine: true };
    const expression = compilePattern(isUtf8 ? decoded : pattern, options);
    const text = isFixed ? '' : requiredText(pattern);
    return new ContentPattern(text, ignoreCase, expression, isUtf8 ? 'utf8' : 'latin1');
  }

  static ofExpression(expression: RegExp): ContentPattern {
    return new ContentPattern(requiredText(expression.source), expression.ignoreCase, expression);
  }

  /** Matches do not overlap. */
  count(data: Buffer): number {
    const { find, everywhere } = this;
    let at = find?.(data, 0) ?? 0;
    if (at < 0 || data.length === 0) return 0;
    if (everywhere) return data.toString(this.encoding).match(everywhere)?.length ?? 0;
    let count = 0;
    for (; find && at >= 0; at = find(data, at + this.text.length)) count++;
    return count;
  }

  /** How many lines hold a match. */
  countLines(data: Buffer): number {
    const { find, everywhere } = this;
    if (!find && everywhere && data.toString(this.encoding).search(everywhere) < 0) return 0;
    let count = 0;
    for (let from = 0; from < data.length;) {
      const at = find?.(data, from) ?? from;
      if (at < 0) break;
      const start = at === from ? from : data.lastIndexOf(newline, at - 1) + 1;
      from = data.indexOf(newline, at) + 1 || data.length;
      if (this.matchInLine(data.subarray(start, from)) !== null) count++;
    }
    return count;
  }

  /** The first match in a line, as display text. */
  matchInLine(line: Buffer): string | null {
    const content = line.at(-1) === newline ? line.subarray(0, -1) : line;
    if (this.expression) return this.expression.exec(content.toString(this.encoding))?.[0] ?? null;
    const at = this.find?.(content, 0) ?? -1;
    return at < 0 ? null : content.toString('utf8', at, at + this.text.length);
  }
}
