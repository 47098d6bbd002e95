import { isAscii, toByteString, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';

/** POSIX basic and extended expressions with the GNU additions, or plain text. */
export type PatternSyntax = 'basic' | 'extended' | 'fixed';

interface PatternOptions {
  syntax: PatternSyntax;
  ignoreCase?: boolean;
  /** `^` and `$` match at each line, and nothing but a newline matches a newline. */
  byLine?: boolean;
}

const characterClasses = new Map(
  Object.entries({
    alnum: '\\p{Alphabetic}0-9',
    alpha: '\\p{Alphabetic}',
    blank: ' \\t',
    cntrl: '\\x00-\\x1f\\x7f',
    digit: '0-9',
    graph: '!-~\\u{a1}-\\u{10ffff}',
    lower: '\\p{Lowercase}',
    print: ' -~\\u{a0}-\\u{10ffff}',
    punct: '!-\\/:-@\\[-`\\{-~',
    space: ' \\t-\\r',
    upper: '\\p{Uppercase}',
    xdigit: '0-9A-Fa-f',
  }),
);

const word = '[\\p{Alphabetic}0-9_]';
const wordStart = `(?<!${word})(?=${word})`;
const wordEnd = `(?<=${word})(?!${word})`;
const escapedAssertions = new Map([
  ['<', wordStart],
  ['>', wordEnd],
  ['b', `(?:${wordStart}|${wordEnd})`],
  ['B', `(?!${wordStart}|${wordEnd})`],
  ['`', '^'],
  ["'", '$'],
]);
const escapedSets = new Map([
  ['w', word],
  ['W', `[^${word.slice(1)}`],
  ['s', '[ \\t-\\r]'],
  ['S', '[^ \\t-\\r]'],
]);

function literal(character: string): string {
  return /\w/.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

const bracketToken = /\[\^?\]?(?:\[:[^\]]*:\]|\[\..\.\]|\[=.=\]|[^\]])*\]|\\?./gsuy;
const bracketMember = /\[:([^\]]*):\]|(?:\[[.=](.)[.=]\]|(.))(?:-(.))?/gsu;

class Translator {
  /** One entry for each finished term, so that a repetition can wrap the last. */
  private terms: string[] = [];
  private readonly openGroups: string[][] = [];
  private canRepeat = false;
  private readonly tokens: string[];
  private at = 0;

  constructor(
    private readonly pattern: string,
    private readonly options: PatternOptions,
  ) {
    this.tokens = pattern.match(bracketToken) ?? [];
  }

  translate(): string {
    while (this.at < this.tokens.length) this.readToken(this.tokens[this.at++]);
    if (this.openGroups.length > 0) throw badPattern(this.pattern, 'a group is not closed');
    return this.terms.join('');
  }

  /** The operator that a token stands for. The two syntaxes disagree on which take a backslash. */
  private operatorOf(token = ''): string | undefined {
    if (/^[*^$.]$/.test(token)) return token;
    return (this.options.syntax === 'basic' ? /^\\([(){}|+?])$/ : /^([(){}|+?])$/).exec(token)?.[1];
  }

  private readToken(token: string): void {
    const operator = this.operatorOf(token);
    const isBasic = this.options.syntax === 'basic';
    const { byLine } = this.options;
    if (operator === '(') {
      this.openGroups.push(this.terms);
      this.terms = [];
      this.canRepeat = false;
    } else if (operator === ')' && (isBasic || this.openGroups.length > 0)) this.closeGroup();
    else if (operator === '|') this.add('|', false);
    else if (operator === '.') this.add(byLine ? '[^\\n]' : '[^]');
    else if (operator === '^' && (!isBasic || this.isAtBranchStart())) {
      this.add(byLine ? '(?<![^\\n])' : '^', false);
    } else if (operator === '$' && (!isBasic || this.isAtBranchEnd())) {
      this.add(byLine ? '(?![^\\n])' : '$', false);
    } else if (operator && '*+?{'.includes(operator)) this.repeat(operator);
    else if (token[0] === '[') this.add(this.translateBracket(token));
    else if (token[0] === '\\') this.readEscape(token.slice(1));
    else this.add(literal(token));
  }

  private add(term: string, canRepeat = true): void {
    this.terms.push(term);
    this.canRepeat = canRepeat;
  }

  private isAtBranchStart(): boolean {
    return this.terms.length === 0 || this.terms.at(-1) === '|';
  }

