import type { Span, TextBody } from '../../core/service/contract/diff';
import type { DiffDocument } from '../diff/model/diff-document';

/** Picking lines and hunks without a mouse. */

function nextChangedLine({ runs }: TextBody, from: number, step: 1 | -1): Span | undefined {
  const changed = runs.filter(({ kind }) => kind !== 'same');
  const run =
    step > 0
      ? changed.find(({ end }) => end > from + 1)
      : changed.reverse().find(({ start }) => start < from);
  const line = run && Math.min(Math.max(from + step, run.start), run.end - 1);
  return line === undefined ? undefined : { start: line, end: line + 1 };
}

function nextHunk({ hunks }: TextBody, from: number): Span | undefined {
  return hunks.find(({ start }) => start > from) ?? hunks.at(0);
}

/** The line above the first in sight, so that picking carries on where the user is. */
function lineAboveSight(document: DiffDocument, index: number): number {
  const seen = document.sight().find(({ file }) => file.index === index);
  return (seen?.file.rows?.lineOn(seen.rows.start) ?? 0) - 1;
}

export function pickNext(document: DiffDocument, what: 1 | -1 | 'hunk', extend = false): void {
  const { selection } = document;
  const file = document.current ?? 0;
  const { text } = document.file(file);
  const earlier = selection?.file === file ? selection : null;
  const from = earlier?.head.line ?? lineAboveSight(document, file);
  const span = text && (what === 'hunk' ? nextHunk(text, from) : nextChangedLine(text, from, what));
  if (!span) return;
  const anchor = (extend && earlier?.anchor) || { line: span.start, column: 0 };
  document.select({
    file,
    side: 'new',
    anchor,
    head: { line: span.end - 1, column: 0 },
    lines: 'both',
  });
  document.showLine(file, span.start);
}
