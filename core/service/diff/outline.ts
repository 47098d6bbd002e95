import { combinedHunks } from '../../diff/combined-hunks';
import { combineLines } from '../../diff/combined-lines';
import { groupHunks } from '../../diff/hunks';
import { LineTable, type Lines } from '../../diff/line-table';
import { diffLines, type LineDiffOptions } from '../../diff/lines';
import type { LineRun, Span } from '../contract/diff';
import type { LinePlace } from '../model/diff-lines';

/** The shape of a diff, without its text. */
export interface Outline {
  /** The old version or each parent, and last the new one. */
  versions: Lines[];
  runs: LineRun[];
  /** `above` is how many lines of the first version come before the hunk. */
  hunks: (Span & { above: number })[];
}

class RunList {
  readonly runs: LineRun[] = [];
  end = 0;

  add(count: number, place: LinePlace): void {
    if (count <= 0) return;
    const last = this.runs.at(-1);
    const start = this.end;
    this.end += count;
    if (last && continues(last, place)) last.end = this.end;
    else this.runs.push({ start, end: this.end, ...place });
  }
}

function continues(run: LineRun, next: LinePlace): boolean {
  const after = (first: number | null) => (first === null ? null : first + run.end - run.start);
  return (
    run.kind === next.kind &&
    run.marks === next.marks &&
    after(run.oldLine) === next.oldLine &&
    after(run.newLine) === next.newLine
  );
}

export function outlineOfPair(before: Buffer, after: Buffer, options: LineDiffOptions): Outline {
  const diff = diffLines(before, after, options);
  const list = new RunList();
  const next = { oldLine: 1, newLine: 1 };
  const keepUpTo = (oldEnd: number) => {
    const count = oldEnd + 1 - next.oldLine;
    list.add(count, { kind: 'same', ...next, version: 1 });
    next.oldLine += count;
    next.newLine += count;
    return list.end;
  };
  const hunks = groupHunks(diff).map((hunk) => {
    const start = keepUpTo(hunk.oldStart);
    for (const { oldStart, oldEnd, newStart, newEnd } of hunk.edits) {
      keepUpTo(oldStart);
      list.add(oldEnd - oldStart, { ...next, kind: 'removed', newLine: null, version: 0 });
      list.add(newEnd - newStart, { ...next, kind: 'added', oldLine: null, version: 1 });
      Object.assign(next, { oldLine: oldEnd + 1, newLine: newEnd + 1 });
    }
    return { start, end: keepUpTo(hunk.oldEnd), above: hunk.oldStart };
  });
  keepUpTo(diff.before.count);
  return { versions: [diff.before, diff.after], runs: list.runs, hunks };
}

/** A file by itself, as a diff in which every line is shown and none has changed. */
export function outlineOfText(data: Buffer): Outline {
  const table = new LineTable();
  const versions = [table.add(Buffer.alloc(0)), table.add(data)];
  const list = new RunList();
  list.add(versions[1].count, { kind: 'same', oldLine: null, newLine: 1, version: 1 });
  return {
    versions,
    runs: list.runs,
    hunks: list.end > 0 ? [{ start: 0, end: list.end, above: 0 }] : [],
  };
}

/** With a hunk for each range of new lines, counted from 0, that takes in the lines they replaced. */
export function narrowedTo(outline: Outline, ranges: Span[]): Outline {
  const { runs } = outline;
  const indexOf = (line: number) => {
    const nth = runs.findIndex(
      ({ newLine, start, end }) => newLine !== null && line < newLine - 1 + end - start,
    );
    return { nth, index: nth < 0 ? 0 : runs[nth].start + line + 1 - runs[nth].newLine! };
  };
  const hunks: Outline['hunks'] = [];
  for (const range of ranges) {
    const [first, last] = [indexOf(range.start), indexOf(range.end - 1)];
    if (last.nth < 0) continue;
    const [run, earlier] = [runs[first.nth], runs[first.nth - 1] as LineRun | undefined];
    const replaced = run.kind === 'added' && earlier?.kind === 'removed' ? earlier : undefined;
    const start = replaced?.start ?? first.index;
    const above = replaced ? replaced.oldLine! - 1 : oldLinesAbove(runs, first.nth, start);
    const previous = hunks.at(-1);
    if (previous && start <= previous.end) previous.end = last.index + 1;
    else hunks.push({ start, end: last.index + 1, above });
  }
  return { ...outline, hunks };
}

function oldLinesAbove(runs: LineRun[], nth: number, index: number): number {
  while (nth >= 0 && runs[nth].oldLine === null) nth--;
  return nth < 0 ? 0 : runs[nth].oldLine! - 1 + Math.min(index, runs[nth].end) - runs[nth].start;
}

/** As `--cc`. Only a removed line has an old number: that in the first parent that had it. */
export function outlineOfMerge(
  parents: Buffer[],
  result: Buffer,
  options: LineDiffOptions,
): Outline {
  const lines = combineLines(parents, result, options);
  const list = new RunList();
  const kept = { oldLine: null, version: parents.length };
  const unmarked = ' '.repeat(parents.length);
  let done = 0;
  const keepUpTo = (end: number) => {
    list.add(end - done, { ...kept, kind: 'same', newLine: done + 1, marks: unmarked });
    return list.end;
  };
  const hunks = combinedHunks(lines, { dense: true }).map((hunk) => {
    const start = keepUpTo(hunk.result.start);
    for (const { marks, resultLine, parentLines } of hunk.rows) {
      if (resultLine === null) {
        const version = marks.indexOf('-');
        const oldLine = parentLines[version]! + 1;
        list.add(1, { kind: 'removed', oldLine, newLine: null, version, marks });
      } else {
        const kind = marks === unmarked ? 'same' : 'added';
        list.add(1, { ...kept, kind, newLine: resultLine + 1, marks });
      }
    }
    done = hunk.result.end;
    return { start, end: list.end, above: hunk.parents[0].start };
  });
  keepUpTo(lines.result.count);
  return { versions: [...lines.parents, lines.result], runs: list.runs, hunks };
}
