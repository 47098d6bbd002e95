import type { QuestionOf, Span, TextBody } from '../../../core/service/contract/diff';
import { isOnSide, runsWithin, type Side } from '../../../core/service/model/diff-lines';

export interface Point {
  line: number;
  column: number;
}

/** Kept as numbers, because the browser's own selection dies with the rows that scroll away. */
export interface DiffSelection {
  file: number;
  /** The one side whose text it copies. */
  side: Side;
  anchor: Point;
  head: Point;
  /** Whole lines, as chosen in the gutter: those of `side`, or of both sides. */
  lines?: 'side' | 'both';
}

/** Changed lines by their numbers from 1: removed ones in the old file, added ones in the new. */
export interface ChangedLines {
  removed: number[];
  added: number[];
}

function endsOf({ anchor, head }: DiffSelection): [Point, Point] {
  const order = anchor.line - head.line || anchor.column - head.column;
  return order <= 0 ? [anchor, head] : [head, anchor];
}

export function linesOf(selection: DiffSelection): Span {
  const [first, last] = endsOf(selection);
  return { start: first.line, end: last.line + 1 };
}

export function isEmpty({ anchor, head, lines }: DiffSelection): boolean {
  return !lines && anchor.line === head.line && anchor.column === head.column;
}

/** The selected columns of a line on its side; `end` is infinite where its ending is included. */
export function columnsOf(selection: DiffSelection, line: number): Span | null {
  const [first, last] = endsOf(selection);
  if (line < first.line || line > last.line) return null;
  return {
    start: line === first.line && !selection.lines ? first.column : 0,
    end: line === last.line && !selection.lines ? last.column : Infinity,
  };
}

export function copyQuestion(selection: DiffSelection, shown: Span[]): QuestionOf<'copy'> {
  const { file, side, lines } = selection;
  const [first, last] = endsOf(selection);
  const spans = shown
    .map(({ start, end }) => ({
      start: Math.max(start, first.line),
      end: Math.min(end, last.line + 1),
    }))
    .filter(({ start, end }) => start < end);
  const [from, to] = lines ? [0, null] : [first.column, last.column];
  return { kind: 'copy', file, side, spans, from, to };
}

/** The changed lines within a span such as a hunk; with `side`, of that side only. */
export function changedLinesIn({ runs }: TextBody, span: Span, side?: Side): ChangedLines {
  const changed: ChangedLines = { removed: [], added: [] };
  for (const { kind, start, end, oldLine, newLine } of runsWithin(runs, span)) {
    if (kind === 'same' || (side && !isOnSide(kind, side))) continue;
    for (let nth = 0; nth < end - start; nth++) changed[kind].push((oldLine ?? newLine!) + nth);
  }
  return changed;
}