  private isAtBranchEnd(): boolean {
    const next = this.operatorOf(this.tokens[this.at]);
    return this.at === this.tokens.length || next === ')' || next === '|';
  }

  private closeGroup(): void {
    const group = `(${this.terms.join('')})`;
    const outer = this.openGroups.pop();
    if (!outer) throw badPattern(this.pattern, 'a group is closed that was never opened');
    this.terms = outer;
    this.add(group);
  }

  private repeat(operator: string): void {
    if (!this.canRepeat) {
      if (this.options.syntax === 'basic' && operator !== '{') return this.add(literal(operator));
      throw badPattern(this.pattern, `there is nothing for ${operator} to repeat`);
    }
    // Wrapped, because JavaScript reads `a+?` as a lazy repetition.
    this.add(`(?:${this.terms.pop()})${operator === '{' ? this.readInterval() : operator}`);
  }

  private readInterval(): string {
    const end = this.tokens.findIndex(
      (token, at) => at >= this.at && this.operatorOf(token) === '}',
    );
    const bounds = this.tokens.slice(this.at, Math.max(end, 0)).join('');
    if (!/^(\d+|\d*,\d*)$/.test(bounds)) throw badPattern(this.pattern, 'a count is malformed');
    this.at = end + 1;
    return `{0${bounds}}`;
  }

  private readEscape(character: string): void {
    if (character === '') throw badPattern(this.pattern, 'it ends in a backslash');
    const assertion = escapedAssertions.get(character);
    if (assertion) this.add(assertion, false);
    else if (/[1-9]/.test(character)) this.add(`(?:\\${character})`);
    else this.add(escapedSets.get(character) ?? literal(character));
  }

  private translateBracket(token: string): string {
    const isNegated = token[1] === '^';
    const members = token.slice(isNegated ? 2 : 1, -1);
    if (members === '') throw badPattern(this.pattern, 'a [ is not closed');
    const parts = [...members.matchAll(bracketMember)].map(([, className, symbol, plain, last]) => {
      if (className === undefined)
        return literal(symbol ?? plain) + (last ? `-${literal(last)}` : '');
      const characters = characterClasses.get(className);
      if (!characters) throw badPattern(this.pattern, `there is no class [:${className}:]`);
      return characters;
    });
    return `[${isNegated ? (this.options.byLine ? '^\\n' : '^') : ''}${parts.join('')}]`;
  }
}

function badPattern(pattern: string, reason: string): PlaitError {
  const shown = pattern.length > 200 ? `${pattern.slice(0, 200)}…` : pattern;
  return new PlaitError('bad-argument', `The pattern '${shown}' is not valid: ${reason}.`);
}

/**
 * The pattern and the text it is matched with must both be display text, or both bytes. Among
 * alternatives the first that fits wins, where POSIX takes the longest; whether there is a match is
 * the same.
 */
export function compilePattern(pattern: string, options: PatternOptions): RegExp {
  const source =
    options.syntax === 'fixed'
      ? [...pattern].map(literal).join('')
      : new Translator(pattern, options).translate();
  return compile(pattern, source, options.ignoreCase ? 'iu' : 'u');
}

/** JavaScript's own dialect, which stands in for Perl's. Only `\p` needs its stricter mode. */
export function compileScriptPattern(pattern: string, ignoreCase = false): RegExp {
  return compile(pattern, pattern, (ignoreCase ? 'is' : 's') + (/\\p\{/i.test(pattern) ? 'u' : ''));
}

function compile(pattern: string, source: string, flags: string): RegExp {
  try {
    const expression = new RegExp(source, flags);
    // That one is too large comes out only at its first use, on narrow and on wide text.
    if (source.length > 1000) for (const text of ['', '\u0100']) expression.test(text);
    return expression;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw badPattern(pattern, error.message.replace(/^.*: /s, '').toLowerCase());
  }
}

/** Matches whole characters, as Git does in a UTF-8 locale, or bytes if the pattern is not UTF-8. */
export function patternMatcher(
  pattern: ByteString,
  options: PatternOptions,
): (text: ByteString) => boolean {
  const decoded = toDisplayText(pattern);
  const isUtf8 = isAscii(pattern) || toByteString(decoded) === pattern;
  const expression = compilePattern(isUtf8 ? decoded : pattern, options);
  return (text) => expression.test(isUtf8 ? toDisplayText(text) : text);
}
