import { commonSuffixLength } from './common-bytes';
import { placementByIndent } from './indentation';
import { LineTable, type Lines } from './line-table';
import { diffSequences, type DiffAlgorithm, type Edit } from './sequences';
import type { IgnoredWhitespace } from './whitespace';

export interface LineDiffOptions {
  algorithm?: DiffAlgorithm;
  ignoreWhitespace?: IgnoredWhitespace;
  /** On unless false. Merges turn it off. */
  indentHeuristic?: boolean;
  /**
   * Leaves most of a long common ending out of the comparison, which can move a change. Git does so
   * wherever it needs no context lines: `-U0`, blame and combined diffs, but not merges.
   */
  skipCommonTail?: boolean;
  throwIfCancelled?: () => void;
}

export interface LineDiff {
  before: Lines;
  after: Lines;
  edits: Edit[];
}

const tailBlockSize = 1024;

export function diffLines(
  oldData: Buffer,
  newData: Buffer,
  options: LineDiffOptions = {},
): LineDiff {
  const table = new LineTable(options.ignoreWhitespace);
  const before = table.add(oldData);
  const after = table.add(newData, before);
  return { before, after, edits: editsBetween(before, after, options) };
}

/** Compares texts of one `LineTable`, for callers that use each text more than once. */
export function editsBetween(
  before: Lines,
  after: Lines,
  options: Omit<LineDiffOptions, 'ignoreWhitespace'> = {},
): Edit[] {
  const { algorithm, indentHeuristic = true, throwIfCancelled } = options;
  const skipped = options.skipCommonTail ? linesInCommonTail(before, after) : 0;
  const oldCount = before.count - skipped;
  const newCount = after.count - skipped;
  return diffSequences(before.ids.subarray(0, oldCount), after.ids.subarray(0, newCount), {
    algorithm,
    oldPlacement: indentHeuristic ? placementByIndent(before, oldCount) : undefined,
    newPlacement: indentHeuristic ? placementByIndent(after, newCount) : undefined,
    throwIfCancelled,
  });
}

function linesInCommonTail(before: Lines, after: Lines): number {
  const shorter = Math.min(before.data.length, after.data.length);
  const common = commonSuffixLength(before.data, after.data, shorter);
  const tailStart = before.data.length - common + (common % tailBlockSize);
  return Math.max(before.count - before.lineAt(tailStart) - 1, 0);
}
