import { bisector } from 'd3-array';
import type { LineRun, Span } from '../contract/diff';
import { escapeExpression } from './text';

export type Side = 'old' | 'new';

/** One line of a diff: its kind, and its numbers from 1. */
export type LinePlace = Omit<LineRun, 'start' | 'end'>;

export const maxFindHits = 10_000;

const byEnd = bisector((span: Span) => span.end);

/** Among ordered spans, the place of the first that holds `position` or lies after it. */
export function spanAt(spans: readonly Span[], position: number): number {
  return byEnd.right(spans, position);
}

export function placeOf(runs: readonly LineRun[], line: number): LinePlace {
  const { start, kind, oldLine, newLine, version, marks } = runs[spanAt(runs, line)];
  const numbered = (first: number | null) => (first === null ? null : first + line - start);
  return { kind, oldLine: numbered(oldLine), newLine: numbered(newLine), version, marks };
}

/** Where a line, or the first of a run, is in the version that holds its text; from 0. */
export function lineInVersion({ oldLine, newLine }: LinePlace): number {
  return (newLine ?? oldLine ?? 1) - 1;
}

export function isOnSide(kind: LineRun['kind'], side: Side): boolean {
  return kind !== (side === 'old' ? 'added' : 'removed');
}

/** The parts of runs that lie within a span. */
export function runsWithin(runs: readonly LineRun[], { start, end }: Span): LineRun[] {
  const parts: LineRun[] = [];
  for (let at = spanAt(runs, start); start < end && runs[at]?.start < end; at++) {
    const from = Math.max(start, runs[at].start);
    parts.push({ ...placeOf(runs, from), start: from, end: Math.min(end, runs[at].end) });
  }
  return parts;
}

/** Matches text literally. Folding case through a pattern keeps columns where they are. */
export function literalPattern(text: string, matchCase: boolean): RegExp {
  return new RegExp(escapeExpression(text), matchCase ? 'g' : 'gi');
}
