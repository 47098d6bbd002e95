import type { FindHit, Span } from '../../../core/service/contract/diff';
import { maxFindHits } from '../../../core/service/model/diff-lines';
import { showColumn } from './commands';
import type { DiffDocument } from './diff-document';

const filesAtOnce = 1000;
/** No line this short is ever cut. */
const surelyWhole = 1000;

/** One search through all the listed files of a document, whether they are loaded or not. */
export class Finder {
  readonly hits: FindHit[] = [];
  /** A place in `hits`; -1 until there is one. */
  current = -1;
  isDone = false;
  /** Files that were not searched, because their diffs are withheld. */
  skipped = 0;
  private readonly columnsByLine = new Map<string, number[]>();

  constructor(
    private readonly document: DiffDocument,
    readonly text: string,
    readonly matchCase: boolean,
  ) {}

  /** With `stayAt`, it takes up from an earlier search for the same text, and does not scroll. */
  async run(signal: AbortSignal, stayAt?: FindHit): Promise<void> {
    const { document, text, matchCase, hits } = this;
    const { listed, current: startFile = 0 } = document;
    const opened = document.openedFiles.flatMap(({ index, isOpened, rows }) =>
      isOpened && rows ? { file: index, spans: rows.shown } : [],
    );
    for (let next = 0; !this.isDone;) {
      const files = listed.slice(next, next + filesAtOnce);
      const question = { kind: 'find', files, text, matchCase, opened } as const;
      const answers = files.length > 0 ? await document.ask(question, signal) : [];
      for (const found of answers) {
        if (!found) this.skipped++;
        for (const hit of found?.slice(0, maxFindHits - hits.length) ?? []) this.add(hit);
      }
      next += answers.length;
      this.isDone = next >= listed.length || hits.length >= maxFindHits;
      if (this.current < 0)
        await this.begin(stayAt ?? { file: startFile, line: 0, column: 0 }, !stayAt);
      document.redraw();
    }
  }

  async step(by: 1 | -1): Promise<void> {
    const { length } = this.hits;
    if (length === 0) return;
    this.current = (this.current + by + length) % length;
    await this.reveal();
  }

  spansOn(file: number, line: number): Span[] {
    const columns = this.columnsByLine.get(`${file}:${line}`) ?? [];
    return columns.map((start) => ({ start, end: start + this.text.length }));
  }

  currentOn(file: number, line: number): Span | undefined {
    const hit: FindHit | undefined = this.hits[this.current];
    if (hit?.file !== file || hit.line !== line) return undefined;
    return { start: hit.column, end: hit.column + this.text.length };
  }

  private add(hit: FindHit): void {
    const key = `${hit.file}:${hit.line}`;
    const columns = this.columnsByLine.get(key) ?? [];
    columns.push(hit.column);
    this.columnsByLine.set(key, columns);
    this.hits.push(hit);
  }

  private async begin(from: FindHit, reveals: boolean): Promise<void> {
    this.current = this.hits.findIndex(
      ({ file, line, column }) =>
        (file - from.file || line - from.line || column - from.column) >= 0,
    );
    if (this.current < 0 && this.isDone && this.hits.length > 0) this.current = 0;
    if (this.current >= 0 && reveals) await this.reveal();
  }

  private async reveal(): Promise<void> {
    const { document } = this;
    const hit = this.hits[this.current];
    document.showLine(hit.file, hit.line);
    const line = document.file(hit.file).lines.get(hit.line);
    const end = hit.column + this.text.length - (line?.cut?.from ?? 0);
    const isShown = line ? end >= this.text.length && end <= line.text.length : end < surelyWhole;
    if (!isShown) await showColumn(document, hit);
  }
}
