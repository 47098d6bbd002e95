import { hasErrorCode, PlaitError, systemErrorCode } from '../../format/errors';
import { isRegularFile } from '../../format/tree';
import type { ListedFile } from '../../operations/browsing/file-sets';
import { matchesIn, type LinePattern, type TextLine } from '../../operations/browsing/line-search';
import type { FoundFile, FoundLine, SearchSummary } from '../contract/files';
import { TextVersion } from '../diff/text-version';

const mostLines = 10_000;
const largestFile = 256 << 20;
const excerptLength = 160;
/** The list is narrow, so a match is brought near the start of its excerpt. */
const excerptLead = 14;

/** A result for each file, null where nothing was found. It keeps `summary` up to date. */
export function* searchContent(
  files: readonly ListedFile[],
  pattern: LinePattern,
  summary: SearchSummary,
): Generator<FoundFile | null> {
  let room = mostLines;
  for (const file of files) {
    const text = isRegularFile(file.mode) ? textOf(file) : null;
    if (text === 'skipped') summary.skipped++;
    if (text === 'skipped' || text === null) continue;
    summary.searched++;
    const lines: FoundLine[] = [];
    for (const hit of pattern.linesIn(text.decode(0, text.data.length).replaceAll('\r\n', '\n'))) {
      summary.isCutShort = room-- === 0;
      if (summary.isCutShort) break;
      lines.push(excerptOf(hit, pattern));
    }
    yield lines.length > 0 ? { path: file.path, lines } : null;
    if (summary.isCutShort) return;
  }
}

function textOf(file: ListedFile): TextVersion | null | 'skipped' {
  try {
    const data = file.read();
    return data && (data.length > largestFile ? 'skipped' : TextVersion.of(data));
  } catch (error) {
    if (hasErrorCode(error, 'cancelled')) throw error;
    if (error instanceof PlaitError || error instanceof RangeError || systemErrorCode(error))
      return 'skipped';
    throw error;
  }
}

function excerptOf({ line, text }: TextLine, pattern: LinePattern): FoundLine {
  const match = pattern.find(text)!;
  const indent = Math.min(text.length - text.trimStart().length, match.start);
  const from = match.start - indent > excerptLead + 1 ? match.start - excerptLead : indent;
  const lead = from > indent ? '…' : '';
  const marks = [];
  for (const { start, end } of matchesIn(text, [pattern])) {
    if (start >= from + excerptLength) break;
    marks.push({ start: start - from + lead.length, end: end - from + lead.length });
  }
  return { line, text: lead + text.slice(from, from + excerptLength), marks, match };
}
