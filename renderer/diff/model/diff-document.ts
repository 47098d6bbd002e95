import { bisectRight, range, sum } from 'd3-array';
import type { ChangedFile, DiffOpening, FileCounts } from '../../../core/service/contract/diff';
import type { FileDiff, Span } from '../../../core/service/contract/diff';
import { Moves } from './moves';
import type { DiffSelection } from './selection';
import { heights, ShownFile, type DiffStyle } from './shown-file';
import type { Ask, DiffSource, FileTarget } from './source';

/** The scroll position, as a place in the content, so that it holds while heights change. */
interface Anchor {
  file: number;
  line?: number;
  offset: number;
}

export interface FileInSight {
  file: ShownFile;
  /** Of its header, from the top of the view. */
  top: number;
  height: number;
  rows: Span;
}

const guessedLines = { unknown: 8, context: 8, most: 400 };

/** A list of changed files laid out as one long page, of which only parts are ever loaded. */
export class DiffDocument {
  readonly files: ChangedFile[];
  /** Undefined until counted. */
  readonly counts: (FileCounts | undefined)[];
  /** The sum of `counts`, once they are all known. */
  totals: FileCounts = null;
  /** The files that pass the filter, in order. */
  listed: number[];
  /** The files that a list beside the diff has in sight, whose counts come first. */
  namedInList: number[] = [];
  selection: DiffSelection | null = null;
  moves = new Moves();
  style: DiffStyle = { isSplit: false, headsEveryHunk: false, lineHeight: 20, wraps: false };
  viewHeight = 0;
  /** Counts changes of every kind; `revision` leaves out those that redraw no row. */
  version = 0;
  revision = 0;
  countsVersion = 0;

  private readonly opened = new Map<number, ShownFile>();
  private readonly fileHeights: Float64Array;
  private knownTops: Float64Array | null = null;
  private anchor: Anchor = { file: 0, offset: 0 };
  /** A file that was chosen stays current even if it is too near the end to reach the top. */
  private chosen: number | null = null;
  private areAllCollapsed = false;
  private readonly listeners = new Set<() => void>();
  private readonly lifetime = new AbortController();

  constructor(
    private readonly source: DiffSource,
    { files, diffs, counts }: DiffOpening,
  ) {
    this.files = files;
    this.counts = files.map((_, index) => counts[index]);
    this.listed = range(files.length);
    this.fileHeights = new Float64Array(files.length);
    diffs.forEach((diff, index) => this.file(index).setDiff(diff));
    this.measureAll();
    this.addUp();
  }

  readonly ask = ((question, signal = this.lifetime.signal) =>
    this.source.ask(question, signal)) as Ask;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  /** Cancels what it has asked for. */
  close(): void {
    this.lifetime.abort();
  }

  get height(): number {
    return this.tops[this.listed.length];
  }

  get top(): number {
    const { file, line, offset } = this.anchor;
    const within = line === undefined ? 0 : this.file(file).topOfLine(line);
    return this.clamp(this.topOf(file) + within + offset);
  }

  /** The file that the user is looking at; undefined when none is listed. */
  get current(): number | undefined {
    return this.chosen ?? this.listed[this.placeAt(this.top)];
  }

  /** The most lines that the view can show; undefined before it has been drawn. */
  get screenLines(): number | undefined {
    const { viewHeight, style } = this;
    return Math.ceil(viewHeight / style.lineHeight) * (style.isSplit ? 2 : 1) || undefined;
  }

  get openedFiles(): ShownFile[] {
    return [...this.opened.values()];
  }

  file(index: number): ShownFile {
    let file = this.opened.get(index);
    if (!file) {
      this.opened.set(index, (file = new ShownFile(index, this.style)));
      file.isCollapsed = this.areAllCollapsed;
    }
    return file;
  }

  targetOf(index: number): FileTarget {
    return this.source.targetOf(this.files[index]);
  }

