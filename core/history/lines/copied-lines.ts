import { Lines } from '../../diff/line-table';
import type { FileAncestry, FileAt } from './file-ancestry';
import { divide, partOf, type Stretch } from './stretches';

interface Find {
  from: FileAt;
  /** Numbered as in `from`. */
  part: Stretch;
  weight: number;
}

/**
 * Looks for unexplained lines of `file` in other texts, and gives the stretches still unexplained.
 * A find counts from `leastWeight` letters and digits on; the heaviest wins, and what lies on either
 * side of it is sought again.
 */
export function findCopiedLines(
  ancestry: FileAncestry,
  file: FileAt,
  stretches: Stretch[],
  { sources, leastWeight }: { sources: readonly FileAt[]; leastWeight: number },
  onFound: (from: FileAt, part: Stretch) => void,
): Stretch[] {
  const { data, starts, count } = ancestry.pair(file, file)[1];
  const weightBefore = new Float64Array(count + 1);
  for (let line = 0; line < count; line++) {
    const weight = countAlphanumerics(data, starts[line], starts[line + 1]);
    weightBefore[line + 1] = weightBefore[line] + weight;
  }
  const weigh = (start: number, length: number) =>
    weightBefore[start + length] - weightBefore[start];

  /** A cheap bound, which spares nearly every diff. */
  const mayHold = (present: Set<number>, { ids }: Lines, { source, count }: Stretch) => {
    for (let start = source, at = source; at < source + count; at++) {
      if (!present.has(ids[at])) start = at + 1;
      else if (weigh(start, at + 1 - start) >= leastWeight) return true;
    }
    return false;
  };

  const bestFinds = (sought: Stretch[]) => {
    const best = new Map<Stretch, Find>();
    for (const from of sources) {
      ancestry.options.throwIfCancelled?.();
      const [theirs, ours] = ancestry.pair(from, file);
      const present = new Set(theirs.ids);
      for (const stretch of sought.filter((it) => mayHold(present, ours, it))) {
        const edits = ancestry.editsBetween(theirs, excerptOf(ours, stretch));
        const consider = (part: Stretch) => {
          const weight = weigh(stretch.source + part.line - stretch.line, part.count);
          if (weight >= (best.get(stretch)?.weight ?? leastWeight))
            best.set(stretch, { from, part, weight });
        };
        divide([{ ...stretch, source: 0 }], edits, consider, () => undefined);
      }
    }
    return best;
  };

  const left: Stretch[] = [];
  for (let open = stretches; open.length > 0;) {
    const sought = open.filter(({ source, count }) => weigh(source, count) >= leastWeight);
    const finds = sought.length > 0 ? bestFinds(sought) : undefined;
    open = open.flatMap((stretch) => {
      const find = finds?.get(stretch);
      if (!find) return (left.push(stretch), []);
      onFound(find.from, find.part);
      const before = find.part.line - stretch.line;
      const after = before + find.part.count;
      const sides = [partOf(stretch, 0, before), partOf(stretch, after, stretch.count - after)];
      return sides.filter((side) => side.count > 0);
    });
  }
  return left;
}

function excerptOf({ data, starts, ids }: Lines, { source, count }: Stretch): Lines {
  const [first, end] = [starts[source], starts[source + count]];
  return new Lines(
    data.subarray(first, end),
    starts.slice(source, source + count + 1).map((start) => start - first),
    ids.subarray(source, source + count),
  );
}

function countAlphanumerics(data: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    const letter = data[at] | 0x20;
    if ((data[at] >= 0x30 && data[at] <= 0x39) || (letter >= 0x61 && letter <= 0x7a)) count++;
  }
  return count;
}
