import { isUtf8 } from 'node:buffer';
import { toBuffer, type ByteString } from '../../format/bytes';
import { formatBinaryHunk } from '../../format/patch/binary-hunk';
import { Mode } from '../../format/tree';
import {
  absentVersion,
  changeBetween,
  exists,
  formatMode,
  isMove,
  type FileChange,
} from '../change';
import { contentOf } from '../content';
import { headingFinder } from '../headings';
import { groupHunks, type Hunk } from '../hunks';
import type { Lines } from '../line-table';
import type { LineDiff } from '../lines';
import type { Write } from './options';
import type { Printer } from './printer';

type LineWriter = Pick<Printer, 'write' | 'emptyLineMark'>;

export const noFile = '/dev/null';

export function writePatch(printer: Printer, change: FileChange): void {
  const { status, before, after } = change;
  if (before.mode === Mode.tree || after.mode === Mode.tree) return;
  if (status === 'U' && !change.remarks) return printer.write(`* Unmerged path ${after.path}\n`);
  if (status !== 'T') return writeFilePatch(printer, change);
  // No patch turns a file into a symlink, so one goes and the other comes.
  const { remarks } = change;
  writeFilePatch(printer, { ...changeBetween(before, absentVersion(before)), remarks });
  writeFilePatch(printer, { ...changeBetween(absentVersion(after), after), remarks });
}

function writeFilePatch(printer: Printer, change: FileChange): void {
  const { before, after } = change;
  const remarks = (change.remarks ?? []).map((line) => `${line}\n`);
  const facts = describeChange(printer, change) + remarks.join('');
  const title = `diff --git ${printer.oldLabel(before.path)} ${printer.newLabel(after.path)}\n`;
  const isUnedited = before.id === after.id && !before.isDirty && !after.isDirty;
  if (isUnedited) return printer.write(facts && title + facts);

  const diff = printer.differ.diff(change, printer.options);
  const holdsBinary = !diff && printer.options.binary;
  const header = title + facts + formatIndexLine(printer, change, holdsBinary);
  if (holdsBinary) return printer.write(header + formatBinaryPatch(printer, change));
  const from = exists(before) ? printer.oldLabel(before.path) : noFile;
  const to = exists(after) ? printer.newLabel(after.path) : noFile;
  if (!diff) return printer.write(`${header}Binary files ${from} and ${to} differ\n`);
  if (diff.hunks.length === 0) return printer.write(facts && header);

  printer.write(`${header}--- ${delimited(from)}\n+++ ${delimited(to)}\n`);
  const headingAbove = headingFinder(diff.before, diff.headingRules);
  for (const hunk of diff.hunks) {
    printer.write(formatHunkHeader(hunk, headingAbove(hunk.oldStart)));
    writeHunk(printer, diff, hunk);
  }
}

/** The hunks alone, with no headings. */
export function writeBareHunks(diff: LineDiff, write: Write): void {
  for (const hunk of groupHunks(diff)) {
    write(formatHunkHeader(hunk, ''));
    writeHunk({ write, emptyLineMark: ' ' }, diff, hunk);
  }
}

/** The header lines that say what happened besides an edit. */
function describeChange(printer: Printer, change: FileChange): ByteString {
  const { status, before, after, similarity } = change;
  if (status === 'A') return `new file mode ${formatMode(after.mode)}\n`;
  if (status === 'D') return `deleted file mode ${formatMode(before.mode)}\n`;
  const lines: ByteString[] = [];
  if (before.mode !== after.mode) {
    lines.push(`old mode ${formatMode(before.mode)}\n`, `new mode ${formatMode(after.mode)}\n`);
  }
  if (isMove(change)) {
    const verb = status === 'R' ? 'rename' : 'copy';
    lines.push(
      `similarity index ${similarity}%\n`,
      `${verb} from ${printer.quote(before.path)}\n`,
      `${verb} to ${printer.quote(after.path)}\n`,
    );
  }
  return lines.join('');
}

function formatIndexLine(printer: Printer, { before, after }: FileChange, isFull = false): string {
  if (before.id === after.id) return '';
  const mode = before.mode === after.mode ? ` ${formatMode(after.mode)}` : '';
  const ids = [before, after].map((file) => (isFull ? file.id : printer.indexId(file)));
  return `index ${ids.join('..')}${mode}\n`;
}

/** Both ways, so that it can be taken back. */
function formatBinaryPatch({ differ }: Printer, { before, after }: FileChange): ByteString {
  const [old, fresh] = [before, after].map((file) => contentOf(differ.reader, file));
  return `GIT binary patch\n${formatBinaryHunk(old, fresh)}${formatBinaryHunk(fresh, old)}`;
}

/** A tab shows `patch` where a name with spaces ends. */
function delimited(label: ByteString): ByteString {
  return label.includes(' ') ? `${label}\t` : label;
}

function formatHunkHeader(hunk: Hunk, heading: ByteString): ByteString {
  const oldRange = formatRange(hunk.oldStart, hunk.oldEnd);
  const newRange = formatRange(hunk.newStart, hunk.newEnd);
  return `@@ -${oldRange} +${newRange} @@${heading && ` ${validStart(heading)}`}\n`;
}

/** An empty range is named by the line before it. */
function formatRange(start: number, end: number): string {
  if (start === end) return `${start},0`;
  return end - start === 1 ? `${end}` : `${start + 1},${end - start}`;
}

/** A heading ends where it stops being UTF-8, as it does when cut within a character. */
function validStart(heading: ByteString): ByteString {
  let end = heading.length;
  while (!isUtf8(toBuffer(heading.slice(0, end)))) end--;
  return heading.slice(0, end);
}

/** Unchanged lines come from the new side, which matters when whitespace is ignored. */
function writeHunk(printer: LineWriter, { before, after }: LineDiff, hunk: Hunk): void {
  let unchangedFrom = hunk.newStart;
  for (const edit of hunk.edits) {
    writeLines(printer, ' ', after, unchangedFrom, edit.newStart);
    writeLines(printer, '-', before, edit.oldStart, edit.oldEnd);
    writeLines(printer, '+', after, edit.newStart, edit.newEnd);
    unchangedFrom = edit.newEnd;
  }
  writeLines(printer, ' ', after, unchangedFrom, hunk.newEnd);
}

const linesPerWrite = 1024;

function writeLines(printer: LineWriter, mark: string, lines: Lines, start: number, end: number) {
  const { starts } = lines;
  const emptyLine = `${mark === ' ' ? printer.emptyLineMark : mark}\n`;
  for (let first = start; first < end; first += linesPerWrite) {
    const stop = Math.min(first + linesPerWrite, end);
    const text = lines.text(first, stop);
    let marked = '';
    for (let line = first; line < stop; line++) {
      const content = text.slice(starts[line] - starts[first], starts[line + 1] - starts[first]);
      marked += content === '\n' ? emptyLine : mark + content;
    }
    printer.write(text.endsWith('\n') ? marked : `${marked}\n\\ No newline at end of file\n`);
  }
}
