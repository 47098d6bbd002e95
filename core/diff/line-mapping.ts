import type { Edit } from './sequences';

/**
 * Where a gap between two lines of the new text was in the old one. A gap within an edit, or at a
 * deletion, goes to the edit's `start` or `end`.
 */
export function positionBefore(edits: readonly Edit[], position: number, toward: 'start' | 'end') {
  let shift = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of edits) {
    if (position < newStart) break;
    if (position === newStart && (toward === 'start' || newStart < newEnd)) return oldStart;
    if (position < newEnd) return toward === 'start' ? oldStart : oldEnd;
    shift = oldEnd - newEnd;
  }
  return position + shift;
}
