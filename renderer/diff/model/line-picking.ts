import type { MoveEnd, Span } from '../../../core/service/contract/diff';
import { placeOf } from '../../../core/service/model/diff-lines';
import type { DiffDocument } from './diff-document';
import { heights } from './shown-file';

/** Selecting whole lines, from the keyboard or on the way to some place. */

export function pickLines(document: DiffDocument, file: number, { start, end }: Span): void {
  const { text } = document.file(file);
  const side = text && placeOf(text.runs, start).kind === 'removed' ? 'old' : 'new';
  const [anchor, head] = [end - 1, start].map((line) => ({ line, column: 0 }));
  document.select({ file, side, anchor, head, lines: 'both' });
  document.showLine(file, start);
}

/** Loads a file's diff, where the user has not come to it yet. */
async function loaded(document: DiffDocument, file: number) {
  if (!document.file(file).diff) {
    const [diff] = await document.ask({ kind: 'diffs', files: [file] });
    document.setDiff(file, diff);
  }
  return document.file(file).text;
}

/** `line` counts from 0 in the new version. Without such a line in a hunk, shows the file. */
export async function revealLine(document: DiffDocument, path: string, line: number) {
  const file = document.files.findIndex((changed) => changed.path === path);
  if (file < 0) return;
  const text = await loaded(document, file);
  const run = text?.runs.find(
    ({ newLine, start, end }) => newLine !== null && line < newLine - 1 + end - start,
  );
  const start = run && run.start + line + 1 - run.newLine!;
  if (start === undefined || run?.kind !== 'added') return document.showFile(file);
  pickLines(document, file, { start, end: start + 1 });
}

export async function goToMoveEnd(document: DiffDocument, end: MoveEnd): Promise<void> {
  if (!document.listed.includes(end.file))
    document.setListed([...document.listed, end.file].sort((a, b) => a - b));
  if (await loaded(document, end.file)) pickLines(document, end.file, end);
}

/** The other end of the selected moved lines, or else of the first from the top of the view on. */
export function otherEndOfMove(document: DiffDocument): MoveEnd | undefined {
  const { selection, moves } = document;
  const selected = selection && moves.at(selection.file, selection.head.line);
  const top = firstLineInSight(document);
  return (selected ?? moves.firstFrom(top?.file ?? document.current ?? 0, top?.line ?? 0))?.other;
}

/** The first line that the header does not cover. */
export function firstLineInSight(document: DiffDocument): { file: number; line: number } | null {
  for (const { file, top } of document.sight()) {
    const y = heights.header - top + document.style.lineHeight / 2;
    const row = file.rowsBetween(y, y + heights.header).start;
    if (file.rows && row < file.rows.count)
      return { file: file.index, line: file.rows.lineOn(row) };
  }
  return null;
}

/** Moves the selection a line, or with `extend` only its end. With none in sight, begins at the top. */
export function stepLine(document: DiffDocument, step: 1 | -1, extend: boolean): void {
  const { selection } = document;
  const yOf = (file: number, line: number) =>
    document.topOf(file) + document.file(file).topOfLine(line) - document.top;
  const y = selection ? yOf(selection.file, selection.head.line) : -1;
  if (!selection || y < 0 || y > document.viewHeight) {
    const top = firstLineInSight(document);
    const shown = top && document.file(top.file).rows!.shown.find(({ end }) => end > top.line);
    const start = shown && Math.max(shown.start, top.line);
    if (top && start !== undefined && start !== null)
      pickLines(document, top.file, { start, end: start + 1 });
    return;
  }
  const { file } = selection;
  const shown = document.file(file).rows?.shown ?? [];
  const wanted = selection.head.line + step;
  const span =
    step > 0
      ? shown.find(({ end }) => end > wanted)
      : shown.filter(({ start }) => start <= wanted).at(-1);
  if (!span) return;
  const line = Math.max(span.start, Math.min(wanted, span.end - 1));
  const head = { line, column: 0 };
  const isRemoved = placeOf(document.file(file).text!.runs, line).kind === 'removed';
  const single = { anchor: head, side: isRemoved ? 'old' : 'new' } as const;
  document.select({ ...selection, ...(extend ? {} : single), head, lines: 'both' });
  const [least, most] = [heights.header, document.viewHeight - 2 * document.style.lineHeight];
  const newY = yOf(file, line);
  if (newY < least || newY > most)
    document.scrollTo(document.top + newY - (newY < least ? least : most));
}
