import type { FileDiff, Span } from '../../../core/service/contract/diff';
import type { Failure } from '../../../core/service/contract/values';
import { lineInVersion, placeOf } from '../../../core/service/model/diff-lines';
import { decodeName } from '../../../core/service/model/text';
import { actionsMayHaveChanged } from '../../actions/registry';
import { CallError } from '../../api/client';
import { describeFailure } from '../../ui/failure';
import { colourFile, hasColours } from '../syntax/colours';
import type { DiffDocument, FileInSight } from './diff-document';
import { Moves } from './moves';
import type { ShownFile } from './shown-file';

/** Pixels beyond the view: what is missing within `near` is fetched, along with all within `far`. */
const near = 600;
const far = 2400;
const mostFilesAtOnce = 2000;
const mostKeptFiles = 600;
/** With more files than this, only those in sight are counted. */
const mostCountedFiles = 20_000;
/** A comment or string that runs on past the last line shown should be seen to end. */
const colourLookahead = 200;

/** Someone stepping through commits has moved on before moved code is sought. */
const movesDelayMilliseconds = 150;

const shortened: Failure = {
  code: 'changed-meanwhile',
  message: 'It changed while it was being read. Select it again.',
};

type Job = () => Promise<void>;

/** Keeps what a document shows loaded. One request of each kind is on its way at a time. */
export class DiffLoader {
  private firstUncounted = 0;
  private hasSoughtMoves = false;
  private readonly busy = new Set<unknown>();
  private readonly stopped = new AbortController();

  constructor(private readonly document: DiffDocument) {}

  /** Returns the function that stops it. */
  start(): () => void {
    let unsubscribe = () => {};
    // After the first paint, with which it would otherwise compete.
    requestAnimationFrame(() =>
      setTimeout(() => {
        if (this.stopped.signal.aborted) return;
        unsubscribe = this.document.subscribe(this.run);
        this.run();
      }),
    );
    return () => {
      unsubscribe();
      this.stopped.abort();
    };
  }

  /** Loads what the view will show first, for a document that is not on screen yet. */
  async prepare(): Promise<void> {
    for (let job; (job = this.nextDiffs(0) ?? this.nextLines(0));) await job();
  }

  private readonly run = (): void => {
    const { nextDiffs, nextLines, nextColours, nextCounts, nextMoves } = this;
    for (const next of [nextDiffs, nextLines, nextColours, nextCounts, nextMoves]) {
      const job = this.busy.has(next) || this.stopped.signal.aborted ? null : next(near);
      if (!job) continue;
      this.busy.add(next);
      job().then(
        () => {
          this.busy.delete(next);
          this.run();
        },
        // Only cancellation gets here, after which nothing more is wanted.
        () => undefined,
      );
    }
  };

  private readonly nextDiffs = (margin: number): Job | null => {
    const { document } = this;
    const missing = (reach: number) =>
      document.sight(reach).flatMap(({ file }) => (file.diff || file.isCollapsed ? [] : file));
    const wanted = [...new Set([...missing(0), ...missing(margin)])];
    if (wanted.length === 0) return null;
    const evenIfWithheld = wanted[0].isRequested;
    const batch = evenIfWithheld ? [wanted[0]] : wanted.filter((file) => !file.isRequested);
    const files = batch.map(({ index }) => index);
    return this.guarded(batch, async (signal) => {
      const diffs = await document.ask({ kind: 'diffs', files, evenIfWithheld }, signal);
      diffs.forEach((diff, nth) => document.setDiff(files[nth], diff));
      const kept = document.openedFiles.map(({ index }) => index);
      const inSight = new Set(document.sight(far).map(({ file }) => file.index));
      document.forget(kept.slice(0, -mostKeptFiles).filter((index) => !inSight.has(index)));
    });
  };

  private readonly nextLines = (margin: number): Job | null => {
    const { document } = this;
    const { file } = this.byUrgency(margin).find((seen) => missingLines(seen).length > 0) ?? {};
    const seen = file && document.sight(far).find((other) => other.file === file);
    if (!file || !seen) return null;
    const question = { kind: 'lines', file: file.index, spans: missingLines(seen) } as const;
    return this.guarded([file], async (signal) => {
      const pages = await document.ask(question, signal);
      if (pages.length === 0) throw new CallError(shortened);
      document.change(file.index, () => file.addPages(pages));
    });
  };

