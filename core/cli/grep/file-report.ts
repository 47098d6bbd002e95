import { isUtf8 } from 'node:buffer';
import type { Driver } from '../../diff/drivers';
import { defaultHeadingRules, headingOf } from '../../diff/headings';
import { LineTable, type Lines } from '../../diff/line-table';
import { isAscii, toByteString, toDisplayText, trimBytes } from '../../format/bytes';
import type { ByteString } from '../../format/bytes';
import { isBinary } from '../../format/text/binary';
import { splitLines } from '../../format/text/lines';
import { LinePattern, matchesIn } from '../../operations/browsing/line-search';
import type { SearchOptions, TextLine } from '../../operations/browsing/line-search';
import type { Output } from '../io';
import { parseExpression, type Expression, type Token } from './expression';
import type { GrepValues } from './options';

/** A line that matches, stands near one, or heads its function. */
type Sign = ':' | '-' | '=';

/** Searches files one after another, and prints what `git grep` would. */
export class FileReporter {
  private readonly forBytes: Expression;
  /** For files in UTF-8, whose characters are matched whole. Null if a pattern is not UTF-8. */
  private readonly forText: Expression | null;
  private readonly before: number;
  private readonly after: number;
  private hasShownLines = false;

  constructor(
    private readonly stdout: Output,
    private readonly values: GrepValues,
    tokens: Token[],
    options: SearchOptions,
  ) {
    const isText = tokens.every(
      (token) => typeof token === 'string' || isUtf8(Buffer.from(token.pattern, 'latin1')),
    );
    this.forBytes = parseExpression(tokens, (pattern) => new LinePattern(pattern, options));
    this.forText = isText
      ? parseExpression(tokens, (pattern) => new LinePattern(toDisplayText(pattern), options))
      : null;
    this.before = values.before ?? values.context ?? 0;
    this.after = values.after ?? values.context ?? 0;
  }

  /** Whether the file counts as a find. */
  report(name: ByteString, data: Buffer, driver: Driver): boolean {
    const { values, stdout } = this;
    const isOpaque = values.binary !== 'text' && (driver.isBinary ?? isBinary(data));
    if (isOpaque && values.binary === 'skip') return false;
    const asText = this.forText && isUtf8(data) ? this.forText : null;
    const expression = asText ?? this.forBytes;
    const needsOnlyOne = values.quiet || values.report || (isOpaque && !values.count);
    const hits = this.search(expression, data.toString(asText ? 'utf8' : 'latin1'), !!needsOnlyOne);
    const isFind = hits.length > 0 !== (values.report === 'others');
    if (!isFind || values.quiet) return isFind;

    if (values.report) stdout.write(name + (values.nulTerminated ? '\0' : '\n'));
    else if (values.count) stdout.line(this.fields(':', [this.nameField(name)]) + hits.length);
    else if (isOpaque) stdout.line(`Binary file ${name} matches`);
    else {
      const toBytes = (text: string) => (asText && !isAscii(text) ? toByteString(text) : text);
      this.writeLines(name, new LineTable().add(data), hits, driver, expression, toBytes);
    }
    return true;
  }

  private search({ alternatives, only }: Expression, text: string, needsOnlyOne: boolean) {
    const { invert = false, allMatch, maxCount = -1 } = this.values;
    const all = () => splitLines(text).map((it) => it.replace(/\n$/, ''));
    if (allMatch && !alternatives.every((fits) => all().some(fits))) return [];
    const found =
      only && !invert
        ? only.linesIn(text)
        : all()
            .map((text, line) => ({ text, line }))
            .filter(({ text }) => alternatives.some((fits) => fits(text)) !== invert);
    const hits: TextLine[] = [];
    for (const hit of maxCount === 0 ? [] : found) {
      if (hits.push(hit) === maxCount || needsOnlyOne) break;
    }
    return hits;
  }

  private writeLines(
    name: ByteString,
    lines: Lines,
    hits: TextLine[],
    driver: Driver,
    { sought }: Expression,
    toBytes: (text: string) => ByteString,
  ): void {
    const { values, stdout } = this;
    const partsGroups = this.before > 0 || this.after > 0 || values.wholeFunction;
    if (this.hasShownLines && (values.breaks || partsGroups))
      stdout.line(values.breaks ? '' : '--');
    this.hasShownLines = true;
    if (values.heading) stdout.line(name);
    const texts = new Map(hits.map(({ line, text }) => [line, text]));
    let last: number | undefined;
    for (const [line, sign] of this.shownLines(lines, hits, driver)) {
      if (partsGroups && last !== undefined && line > last + 1) stdout.line('--');
      last = line;
      const write = (column: number | null, content: ByteString) => {
        const place = [values.lineNumber ? line + 1 : null, values.column ? column : null];
        const label = values.heading ? null : this.nameField(name);
        stdout.line(this.fields(sign, [label, ...place]) + content);
      };
      const text = texts.get(line) ?? '';
      const matches = values.column || values.onlyMatching ? [...matchesIn(text, sought)] : [];
      const columnOf = (start: number) => toBytes(text.slice(0, start)).length + 1;
      if (values.onlyMatching) {
        for (const { start, end } of matches)
          write(columnOf(start), toBytes(text.slice(start, end)));
      } else {
        const column = sign === ':' ? columnOf(matches.at(0)?.start ?? 0) : null;
        write(column, lines.text(line).replace(/\n$/, ''));
      }
    }
  }

  private shownLines(lines: Lines, hits: TextLine[], driver: Driver): [number, Sign][] {
    const { showFunction, wholeFunction } = this.values;
    const rules = driver.headingRules ?? defaultHeadingRules;
    const isHeading = (line: number) => headingOf(lines, line, rules) !== null;
    const isBlank = (line: number) => trimBytes(lines.text(line)) === '';
    const signs = new Map<number, Sign>();
    let shownEnd = 0;
    for (const { line } of hits) {
      let [start, end] = [line - this.before, line + 1 + this.after];
      if (showFunction || wholeFunction) {
        let heading = wholeFunction ? line : line - 1;
        while (heading >= shownEnd && !isHeading(heading)) heading--;
        if (heading >= shownEnd) signs.set(heading, '=');
        if (wholeFunction) {
          // The comment above a function belongs to it.
          while (heading > shownEnd && !isBlank(heading - 1) && !isHeading(heading - 1)) heading--;
          let next = line + 1;
          while (next < lines.count && !isHeading(next)) next++;
          while (next > line + 1 && isBlank(next - 1)) next--;
          [start, end] = [Math.min(start, heading), Math.max(end, next)];
        }
      }
      end = Math.min(end, lines.count);
      for (let at = Math.max(start, shownEnd); at < end; at++)
        if (!signs.has(at)) signs.set(at, '-');
      signs.set(line, ':');
      shownEnd = Math.max(shownEnd, end);
    }
    return [...signs].sort(([a], [b]) => a - b);
  }

  private nameField(name: ByteString): ByteString | null {
    return this.values.showNames === false ? null : name;
  }

  private fields(sign: Sign, fields: (ByteString | number | null)[]): ByteString {
    const separator = this.values.nulTerminated ? '\0' : sign;
    return fields.map((field) => (field === null ? '' : field + separator)).join('');
  }
}
