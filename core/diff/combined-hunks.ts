import type { CombinedLines } from './combined-lines';
import { defaultContext } from './hunks';

interface CombinedRow {
  /** A column for each parent: `+` it lacks this line, `-` it had this lost line, or a space. */
  marks: string;
  /** From 0; null for a lost line. */
  resultLine: number | null;
  /** From 0; null where the parent does not have the line. */
  parentLines: (number | null)[];
}

/** Lines from `start` up to `end`, or positions: each a line and what was lost above it. */
export interface Span {
  start: number;
  end: number;
}

export interface CombinedHunk {
  result: Span;
  /** These may hold lines that no row shows, where the context crosses a hidden change. */
  parents: Span[];
  rows: CombinedRow[];
}

interface CombinedHunkOptions {
  context?: number;
  /** `--cc`: leaves out places where the merge simply took one of two versions. */
  dense?: boolean;
}

export function combinedHunks(
  lines: CombinedLines,
  { context = defaultContext, dense = false }: CombinedHunkOptions = {},
): CombinedHunk[] {
  let runs = changedRuns(lines);
  if (dense) {
    const groups = cluster(lines, runs, context);
    runs = groups.filter((group) => !tookOneVersion(lines, group)).flat();
  }
  const linesAbove = lines.parents.map((_, parent) => countParentLines(lines, parent));
  return withContext(lines, runs, context).map(({ start, end, leadIns }) => {
    const rows: CombinedRow[] = [];
    for (let at = start; at < end; at++) {
      for (const { parentLines } of (!leadIns.has(at) && lines.lost.get(at)) || []) {
        rows.push({ marks: marksOf(parentLines, '-', ' '), resultLine: null, parentLines });
      }
      if (at === lines.result.count || (context === 0 && !isAdded(lines, at))) continue;
      const parentLines = linesAbove.map((above, parent) =>
        lines.added[parent][at] ? null : above[at + 1] - 1,
      );
      rows.push({ marks: marksOf(parentLines, ' ', '+'), resultLine: at, parentLines });
    }
    const parents = linesAbove.map((above) => ({ start: above[start], end: above[end] }));
    return { result: { start, end: Math.min(end, lines.result.count) }, parents, rows };
  });
}

function marksOf(parentLines: (number | null)[], present: string, absent: string): string {
  return parentLines.map((line) => (line === null ? absent : present)).join('');
}

/** The text of a row, with its newline if it has one. */
export function textOfRow(lines: CombinedLines, { resultLine, parentLines }: CombinedRow) {
  if (resultLine !== null) return lines.result.text(resultLine);
  const parent = parentLines.findIndex((line) => line !== null);
  return lines.parents[parent].text(parentLines[parent]!);
}

function isAdded(lines: CombinedLines, at: number): boolean {
  return lines.added.some((added) => added[at] === 1);
}

function changedRuns(lines: CombinedLines): Span[] {
  const runs: Span[] = [];
  for (const edit of lines.edits.flat().sort((a, b) => a.newStart - b.newStart)) {
    const end = Math.max(edit.newEnd, edit.newStart + 1);
    const last = runs.at(-1);
    if (last && edit.newStart <= last.end) last.end = Math.max(last.end, end);
    else runs.push({ start: edit.newStart, end });
  }
  return runs;
}

/** Where the context after a run ends. A line that only has losses above it is context already. */
function contextEnd(lines: CombinedLines, run: Span, context: number): number {
  return run.end + context - (isAdded(lines, run.end - 1) ? 0 : 1);
}

/** Groups the runs that begin within the context of the one before. */
function cluster(lines: CombinedLines, runs: Span[], context: number): Span[][] {
  const groups: Span[][] = [];
  runs.forEach((run, index) => {
    const isNear = index > 0 && run.start < contextEnd(lines, runs[index - 1], context);
    if (isNear) groups[groups.length - 1].push(run);
    else groups.push([run]);
  });
  return groups;
}

/** Whether every changed line differs from the same parents, and some parent is as the result. */
function tookOneVersion(lines: CombinedLines, group: Span[]): boolean {
  const patterns = new Set<string>();
  for (let at = group[0].start; at < group[group.length - 1].end; at++) {
    if (isAdded(lines, at)) patterns.add(lines.added.map((added) => added[at]).join(''));
    for (const { parentLines } of lines.lost.get(at) ?? []) {
      patterns.add(parentLines.map((line) => Number(line !== null)).join(''));
    }
  }
  return patterns.size === 1 && [...patterns][0].includes('0');
}

/** `leadIns` are there only as context above a change. What a hidden change lost there stays hidden. */
function withContext(lines: CombinedLines, runs: Span[], context: number) {
  const spans: (Span & { leadIns: Set<number> })[] = [];
  for (const run of runs) {
    const start = Math.max(run.start - context, 0);
    const end = Math.min(
      Math.max(contextEnd(lines, run, context), run.end),
      lines.result.count + 1,
    );
    let span = spans.at(-1);
    if (!span || start > span.end) spans.push((span = { start, end: start, leadIns: new Set() }));
    for (let at = span.end; at < run.start; at++) span.leadIns.add(at);
    span.end = end;
  }
  return spans;
}

/** For each position, and past the last, how many of a parent's lines come before it. */
function countParentLines({ result, edits, added }: CombinedLines, parent: number): Int32Array {
  const above = new Int32Array(result.count + 2);
  for (const edit of edits[parent]) above[edit.newStart + 1] = edit.oldEnd - edit.oldStart;
  for (let at = 0; at <= result.count; at++) {
    above[at + 1] += above[at] + (at < result.count && !added[parent][at] ? 1 : 0);
  }
  return above;
}