  topOf(index: number): number {
    return this.tops[Math.max(0, bisectRight(this.listed, index) - 1)];
  }

  /** The files and rows in the view, and within `margin` pixels of it. */
  sight(margin = 0): FileInSight[] {
    const { top: viewTop, tops, listed } = this;
    const [from, to] = [viewTop - margin, viewTop + this.viewHeight + margin];
    const seen: FileInSight[] = [];
    for (let place = this.placeAt(from); place < listed.length && tops[place] < to; place++) {
      const file = this.file(listed[place]);
      const rows = file.rowsBetween(from - tops[place], to - tops[place]);
      seen.push({ file, rows, top: tops[place] - viewTop, height: tops[place + 1] - tops[place] });
    }
    return seen;
  }

  scrollTo(wanted: number): void {
    const top = this.clamp(wanted);
    const place = this.placeAt(top);
    // What is still loading will change height, so hold on to something that will not.
    const nearby = this.listed.slice(place, place + 2).map((index) => this.file(index));
    const file = nearby.find(({ diff }) => diff) ?? nearby.at(0);
    if (!file) return;
    const y = top - this.topOf(file.index);
    const line = y > file.rowsTop ? file.rows?.lineOn(file.rowsBetween(y, y).start) : undefined;
    const offset = y - (line === undefined ? 0 : file.topOfLine(line));
    this.moveTo({ file: file.index, line, offset }, null);
  }

  showFile(index: number): void {
    this.moveTo({ file: index, offset: 0 }, index);
  }

  /** Stays at the end while the last files load. */
  showEnd(): void {
    this.moveTo({ file: this.listed.at(-1) ?? 0, offset: Infinity }, null);
  }

  /** Brings a line to the middle, unless it is in view. Its file need not be loaded yet. */
  showLine(index: number, line: number): void {
    this.change(index, (file) => (file.isCollapsed = false));
    const file = this.file(index);
    const y = this.topOf(index) + file.topOfLine(line) - this.top;
    const isInView = file.diff && y >= heights.header && y < this.viewHeight - heights.header;
    this.moveTo({ file: index, line, offset: isInView ? -y : -this.viewHeight / 2 }, index);
  }

  setView(height: number, style: DiffStyle): void {
    if (height === this.viewHeight && style === this.style) return;
    this.viewHeight = height;
    if (style !== this.style) {
      this.style = style;
      this.opened.forEach((file) => file.setStyle(style));
      this.measureAll();
    }
    this.redraw();
  }

  /** `listed` are indices of `files`, in order. */
  setListed(listed: number[]): void {
    const { current = 0 } = this;
    this.listed = listed;
    this.knownTops = null;
    if (listed.includes(current) && current === this.anchor.file) this.emit();
    else
      this.moveTo({ file: listed.includes(current) ? current : (listed[0] ?? 0), offset: 0 }, null);
  }

  setNamedInList(indices: number[]): void {
    this.namedInList = indices;
    if (indices.some((index) => this.counts[index] === undefined)) this.emit();
  }

  select(selection: DiffSelection | null): void {
    this.selection = selection;
    this.redraw();
  }

  /** Makes a change to one file, after which it is laid out and drawn again. */
  change(index: number, edit: (file: ShownFile) => unknown): void {
    edit(this.file(index));
    this.measure(index);
    this.redraw();
  }

  /** For a file whose rows turned out taller or shorter when they were drawn. */
  resized(index: number): void {
    this.measure(index);
    this.emit();
  }

  setDiff(index: number, diff: FileDiff): void {
    this.counts[index] = diff.counts;
    this.addUp();
    this.change(index, (file) => file.setDiff(diff));
  }

  setCounts(indices: number[], counts: FileCounts[]): void {
    counts.forEach((count, nth) => {
      this.counts[indices[nth]] ??= count;
      this.measure(indices[nth]);
    });
    this.addUp();
    this.emit();
  }

