import { headingFinder, type HeadingRule } from '../../diff/headings';
import { toBuffer } from '../../format/bytes';
import type { DiffHunk, DiffLine, LinePage, QuestionOf, Span } from '../contract/diff';
import {
  isOnSide,
  lineInVersion,
  placeOf,
  runsWithin,
  spanAt,
  type LinePlace,
} from '../model/diff-lines';
import { changedWords } from './changed-words';
import type { Outline } from './outline';
import type { TextVersion } from './text-version';

const excerptLength = 2000;
const excerptLead = 40;
/** Beyond this many lines, words are compared only between lines that stand level. */
const largestBlock = 120;
const longestSource = 2 * 1024 * 1024;

interface Style {
  headingRules: HeadingRule[];
  ignoreWhitespace: boolean;
  /** Which endings of changed lines to point out. */
  notableEndings: DiffLine['ending'][];
}

/** The diff of one text file, from which any lines can be drawn. */
export class ComparedText {
  private readonly words = new Map<number, Span[]>();

  constructor(
    readonly outline: Outline,
    readonly texts: TextVersion[],
    private readonly style: Style,
  ) {}

  get lineCount(): number {
    return this.outline.runs.at(-1)?.end ?? 0;
  }

  count(kind: 'added' | 'removed'): number {
    const { runs } = this.outline;
    return runs.reduce((sum, run) => sum + (run.kind === kind ? run.end - run.start : 0), 0);
  }

  hunks(): DiffHunk[] {
    const headingAbove = headingFinder(this.outline.versions[0], this.style.headingRules);
    return this.outline.hunks.map(({ start, end, above }) => {
      const bytes = toBuffer(headingAbove(above));
      return { start, end, heading: this.texts[0].decodeBytes(bytes).replace(/^\ufeff/, '') };
    });
  }

  /** The lines of these spans, up to `limit` in all. */
  pages(spans: Span[], limit: number, excerptStart?: number): LinePage[] {
    const pages: LinePage[] = [];
    for (const { start, end } of spans) {
      const length = Math.min(Math.min(end, this.lineCount) - start, limit);
      if (length <= 0) continue;
      limit -= length;
      const lines = Array.from({ length }, (_, nth) => this.line(start + nth, excerptStart));
      pages.push({ start, lines });
    }
    return pages;
  }

  source(version: number, lineCount: number): string {
    const lines = this.outline.versions.at(version);
    if (!lines) return '';
    const count = Math.min(lineCount, lines.lineAt(longestSource));
    return this.textOfLines(version, 0, count).join('');
  }

  copy({ side, spans, from, to }: QuestionOf<'copy'>): string {
    const lines = spans
      .flatMap((span) => runsWithin(this.outline.runs, span))
      .filter((run) => isOnSide(run.kind, side))
      .flatMap((run) => this.textOfLines(run.version, lineInVersion(run), run.end - run.start));
    if (lines.length === 0) return '';
    if (to !== null) lines[lines.length - 1] = lines[lines.length - 1].slice(0, to);
    lines[0] = lines[0].slice(from);
    return lines.join('');
  }

  *find(pattern: RegExp, spans: Span[], throwIfCancelled: () => void) {
    for (const run of spans.flatMap((span) => runsWithin(this.outline.runs, span))) {
      for (let line = run.start; line < run.end; line++) {
        throwIfCancelled();
        const text = this.wholeLine(run.version, lineInVersion(run) + line - run.start);
        for (const { index } of text.matchAll(pattern)) yield { line, column: index };
      }
    }
  }

  private line(index: number, excerptStart?: number): DiffLine {
    const place = placeOf(this.outline.runs, index);
    const { text, ending } = this.read(place);
    const line: DiffLine = { text };
    if (place.kind !== 'same') {
      const words = this.wordsOf(index, place);
      if (words.length > 0) line.words = words;
      if (this.style.notableEndings.includes(ending)) line.ending = ending;
    }
    if (text.length <= excerptLength) return line;
    const firstChange = line.words?.[0].start ?? 0;
    const wanted =
      excerptStart ?? (firstChange < excerptLength / 2 ? 0 : firstChange - excerptLead);
    const from = characterStart(text, Math.min(wanted, text.length - 1));
    const excerpt = text.slice(from, characterStart(text, from + excerptLength));
    return { ...line, text: excerpt, cut: { from, length: text.length } };
  }

  private read(place: LinePlace): Required<Pick<DiffLine, 'text' | 'ending'>> {
    const whole = this.wholeLine(place.version, lineInVersion(place));
    if (whole.endsWith('\r\n')) return { text: whole.slice(0, -2), ending: 'CRLF' };
    if (whole.endsWith('\n')) return { text: whole.slice(0, -1), ending: 'LF' };
    return { text: whole, ending: 'none' };
  }

  private wholeLine(version: number, line: number): string {
    const { starts } = this.outline.versions[version];
    return this.texts[version].decode(starts[line], starts[line + 1]);
  }

  private textOfLines(version: number, first: number, length: number): string[] {
    return Array.from({ length }, (_, nth) => this.wholeLine(version, first + nth));
  }

  private wordsOf(line: number, place: LinePlace): Span[] {
    if (!this.words.has(line)) {
      const [removed, added] = this.blockAround(line, place);
      if (removed.length === 0) return [];
      const textOf = (index: number) => this.read(placeOf(this.outline.runs, index)).text;
      const { ignoreWhitespace } = this.style;
      const words = changedWords(removed.map(textOf), added.map(textOf), ignoreWhitespace);
      [...removed, ...added].forEach((index, nth) => this.words.set(index, words[nth]));
    }
    return this.words.get(line) ?? [];
  }

  /** The removed lines and the added lines that replace them; both empty if there is no such pair. */
  private blockAround(line: number, { kind }: LinePlace): [number[], number[]] {
    const { runs } = this.outline;
    const first = spanAt(runs, line) - (kind === 'added' ? 1 : 0);
    const [removed, added] = [runs[first], runs[first + 1]];
    if (removed?.kind !== 'removed' || added?.kind !== 'added') return [[], []];
    if (added.end - removed.start <= largestBlock) return [linesOf(removed), linesOf(added)];
    if (added.end - added.start !== removed.end - removed.start) return [[], []];
    const offset = line - (kind === 'added' ? added : removed).start;
    return [[removed.start + offset], [added.start + offset]];
  }
}

function linesOf({ start, end }: Span): number[] {
  return Array.from({ length: end - start }, (_, nth) => start + nth);
}

/** Steps back from the middle of a surrogate pair. */
function characterStart(text: string, at: number): number {
  return (text.charCodeAt(at) & 0xfc00) === 0xdc00 ? at - 1 : at;
}