  private readonly nextColours = (margin: number): Job | null => {
    const { document } = this;
    for (const seen of this.byUrgency(margin)) {
      const { index, text } = seen.file;
      if (!text) continue;
      const path = decodeName(document.files[index].path);
      for (const [version, needed] of lastLinesByVersion(seen)) {
        const id = text.versionIds[version];
        if (hasColours(id, path, needed)) continue;
        // Doubling keeps scrolling through a long file from parsing its start over and over.
        const lineCount = needed + (hasColours(id, path, 0) ? needed : 0) + colourLookahead;
        const question = { kind: 'source', file: index, version, lineCount } as const;
        return async () => {
          const { signal } = this.stopped;
          await colourFile({ id, path, lineCount }, () => document.ask(question, signal), signal);
          document.redraw();
        };
      }
    }
    return null;
  };

  private readonly nextCounts = (): Job | null => {
    const { document } = this;
    const { counts } = document;
    while (counts[this.firstUncounted] !== undefined) this.firstUncounted++;
    const wanted = [...document.namedInList];
    const end = counts.length > mostCountedFiles ? 0 : this.firstUncounted + mostFilesAtOnce / 2;
    for (let index = this.firstUncounted; index < end; index++) wanted.push(index);
    const files = wanted.filter((index) => index < counts.length && counts[index] === undefined);
    if (files.length === 0) return null;
    return async () => {
      const asked = document.ask({ kind: 'counts', files }, this.stopped.signal);
      // The cause shows on the files themselves, when they come into view.
      const uncounted = (error: unknown) => (rethrowIfCancelled(error), files.map(() => null));
      document.setCounts(files, await asked.catch(uncounted));
    };
  };

  /** Last of all, once every file has been counted. */
  private readonly nextMoves = (): Job | null => {
    const { document } = this;
    const { signal } = this.stopped;
    if (this.hasSoughtMoves || !document.totals?.added || !document.totals.removed) return null;
    this.hasSoughtMoves = true;
    return async () => {
      await new Promise((resolve) => setTimeout(resolve, movesDelayMilliseconds));
      let moved = null;
      while (!moved) moved = await document.ask({ kind: 'moves' }, signal);
      if (moved.length === 0) return;
      document.moves = new Moves(moved);
      document.redraw();
      actionsMayHaveChanged();
    };
  };

  private byUrgency(margin: number): FileInSight[] {
    return [...this.document.sight(), ...this.document.sight(margin)];
  }

  /** A request that fails marks its files, so that it is explained and not tried for ever. */
  private guarded(files: ShownFile[], work: (signal: AbortSignal) => Promise<void>): Job {
    return () =>
      work(this.stopped.signal).catch((error: unknown) => {
        rethrowIfCancelled(error);
        const body = { kind: 'unreadable', failure: describeFailure(error) } as const;
        const diff: FileDiff = { before: null, after: null, counts: null, isImage: false, body };
        for (const { index } of files) this.document.setDiff(index, diff);
      });
  }
}

function rethrowIfCancelled(error: unknown): void {
  if (describeFailure(error).code === 'cancelled') throw error;
}

function linesInSight({ file, rows }: FileInSight): number[] {
  const lines = new Set<number | null>();
  for (let at = rows.start; at < rows.end; at++) {
    const row = file.rows!.rowAt(at);
    if (!('gap' in row)) lines.add(row.old).add(row.new);
  }
  return [...lines].filter((line) => line !== null).sort((a, b) => a - b);
}

function missingLines(seen: FileInSight): Span[] {
  const spans: Span[] = [];
  for (const line of linesInSight(seen)) {
    if (seen.file.lines.has(line)) continue;
    const last = spans.at(-1);
    if (last?.end === line) last.end++;
    else spans.push({ start: line, end: line + 1 });
  }
  return spans;
}

/** How far into each version the rows in sight reach, the new version first. */
function lastLinesByVersion(seen: FileInSight): [version: number, lineCount: number][] {
  const reach = new Map<number, number>();
  for (const line of linesInSight(seen)) {
    const place = placeOf(seen.file.text!.runs, line);
    reach.set(place.version, lineInVersion(place) + 1);
  }
  return [...reach].sort(([a], [b]) => b - a);
}
