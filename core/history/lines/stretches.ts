import type { Edit } from '../../diff/sequences';

/** Neighbouring lines of the blamed file, and where they stand in some earlier version. From 0. */
export interface Stretch {
  /** In the blamed file. */
  line: number;
  /** In the version that holds them now. */
  source: number;
  count: number;
  /** An ignored commit changed them; they were `guessed` to be older lines, or matched none. */
  doubt?: 'guessed' | 'unmatched';
}

/** `count` lines from `offset` on, by default standing where they do now. */
export function partOf(
  { line, source, doubt }: Stretch,
  offset: number,
  count: number,
  newSource = source + offset,
): Stretch {
  return { line: line + offset, source: newSource, count, doubt };
}

/** Calls `onKept` with the parts that an earlier version has too, and `onChanged` with the rest. */
export function divide(
  stretches: readonly Stretch[],
  edits: readonly Edit[],
  onKept: (renumbered: Stretch) => void,
  onChanged: (part: Stretch, edit: Edit) => void,
): void {
  for (const stretch of stretches) {
    const { source } = stretch;
    const end = source + stretch.count;
    let next = firstEditAfter(edits, source);
    for (let at = source; at < end;) {
      const edit = next < edits.length ? edits[next] : undefined;
      const keptEnd = edit ? Math.min(edit.newStart, end) : end;
      if (at < keptEnd) {
        const shift = next > 0 ? edits[next - 1].oldEnd - edits[next - 1].newEnd : 0;
        onKept(partOf(stretch, at - source, keptEnd - at, at + shift));
        at = keptEnd;
      }
      const changedEnd = edit ? Math.min(edit.newEnd, end) : end;
      if (edit && at < changedEnd) {
        onChanged(partOf(stretch, at - source, changedEnd - at), edit);
        at = changedEnd;
      }
      next++;
    }
  }
}

/** The first edit that ends beyond a line of the new text. */
function firstEditAfter(edits: readonly Edit[], line: number): number {
  let low = 0;
  for (let high = edits.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edits[middle].newEnd <= line) low = middle + 1;
    else high = middle;
  }
  return low;
}
