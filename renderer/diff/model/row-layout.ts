import type { LineRun, Span, TextBody } from '../../../core/service/contract/diff';
import { runsWithin, spanAt } from '../../../core/service/model/diff-lines';

/** Stands for hidden lines, and heads the hunk after them. The last gap has no such hunk. */
export interface Gap {
  hunk: number;
  hidden: Span;
}

/** In a unified diff, and for an unchanged line, both sides are the same line. */
type Row = { gap: Gap } | { old: number | null; new: number | null };

/** How many lines of a gap the user has uncovered at its top and at its bottom. */
export interface Uncovered {
  top: number;
  bottom: number;
}

export interface RowOptions {
  isSplit: boolean;
  /** Gives a hunk its heading row even where nothing is hidden above it. */
  headsEveryHunk: boolean;
}

/** Consecutive rows. Its own span counts rows, and the others lines. */
type Stretch = Span & ({ gap: Gap } | { old: Span; new: Span });

/** Which lines stand on which row. Its size follows the number of changes, not of lines. */
export class RowLayout {
  count = 0;
  hasHiddenLines = false;
  /** The lines that are not hidden. */
  readonly shown: Span[] = [];
  readonly gapRows: number[] = [];
  private readonly stretches: Stretch[] = [];
  private readonly linesOfStretches: Span[] = [];

  constructor(
    private readonly body: Pick<TextBody, 'runs' | 'hunks'>,
    uncovered: (gap: number) => Uncovered | undefined,
    readonly options: RowOptions,
  ) {
    const { hunks, runs } = body;
    const lineCount = runs.at(-1)?.end ?? 0;
    let shownFrom = 0;
    for (let hunk = 0; hunk <= hunks.length; hunk++) {
      const [above, below] = [hunks[hunk - 1]?.end ?? 0, hunks[hunk]?.start ?? lineCount];
      const { top = 0, bottom = 0 } = uncovered(hunk) ?? {};
      const start = Math.min(above + top, below);
      const end = Math.max(below - bottom, start);
      if (start === end && !(options.headsEveryHunk && hunk < hunks.length)) continue;
      this.addLines({ start: shownFrom, end: start });
      this.hasHiddenLines ||= start < end;
      this.gapRows.push(this.count);
      this.add(1, { start, end }, { gap: { hunk, hidden: { start, end } } });
      shownFrom = end;
    }
    this.addLines({ start: shownFrom, end: lineCount });
  }

  rowAt(row: number): Row {
    const stretch = this.stretches[spanAt(this.stretches, row)];
    if ('gap' in stretch) return { gap: stretch.gap };
    const lineOf = ({ start, end }: Span) => {
      const line = start + row - stretch.start;
      return line < end ? line : null;
    };
    return { old: lineOf(stretch.old), new: lineOf(stretch.new) };
  }

  /** A hidden line is on the row of its gap. */
  rowOf(line: number): number {
    const stretch = this.stretches.at(spanAt(this.linesOfStretches, line));
    if (!stretch) return this.count;
    if ('gap' in stretch) return stretch.start;
    return stretch.start + line - (line < stretch.old.end ? stretch.old : stretch.new).start;
  }

  /** Some line whose `rowOf` is this row, or the nearest after it. */
  lineOn(row: number): number {
    const found = this.rowAt(row);
    return 'gap' in found ? found.gap.hidden.start : (found.old ?? found.new ?? 0);
  }

  private addLines(span: Span): void {
    if (span.start >= span.end) return;
    this.shown.push(span);
    if (!this.options.isSplit) return this.addSides(span, span);
    const runs = runsWithin(this.body.runs, span);
    for (let at = 0; at < runs.length; at++) {
      const run = runs[at];
      const isReplaced = run.kind === 'removed' && runs[at + 1]?.kind === 'added';
      this.addSides(sideOf(run, 'added'), isReplaced ? runs[++at] : sideOf(run, 'removed'));
    }
  }

  private addSides(old: Span, added: Span): void {
    const rows = Math.max(old.end - old.start, added.end - added.start);
    this.add(rows, { start: old.start, end: Math.max(old.end, added.end) }, { old, new: added });
  }

  private add(rows: number, lines: Span, content: { gap: Gap } | { old: Span; new: Span }): void {
    this.stretches.push({ start: this.count, end: (this.count += rows), ...content });
    this.linesOfStretches.push(lines);
  }
}

function sideOf(run: LineRun, lacking: LineRun['kind']): Span {
  return run.kind === lacking ? { start: run.start, end: run.start } : run;
}
