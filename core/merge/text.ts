import { LineTable, type Lines } from '../diff/line-table';
import type { DiffAlgorithm } from '../diff/sequences';
import type { IgnoredWhitespace } from '../diff/whitespace';
import { toBuffer, type ByteString } from '../format/bytes';
import { defaultMarkerSize } from './markers';
import { findRegions, narrowConflicts, trimConflicts, type Range, type Region } from './regions';
import { mapThree, sides, type Side, type Three } from './sides';

export const conflictStyles = ['merge', 'diff3', 'zdiff3'] as const;
export type ConflictStyle = (typeof conflictStyles)[number];

interface TextMergeOptions {
  style?: ConflictStyle;
  /** Settles each conflict with one side's lines, or with ours and then theirs. */
  favor?: Side | 'union';
  labels?: Partial<Three<ByteString>>;
  markerSize?: number;
  algorithm?: DiffAlgorithm;
  ignoreWhitespace?: IgnoredWhitespace;
  /** Also joins conflicts with no letter or digit between them, as `git merge-file` does. */
  joinsAcrossPunctuation?: boolean;
  throwIfCancelled?: () => void;
}

interface TextMerge {
  content: Buffer;
  /** How many were written with markers. */
  conflicts: number;
}

interface TextComparison {
  lines: Three<Lines>;
  regions: Region[];
}

/** The regions of three texts, with conflicts as wide as the style shows them. */
export function compareTexts(texts: Three<Buffer>, options: TextMergeOptions = {}): TextComparison {
  const { style = 'merge' } = options;
  const table = new LineTable(options.ignoreWhitespace);
  const base = table.add(texts.base);
  const lines = { base, ours: table.add(texts.ours, base), theirs: table.add(texts.theirs, base) };
  const items = mapThree(lines, ({ ids }) => ids);
  const regions = findRegions(items, options);
  if (style === 'diff3') return { lines, regions };
  if (style === 'zdiff3') return { lines, regions: trimConflicts(items, regions) };
  const isFiller = ({ start, end }: Range) =>
    options.joinsAcrossPunctuation === true && !/[a-z\d]/i.test(lines.ours.text(start, end));
  return { lines, regions: narrowConflicts(items, regions, { ...options, isFiller }) };
}

export function mergeText(texts: Three<Buffer>, options: TextMergeOptions = {}): TextMerge {
  const { lines, regions } = compareTexts(texts, options);
  // With nothing of ours to keep but ignored whitespace, their text is taken whole.
  if (regions.every(({ kind }) => kind === 'stable' || kind === 'theirs')) {
    return { content: texts.theirs, conflicts: 0 };
  }
  const { favor } = options;
  const pieces = regions.flatMap((region) => {
    if (region.kind === 'theirs') return bytesOf(lines, region, 'theirs');
    if (region.kind !== 'conflict') return bytesOf(lines, region, 'ours');
    if (favor === undefined) return markConflict(lines, region, options);
    if (favor !== 'union') return bytesOf(lines, region, favor);
    const ours = completed(bytesOf(lines, region, 'ours'), lineEndAt(lines, region));
    return [...ours, bytesOf(lines, region, 'theirs')];
  });
  const conflicts = favor ? 0 : regions.filter(({ kind }) => kind === 'conflict').length;
  return { content: Buffer.concat(pieces), conflicts };
}

function markConflict(lines: Three<Lines>, region: Region, options: TextMergeOptions): Buffer[] {
  const { style = 'merge', labels = {}, markerSize = defaultMarkerSize } = options;
  const lineEnd = lineEndAt(lines, region);
  const marker = (character: string, label?: ByteString) =>
    toBuffer(character.repeat(markerSize) + (label === undefined ? '' : ` ${label}`) + lineEnd);
  const body = mapThree(lines, (_, key) => completed(bytesOf(lines, region, key), lineEnd));
  return [
    marker('<', labels.ours),
    ...body.ours,
    ...(style === 'merge' ? [] : [marker('|', labels.base), ...body.base]),
    marker('='),
    ...body.theirs,
    marker('>', labels.theirs),
  ];
}

function bytesOf(lines: Three<Lines>, region: Region, key: keyof Three<unknown>): Buffer {
  const { data, starts } = lines[key];
  return data.subarray(starts[region[key].start], starts[region[key].end]);
}

/** Something must be able to follow, even at the end of a file with no final newline. */
function completed(bytes: Buffer, lineEnd: ByteString): Buffer[] {
  return bytes.length === 0 || bytes.at(-1) === 0x0a ? [bytes] : [bytes, toBuffer(lineEnd)];
}

/** CRLF where the base starts with it, and neither side has a bare LF just before the region. */
function lineEndAt(lines: Three<Lines>, region: Region): ByteString {
  const endOf = (text: Lines, line: number) =>
    text.count === 0 ? undefined : /\r?\n$/.exec(text.text(Math.max(line, 0)).slice(-2))?.[0];
  const hasBareLf = sides.some((side) => endOf(lines[side], region[side].start - 1) === '\n');
  return hasBareLf ? '\n' : (endOf(lines.base, 0) ?? '\n');
}