  setCollapsed(index: number, isCollapsed: boolean): void {
    if (this.topOf(index) < this.top) this.anchor = { file: index, offset: 0 };
    this.change(index, (file) => (file.isCollapsed = isCollapsed));
  }

  setAllCollapsed(isCollapsed: boolean): void {
    this.anchor = { file: this.current ?? 0, offset: 0 };
    this.areAllCollapsed = isCollapsed;
    this.opened.forEach((file) => (file.isCollapsed = isCollapsed));
    this.measureAll();
    this.redraw();
  }

  /** Lets go of loaded files that the user has done nothing with. They keep their heights. */
  forget(indices: number[]): void {
    for (const index of indices) {
      const { isOpened, isCollapsed } = this.file(index);
      const isUntouched = !isOpened && isCollapsed === this.areAllCollapsed;
      if (isUntouched && index !== this.selection?.file) this.opened.delete(index);
    }
  }

  /** Stands where another document of much the same files stood. */
  continueFrom(previous: DiffDocument): void {
    const indexByPath = new Map(this.files.map(({ path }, index) => [path, index]));
    const indexOf = (old: number | null) => {
      const path = previous.files[old ?? -1]?.path;
      // The history of some lines lists one path many times.
      return old !== null && path !== undefined && this.files[old]?.path === path
        ? old
        : indexByPath.get(path);
    };
    this.setAllCollapsed(previous.areAllCollapsed);
    for (const { index: old, isCollapsed, isWhole } of previous.opened.values()) {
      const index = indexOf(old);
      if (index !== undefined) Object.assign(this.file(index), { isCollapsed, isWhole });
    }
    this.setView(previous.viewHeight, { ...previous.style });
    const file = indexOf(previous.anchor.file);
    const nearest = Math.max(0, Math.min(previous.anchor.file, this.files.length - 1));
    const anchor = file === undefined ? { file: nearest, offset: 0 } : { ...previous.anchor, file };
    this.moveTo(anchor, indexOf(previous.chosen) ?? null);
  }

  redraw(): void {
    this.revision++;
    this.emit();
  }

  private emit(): void {
    this.version++;
    for (const listener of [...this.listeners]) listener();
  }

  private moveTo(anchor: Anchor, chosen: number | null): void {
    this.anchor = anchor;
    this.chosen = chosen;
    this.emit();
  }

  /** Where each listed file starts, and last where they all end. */
  private get tops(): Float64Array {
    if (this.knownTops) return this.knownTops;
    const { listed, fileHeights } = this;
    const tops = new Float64Array(listed.length + 1);
    for (let at = 0; at < listed.length; at++) tops[at + 1] = tops[at] + fileHeights[listed[at]];
    return (this.knownTops = tops);
  }

  private clamp(top: number): number {
    return Math.round(Math.max(0, Math.min(top, this.height - this.viewHeight)));
  }

  private placeAt(y: number): number {
    return Math.max(0, bisectRight(this.tops, y, 0, this.listed.length) - 1);
  }

  private addUp(): void {
    const { counts } = this;
    this.countsVersion++;
    if (counts.includes(undefined)) return;
    const [added, removed] = [sum(counts, (it) => it?.added), sum(counts, (it) => it?.removed)];
    this.totals = { added, removed };
  }

  private measureAll(): void {
    for (let index = 0; index < this.files.length; index++) this.measure(index);
  }

  private measure(index: number): void {
    const file = this.opened.get(index);
    const isCollapsed = file?.isCollapsed ?? this.areAllCollapsed;
    const guess =
      heights.header + (isCollapsed ? 0 : this.guessLines(index) * this.style.lineHeight);
    this.fileHeights[index] = file?.diff ? file.height : guess;
    this.knownTops = null;
  }

  private guessLines(index: number): number {
    const counts = this.counts[index];
    if (!counts) return guessedLines.unknown;
    const context = this.files[index].status === 'M' ? guessedLines.context : 0;
    return Math.min(counts.added + counts.removed + context, guessedLines.most);
  }
}
