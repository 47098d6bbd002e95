import { trimBytesEnd, type ByteString } from '../../format/bytes';
import { Mode } from '../../format/tree';
import { exists, formatMode } from '../change';
import type { CombinedChange } from '../combined';
import { combinedHunks, textOfRow, type CombinedHunk, type Span } from '../combined-hunks';
import { combineLines, type CombinedLines } from '../combined-lines';
import { defaultHeadingRules } from '../headings';
import { writeRecord } from './listing';
import { noFile } from './patch';
import type { Printer } from './printer';

const longestHeading = 40;

export function writeCombinedListed(printer: Printer, change: CombinedChange): void {
  const { result, fromParents } = change;
  const versions = [...fromParents.map(({ before }) => before), result];
  const named = printer.options.combinedAllPaths ? versions : [result];
  const paths = named.map(({ path }) => path);
  writeRecord(printer, versions, fromParents.map(({ status }) => status).join(''), paths);
}

export function writeCombinedPatch(printer: Printer, change: CombinedChange, dense: boolean): void {
  const { result, fromParents } = change;
  const { differ, options } = printer;
  const parents = fromParents.map(({ before }) => before);
  if ([result, ...parents].some(({ mode }) => mode === Mode.tree)) return;
  const modes = describeModes(change);
  const ids = parents.map((parent) => printer.indexId(parent)).join(',');
  const title = `diff ${dense ? '--cc' : '--combined'} ${printer.quote(result.path)}\n`;
  const header = `${title}index ${ids}..${printer.indexId(result)}\n${modes}`;

  const texts = [result, ...parents].map((file) => differ.textOf(file, options));
  if (!texts.every((text) => text !== null)) return printer.write(`${header}Binary files differ\n`);
  const algorithm = options.algorithm ?? options.defaultAlgorithm;
  const lines = combineLines(texts.slice(1), texts[0], { ...options, algorithm });
  const hunks = combinedHunks(lines, { context: options.context, dense });
  if (hunks.length === 0 && modes === '' && !result.inWorkTree) return;

  printer.write(header + formatLabels(printer, change));
  writeHunks(printer, lines, hunks);
}

function isNew({ fromParents }: CombinedChange): boolean {
  return fromParents.every(({ status }) => status === 'A');
}

function describeModes(change: CombinedChange): string {
  const { result, fromParents } = change;
  if (fromParents.every(({ before }) => before.mode === result.mode)) return '';
  if (isNew(change)) return `new file mode ${formatMode(result.mode)}\n`;
  const modes = fromParents.map(({ before }) => formatMode(before.mode)).join(',');
  return exists(result)
    ? `mode ${modes}..${formatMode(result.mode)}\n`
    : `deleted file mode ${modes}\n`;
}

function formatLabels(printer: Printer, change: CombinedChange): ByteString {
  const { result, fromParents } = change;
  const oldLabels = printer.options.combinedAllPaths
    ? fromParents.map(({ before }) => (exists(before) ? printer.oldLabel(before.path) : noFile))
    : [isNew(change) ? noFile : printer.oldLabel(result.path)];
  const newLabel = exists(result) ? printer.newLabel(result.path) : noFile;
  return `${oldLabels.map((label) => `--- ${label}\n`).join('')}+++ ${newLabel}\n`;
}

function writeHunks(printer: Printer, lines: CombinedLines, hunks: CombinedHunk[]): void {
  const fence = '@'.repeat(lines.parents.length + 1);
  let searchFrom = 0;
  for (const hunk of hunks) {
    const heading = headingBetween(lines, searchFrom, hunk.result.start);
    printer.write(`${fence} ${formatRanges(hunk)} ${fence}${heading && ` ${heading}`}\n`);
    for (const row of hunk.rows) {
      const text = textOfRow(lines, row);
      printer.write(row.marks + (text.endsWith('\n') ? text : `${text}\n`));
    }
    searchFrom = hunk.result.end;
  }
}

function formatRanges({ result, parents, rows }: CombinedHunk): string {
  // With no context, the line below a loss is in the spans but is not printed.
  const unprinted = result.end - result.start - rows.filter((it) => it.resultLine !== null).length;
  const range = ({ start, end }: Span) => `${start + 1},${end - start - unprinted}`;
  return `${parents.map((span) => `-${range(span)}`).join(' ')} +${range(result)}`;
}

/** Here Git uses no driver, looks no further up than the last hunk, and drops the last character. */
function headingBetween({ result }: CombinedLines, start: number, end: number): ByteString {
  for (let line = end - 1; line >= start; line--) {
    const text = result.text(line).slice(0, longestHeading);
    if (defaultHeadingRules[0].pattern.test(text)) return trimBytesEnd(text).slice(0, -1);
  }
  return '';
}
