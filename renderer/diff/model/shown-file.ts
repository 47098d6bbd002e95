import type { DiffLine, FileDiff, LinePage } from '../../../core/service/contract/diff';
import type { Span, TextBody } from '../../../core/service/contract/diff';
import { RowHeights } from './row-heights';
import { RowLayout, type RowOptions, type Uncovered } from './row-layout';

export const heights = { header: 32, gap: 24, note: 56, image: 264, commit: 24, margin: 8 };

export interface DiffStyle extends RowOptions {
  lineHeight: number;
  wraps: boolean;
}

const mostKeptLines = 20_000;
/** A submodule's commits scroll beyond this many. */
const mostCommitRows = 16;

/** One file of a diff: what has been loaded of it, and how the user has opened it. */
export class ShownFile {
  diff: FileDiff | null = null;
  isCollapsed = false;
  /** The user asked for a diff that was withheld. */
  isRequested = false;
  isWhole = false;
  readonly lines = new Map<number, DiffLine>();
  private readonly uncovered = new Map<number, Uncovered>();
  private laidOut: { rows: RowLayout; heights: RowHeights } | null = null;

  constructor(
    readonly index: number,
    private style: DiffStyle,
  ) {}

  get text(): TextBody | null {
    return this.diff?.body.kind === 'text' ? this.diff.body : null;
  }

  /** Whether it shows lines that its hunks alone would not. */
  get isOpened(): boolean {
    return this.isRequested || this.isWhole || this.uncovered.size > 0;
  }

  /** Null unless it has lines to draw. */
  get rows(): RowLayout | null {
    return this.isCollapsed ? null : (this.layOut()?.rows ?? null);
  }

  get height(): number {
    if (this.isCollapsed) return heights.header;
    return this.rows ? this.topOfRow(this.rows.count) + heights.margin : this.rowsTop;
  }

  /** The height of the picture or note between the header and the rows. */
  get panelHeight(): number {
    if (this.diff?.isImage) return heights.image;
    const move = this.diff?.body.kind === 'submodule' && this.diff.body.move;
    if (typeof move === 'object') {
      const count = Math.min(move.added.commitCount + move.removed.commitCount, mostCommitRows);
      return heights.note + count * heights.commit + heights.margin;
    }
    return this.text?.hunks.length ? 0 : heights.note;
  }

  get rowsTop(): number {
    return heights.header + this.panelHeight;
  }

  topOfRow(row: number): number {
    return this.rowsTop + (this.laidOut?.heights.topOf(row) ?? 0);
  }

  topOfLine(line: number): number {
    return this.rows ? this.topOfRow(this.rows.rowOf(line)) : 0;
  }

  /** The rows that reach into a stretch of pixels, counted from the top of the header. */
  rowsBetween(top: number, bottom: number): Span {
    const [from, to] = [top - this.rowsTop, bottom - this.rowsTop];
    if (!this.rows || !this.laidOut || to <= 0) return { start: 0, end: 0 };
    const { heights } = this.laidOut;
    return { start: heights.rowAt(from), end: heights.rowAt(to) + 1 };
  }

  setDiff(diff: FileDiff): void {
    this.diff = diff;
    this.laidOut = null;
    this.addPages(this.text?.pages ?? []);
  }

  setStyle(style: DiffStyle): void {
    this.style = style;
    this.laidOut = null;
  }

  /** A line that is here already stays: it may be an excerpt that the user chose. */
  addPages(pages: LinePage[]): void {
    if (this.lines.size > mostKeptLines) {
      for (const line of [...this.lines.keys()].slice(0, mostKeptLines / 2))
        this.lines.delete(line);
    }
    for (const { start, lines } of pages) {
      lines.forEach(
        (line, nth) => this.lines.has(start + nth) || this.lines.set(start + nth, line),
      );
    }
  }

  uncover(gap: number, edge: keyof Uncovered, count: number): void {
    const known = this.uncovered.get(gap) ?? { top: 0, bottom: 0 };
    this.uncovered.set(gap, { ...known, [edge]: known[edge] + count });
    this.laidOut = null;
  }

  showWhole(isWhole: boolean): void {
    this.isWhole = isWhole;
    this.uncovered.clear();
    this.laidOut = null;
  }

  /** Records how tall a wrapped row came out. Whether that is news. */
  measured(row: number, height: number): boolean {
    return this.laidOut?.heights.set(row, height) ?? false;
  }

  private layOut() {
    const { diff, text, style } = this;
    if (this.laidOut || !diff || !text?.hunks.length) return this.laidOut;
    // A new or deleted file would leave one side blank, and a merge has more than two.
    const isSplit = style.isSplit && !!diff.before && !!diff.after && text.versionIds.length === 2;
    const uncovered = (gap: number) =>
      this.isWhole ? { top: Infinity, bottom: 0 } : this.uncovered.get(gap);
    const rows = new RowLayout(text, uncovered, { ...style, isSplit });
    const rowHeights = new RowHeights(rows.count, style.lineHeight, rows.gapRows, heights.gap);
    return (this.laidOut = { rows, heights: rowHeights });
  }
}
