import { LineTable, type Lines } from './line-table';
import { editsBetween, type LineDiffOptions } from './lines';
import { diffSequences, type Edit } from './sequences';

/** A line that the merge dropped. */
interface LostLine {
  /** Its line in each parent, from 0; null where that parent did not lose it here. */
  parentLines: (number | null)[];
  /** Equal for equal lines. */
  id: number;
}

/** A merged text laid over its parents. Positions run to `result.count`, which is the end. */
export interface CombinedLines {
  result: Lines;
  parents: Lines[];
  /** For each parent, the edits from it to the result. */
  edits: Edit[][];
  /** For each parent and line of the result, 1 where the parent lacks the line. */
  added: Uint8Array[];
  /** The lines lost above each position that has any. */
  lost: Map<number, LostLine[]>;
}

/** Lists of lost lines are matched by a table of up to this many cells, and by Myers beyond. */
const largestTable = 16_000_000;

export function combineLines(
  parentData: Buffer[],
  resultData: Buffer,
  options: Omit<LineDiffOptions, 'skipCommonTail'> = {},
): CombinedLines {
  const table = new LineTable(options.ignoreWhitespace);
  const result = table.add(resultData);
  const parents = parentData.map((data) => table.add(data, result));
  const edits = parents.map((it) => editsBetween(it, result, { ...options, skipCommonTail: true }));
  const added = parents.map(() => new Uint8Array(result.count + 1));
  const lost = new Map<number, LostLine[]>();
  parents.forEach((lines, parent) => {
    const twin = parentData.findIndex((data) => data.equals(lines.data));
    for (const edit of edits[parent]) {
      added[parent].fill(1, edit.newStart, edit.newEnd);
      if (edit.oldStart === edit.oldEnd) continue;
      const known = lost.get(edit.newStart) ?? [];
      if (twin < parent) {
        for (const { parentLines } of known) parentLines[parent] = parentLines[twin];
        continue;
      }
      const own = Array.from({ length: edit.oldEnd - edit.oldStart }, (_, offset) => {
        const line = edit.oldStart + offset;
        const parentLines = parents.map((_, other) => (other === parent ? line : null));
        return { parentLines, id: idWhenComplete(table, lines, line) };
      });
      lost.set(edit.newStart, interleave(known, own, parent));
    }
  });
  return { result, parents, edits, added, lost };
}

/** A combined diff does not show whether the last line has its newline. */
function idWhenComplete(table: LineTable, { data, starts, ids }: Lines, line: number): number {
  if (data[starts[line + 1] - 1] === 0x0a) return ids[line];
  return table.add(Buffer.concat([data.subarray(starts[line]), Buffer.of(0x0a)])).ids[0];
}

/** Joins a parent's lost lines with those of the parents before it, so that each shows once. */
function interleave(known: LostLine[], own: LostLine[], parent: number): LostLine[] {
  const idsOf = (lines: LostLine[]) => Int32Array.from(lines, ({ id }) => id);
  const fitsTable = known.length * own.length <= largestTable;
  const steps = (fitsTable ? alignByTable : alignByMyers)(idsOf(known), idsOf(own));
  let knownAt = 0;
  let ownAt = 0;
  return steps.map((step) => {
    if (step === 'own') return own[ownAt++];
    if (step === 'both') known[knownAt].parentLines[parent] = own[ownAt++].parentLines[parent];
    return known[knownAt++];
  });
}

type Step = 'known' | 'own' | 'both';

/** A longest common subsequence, with the latest matches and earlier parents' lines first. */
function alignByTable(known: Int32Array, own: Int32Array): Step[] {
  const stride = own.length + 1;
  const common = new Uint16Array((known.length + 1) * stride);
  known.forEach((id, row) => {
    for (let column = 0, cell = (row + 1) * stride + 1; column < own.length; column++, cell++) {
      common[cell] =
        id === own[column]
          ? common[cell - stride - 1] + 1
          : Math.max(common[cell - 1], common[cell - stride]);
    }
  });
  const steps: Step[] = [];
  for (let row = known.length, column = own.length; row + column > 0;) {
    const cell = row * stride + column;
    let step: Step = column > 0 ? 'own' : 'known';
    if (row > 0 && column > 0) {
      if (known[row - 1] === own[column - 1]) step = 'both';
      else if (common[cell - 1] < common[cell - stride]) step = 'known';
    }
    steps.push(step);
    if (step !== 'own') row--;
    if (step !== 'known') column--;
  }
  return steps.reverse();
}

function alignByMyers(known: Int32Array, own: Int32Array): Step[] {
  const repeat = (step: Step, count: number) => new Array<Step>(count).fill(step);
  const runs: Step[][] = [];
  let knownAt = 0;
  for (const edit of diffSequences(known, own)) {
    runs.push(
      repeat('both', edit.oldStart - knownAt),
      repeat('known', edit.oldEnd - edit.oldStart),
      repeat('own', edit.newEnd - edit.newStart),
    );
    knownAt = edit.oldEnd;
  }
  return [...runs, repeat('both', known.length - knownAt)].flat();
}
