import { markBetweenAnchors } from './sequence/anchored';
import { Comparison, type Edit } from './sequence/comparison';
import { Histogram } from './sequence/histogram';
import { Myers } from './sequence/myers';
import { Patience } from './sequence/patience';
import { releaseScratch } from './sequence/scratch';
import { slideChanges, type Placement } from './sequence/sliding';

export type { Edit };

export const diffAlgorithms = ['myers', 'minimal', 'patience', 'histogram'] as const;
export type DiffAlgorithm = (typeof diffAlgorithms)[number];

export interface SequenceOptions {
  algorithm?: DiffAlgorithm;
  /** Where a change that could slide should rest. Without it, as far down as it goes. */
  oldPlacement?: Placement;
  newPlacement?: Placement;
  throwIfCancelled?: () => void;
}

/** The edits that turn one sequence of integers into another: in order, and never touching. */
export function diffSequences(
  before: Int32Array,
  after: Int32Array,
  options: SequenceOptions = {},
): Edit[] {
  const { algorithm = 'myers' } = options;
  releaseScratch();
  const comparison = new Comparison(...withSmallItems(before, after), options.throwIfCancelled);
  if (algorithm === 'patience') markBetweenAnchors(comparison, new Patience(comparison));
  else if (algorithm === 'histogram') markBetweenAnchors(comparison, new Histogram(comparison));
  else new Myers(comparison, algorithm === 'minimal').mark(comparison.whole);
  slideChanges(before, comparison.removed, comparison.added, options.oldPlacement);
  slideChanges(after, comparison.added, comparison.removed, options.newPlacement);
  return comparison.toEdits();
}

/** Numbers values from 0 in order of first sight, so that any values can be compared. */
export function numbering<Value>(): (values: ArrayLike<Value>) => Int32Array {
  const numbers = new Map<Value, number>();
  return (values) =>
    Int32Array.from(values, (value) => {
      if (!numbers.has(value)) numbers.set(value, numbers.size);
      return numbers.get(value)!;
    });
}

/** The algorithms index tables by item, so negative or sparse items are numbered afresh. */
function withSmallItems(before: Int32Array, after: Int32Array): [Int32Array, Int32Array, number] {
  const length = before.length + after.length;
  const bits = bitsUsed(before) | bitsUsed(after);
  if (bits >= 0 && bits < 16 * length + 1024) return [before, after, bits + 1];
  const renumber = numbering<number>();
  return [renumber(before), renumber(after), length];
}

function bitsUsed(items: Int32Array): number {
  let bits = 0;
  for (let at = 0; at < items.length; at++) bits |= items[at];
  return bits;
}
