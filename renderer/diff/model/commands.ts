import { bisectLeft } from 'd3-array';
import { copyText } from '../../ui/clipboard';
import type { DiffDocument } from './diff-document';
import { DiffLoader } from './loader';
import { copyQuestion, isEmpty } from './selection';
import { heights } from './shown-file';

/** What the user can do to a document, beyond what one of its own methods does. */

const excerptLead = 40;

/** Readies `next` to replace `previous` with no jump and no blank rows. */
export async function takeOver(next: DiffDocument, previous: DiffDocument): Promise<void> {
  next.continueFrom(previous);
  await new DiffLoader(next).prepare();
}

export function stepToFile(document: DiffDocument, step: 1 | -1): void {
  const { listed, current = 0 } = document;
  const target = listed[bisectLeft(listed, current) + step];
  if (target !== undefined) document.showFile(target);
}

/** Scrolls to the next or previous hunk, or else file. */
export function stepToChange(document: DiffDocument, step: 1 | -1): void {
  const { top } = document;
  const stops = document.sight(1).flatMap(({ file }) => {
    const fileTop = document.topOf(file.index);
    const hunks = file.rows ? file.text!.hunks.slice(1) : [];
    const hunkTops = hunks.map(({ start }) => file.topOfLine(start) - heights.header - heights.gap);
    return [0, ...hunkTops, file.height].map((y) => fileTop + y);
  });
  const target = step > 0 ? stops.find((y) => y > top) : stops.reverse().find((y) => y < top);
  if (target !== undefined) document.scrollTo(target);
}

export function requestWithheld(document: DiffDocument, index: number): void {
  document.change(index, (file) => Object.assign(file, { diff: null, isRequested: true }));
}

/** Moves the excerpt of a long line so that it shows a column. */
export async function showColumn(
  document: DiffDocument,
  { file, line, column }: { file: number; line: number; column: number },
): Promise<void> {
  const spans = [{ start: line, end: line + 1 }];
  const from = Math.max(0, column - excerptLead);
  const [page] = await document.ask({ kind: 'lines', file, spans, from });
  document.change(file, ({ lines }) => lines.set(line, page.lines[0]));
}

export function selectWholeFile(
  document: DiffDocument,
  file = document.selection?.file ?? document.current,
): void {
  const { text, diff } = file === undefined ? {} : document.file(file);
  const end = text?.runs.at(-1)?.end;
  if (file === undefined || !end) return;
  const earlier = document.selection?.file === file ? document.selection : null;
  const side = earlier?.side ?? (diff?.after ? 'new' : 'old');
  const [anchor, head] = [0, end - 1].map((line) => ({ line, column: 0 }));
  document.select({ file, side, anchor, head, lines: 'side' });
}

export function hasSelectedText({ selection }: DiffDocument): boolean {
  return selection !== null && !isEmpty(selection);
}

export async function copySelection(document: DiffDocument): Promise<void> {
  const { selection } = document;
  const rows = selection && document.file(selection.file).rows;
  if (!selection || !rows || isEmpty(selection)) return;
  const text = await document.ask(copyQuestion(selection, rows.shown));
  copyText(text, `the selection, from the ${selection.side} version`);
}
