import {
  compilePattern,
  compileScriptPattern,
  type PatternSyntax,
} from '../../format/patterns/pattern';

export interface SearchOptions {
  /** `perl` is JavaScript's dialect of Perl's expressions. */
  syntax: PatternSyntax | 'perl';
  ignoreCase?: boolean;
  wholeWords?: boolean;
}

export interface TextLine {
  /** From 0. */
  line: number;
  /** Without its newline. */
  text: string;
}

/** One pattern, sought a line at a time. It and the text are both display text, or both bytes. */
export class LinePattern {
  private readonly expression: RegExp;
  /** Whether it never matches across lines, so that a whole file can be scanned at once. */
  private readonly keepsToLines: boolean;

  constructor(pattern: string, { syntax, ignoreCase, wholeWords }: SearchOptions) {
    const { source, flags } =
      syntax === 'perl'
        ? compileScriptPattern(pattern, ignoreCase)
        : compilePattern(pattern, { syntax, ignoreCase, byLine: true });
    const bounded = wholeWords ? `(?<!\\w)(?=[^\\n])(?:${source})(?!\\w)` : source;
    this.expression = new RegExp(bounded, `${flags}g`);
    this.keepsToLines = syntax === 'fixed' || (syntax !== 'perl' && !/\\[`']/.test(pattern));
  }

  /** The first match in a line from a column on. */
  find(line: string, from = 0): { start: number; end: number } | null {
    this.expression.lastIndex = from;
    const match = this.expression.exec(line);
    return match && { start: match.index, end: match.index + match[0].length };
  }

  /** The lines of a whole text in which it is found. */
  *linesIn(text: string): Generator<TextLine> {
    for (let line = 0, start = 0; start < text.length; line++) {
      const candidate = this.keepsToLines ? this.find(text, start)?.start : start;
      if (candidate === undefined) return;
      let end = text.indexOf('\n', start);
      for (; end >= 0 && end < candidate; line++) end = text.indexOf('\n', (start = end + 1));
      if (start === text.length) return;
      const content = text.slice(start, end < 0 ? undefined : end);
      if (this.find(content)) yield { line, text: content };
      start += content.length + 1;
    }
  }
}

/** Every match of any of the patterns in a line, without overlaps. */
export function* matchesIn(line: string, patterns: readonly LinePattern[]) {
  for (let from = 0; from < line.length;) {
    const [first] = patterns
      .flatMap((pattern) => pattern.find(line, from) ?? [])
      .sort((a, b) => a.start - b.start || b.end - a.end);
    if (!first) return;
    if (first.end > first.start) yield first;
    from =
      first.end > first.start
        ? first.end
        : first.start + (line.codePointAt(first.start)! > 0xffff ? 2 : 1);
  }
}
