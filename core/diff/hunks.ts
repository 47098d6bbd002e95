import { isAsciiSpace } from '../format/bytes';
import type { Lines } from './line-table';
import type { LineDiff, LineDiffOptions } from './lines';
import type { Edit } from './sequences';

/** Edits that are shown together. The ranges include the context. */
export interface Hunk extends Edit {
  edits: Edit[];
}

export interface HunkOptions extends Pick<LineDiffOptions, 'ignoreWhitespace'> {
  context?: number;
  /** Joins hunks that are up to this many lines apart. */
  interHunkContext?: number;
  /** Leaves out edits of blank lines alone, unless they are near another edit. */
  ignoreBlankLines?: boolean;
}

export const defaultContext = 3;

export function groupHunks(diff: LineDiff, options: HunkOptions = {}): Hunk[] {
  const { context = defaultContext, interHunkContext = 0 } = options;
  const { before, after, edits } = diff;
  const spacesAreBlank = options.ignoreWhitespace !== undefined;
  const isMinor = edits.map(
    (edit) =>
      options.ignoreBlankLines === true &&
      areBlank(before, edit.oldStart, edit.oldEnd, spacesAreBlank) &&
      areBlank(after, edit.newStart, edit.newEnd, spacesAreBlank),
  );
  const grouping = { edits, isMinor, context, reach: 2 * context + interHunkContext };
  const hunks: Hunk[] = [];
  for (let first = firstShown(grouping, 0); first < edits.length;) {
    const last = lastJoined(grouping, first);
    const { oldStart, newStart } = edits[first];
    const { oldEnd, newEnd } = edits[last];
    const below = Math.min(context, before.count - oldEnd, after.count - newEnd);
    hunks.push({
      oldStart: Math.max(oldStart - context, 0),
      oldEnd: oldEnd + below,
      newStart: Math.max(newStart - context, 0),
      newEnd: newEnd + below,
      edits: edits.slice(first, last + 1),
    });
    first = firstShown(grouping, last + 1);
  }
  return hunks;
}

export interface LineCounts {
  added: number;
  removed: number;
}

export function countLines(hunks: Hunk[]): LineCounts {
  const counts = { added: 0, removed: 0 };
  for (const edit of hunks.flatMap((hunk) => hunk.edits)) {
    counts.added += edit.newEnd - edit.newStart;
    counts.removed += edit.oldEnd - edit.oldStart;
  }
  return counts;
}

interface Grouping {
  edits: Edit[];
  /** Which edits are shown only when another brings them into view. */
  isMinor: boolean[];
  context: number;
  /** The most unchanged lines between two edits of one hunk. */
  reach: number;
}

function distanceAbove(edits: Edit[], index: number): number {
  return index < edits.length ? edits[index].oldStart - edits[index - 1].oldEnd : Infinity;
}

/** The next edit that matters, or the first of the minor ones that lead closely up to it. */
function firstShown({ edits, isMinor, context }: Grouping, from: number): number {
  let first = from;
  while (isMinor[first]) first++;
  while (first > from && distanceAbove(edits, first) < context) first--;
  return first;
}

function lastJoined({ edits, isMinor, context, reach }: Grouping, first: number): number {
  let last = first;
  // Lines added by the minor edits passed over since `last`.
  let passedLines = 0;
  for (let next = first + 1; next < edits.length; next++) {
    const distance = distanceAbove(edits, next);
    const isClose = distance < context;
    const followsLast = last === next - 1;
    const stretch = edits[next].oldStart - edits[last].oldEnd + passedLines;
    if (!isClose && stretch > reach) break;
    if (!isMinor[next] || (isClose && followsLast)) {
      last = next;
      passedLines = 0;
    } else {
      passedLines += edits[next].newEnd - edits[next].newStart;
    }
  }
  return last;
}

function areBlank({ data, starts }: Lines, start: number, end: number, spacesToo: boolean) {
  const bytes = data.subarray(starts[start], starts[end]);
  return bytes.every((byte) => (spacesToo ? isAsciiSpace(byte) : byte === 0x0a));
}
