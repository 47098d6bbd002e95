import { otherSide, sides, type Side } from '../../merge/sides';

/** What one click can put into the result. `open` is the markers again. */
export type Take = Side | `${Side}-first` | 'base' | 'simple' | 'remembered' | 'open';

/** `marked` has markers with edits among them; `lines` is a choice of single lines. */
export type ConflictState = Take | 'marked' | 'lines' | 'edited';

export function isOpen(state: ConflictState): boolean {
  return state === 'open' || state === 'marked';
}

/** No person decided it, at least not today. */
export function needsReview(state: ConflictState): boolean {
  return state === 'simple' || state === 'remembered';
}

/** The sides that a state holds whole, in order. */
export function sidesOf(state: ConflictState): Side[] {
  const first = sides.find((side) => state === side || state === `${side}-first`);
  return !first ? [] : state === first ? [first] : [first, otherSide(first)];
}
