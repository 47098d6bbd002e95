import type { ByteString } from '../bytes';
import { splitLines } from '../text/lines';
import type { HunkLine, PatchHunk } from './file-patch';

export interface HunkMatching {
  /** Lines match whatever the amount of their whitespace. */
  ignoresWhitespace?: boolean;
  /** Context may be given up, down to this many lines on each side. */
  leastContext?: number;
  /** The patch was made without context, so a lack of it does not mean an end of the file. */
  hasNoContext?: boolean;
  /** Lines also match if this makes them equal, and unchanged ones are then left as it makes them. */
  fixLine?: (line: ByteString) => ByteString;
}

type HunksApplied = { text: ByteString } | { failed: PatchHunk };

export function oldLinesOf(lines: readonly HunkLine[]): ByteString[] {
  return lines.filter(({ mark }) => mark !== '+').map(({ text }) => text);
}

/** Positions from 0 to `last`, nearest to `expected` first. */
export function* positionsAround(expected: number, last: number): Generator<number> {
  const middle = Math.max(0, Math.min(expected, last));
  for (let step = 0; middle + step <= last || middle - step >= 0; step++) {
    if (middle + step <= last) yield middle + step;
    if (step > 0 && middle - step >= 0) yield middle - step;
  }
}

const squeezed = (line: ByteString) => line.replace(/[\r\n]+$/, '').replace(/[ \t\r]+/g, ' ');

/** A file being patched. What one hunk has written, no later hunk may match. */
class PatchedLines {
  lines: ByteString[];
  private isWritten: boolean[];

  constructor(
    text: ByteString,
    private readonly matching: HunkMatching,
  ) {
    this.lines = splitLines(text);
    this.isWritten = this.lines.map(() => false);
  }

  apply({ oldStart, newStart, lines }: PatchHunk): boolean {
    const { hasNoContext, leastContext = Infinity } = this.matching;
    const changed = lines.map(({ mark }) => mark !== ' ');
    const [leading, trailing] = [
      changed.indexOf(true),
      lines.length - 1 - changed.lastIndexOf(true),
    ];
    const expected = Math.max(newStart - 1, 0);
    const atStart = oldStart === 0 || (oldStart === 1 && !hasNoContext);
    if (this.place(lines, expected, atStart, trailing === 0 && !hasNoContext)) return true;
    if (Math.max(leading, trailing) <= leastContext) return false;
    for (let kept = Math.max(leading, trailing); kept >= leastContext; kept--) {
      const [head, tail] = [leading, trailing].map((count) => Math.max(count - kept, 0));
      if (this.place(lines.slice(head, lines.length - tail), expected - head)) return true;
    }
    return false;
  }

  private place(lines: HunkLine[], expected: number, atStart = false, atEnd = false): boolean {
    const wanted = oldLinesOf(lines);
    const last = this.lines.length - wanted.length;
    if (last < 0 || (atStart && atEnd && last > 0)) return false;
    for (const start of atStart ? [0] : atEnd ? [last] : positionsAround(expected, last)) {
      if (!wanted.every((line, at) => this.matches(start + at, line))) continue;
      this.replace(start, wanted.length, lines);
      return true;
    }
    return false;
  }

  private matches(at: number, wanted: ByteString): boolean {
    if (this.isWritten[at]) return false;
    const { ignoresWhitespace, fixLine } = this.matching;
    const tidy = ignoresWhitespace ? squeezed : fixLine;
    return this.lines[at] === wanted || (!!tidy && tidy(this.lines[at]) === tidy(wanted));
  }

  private replace(start: number, count: number, lines: HunkLine[]): void {
    const { ignoresWhitespace, fixLine } = this.matching;
    const isExact = oldLinesOf(lines).every((line, at) => line === this.lines[start + at]);
    const keep = (!isExact && !ignoresWhitespace && fixLine) || ((line: ByteString) => line);
    const written: ByteString[] = [];
    let at = start;
    for (const { mark, text } of lines) {
      if (mark !== '-') written.push(mark === '+' ? text : keep(this.lines[at]));
      if (mark !== '+') at++;
    }
    const spliced = <T>(all: T[], middle: T[]) =>
      all.slice(0, start).concat(middle, all.slice(start + count));
    this.lines = spliced(this.lines, written);
    this.isWritten = spliced(this.isWritten, new Array<boolean>(written.length).fill(true));
  }
}

/** Each hunk goes where its old lines are, as near as can be to where its header says. */
export function applyHunks(
  text: ByteString,
  hunks: readonly PatchHunk[],
  matching: HunkMatching = {},
): HunksApplied {
  const file = new PatchedLines(text, matching);
  const failed = hunks.find((hunk) => !file.apply(hunk));
  return failed ? { failed } : { text: file.lines.join('') };
}

/** The hunks for a file with CRLF, if they have none and every line of `text` has. */
export function hunksWithCrlf(text: ByteString, hunks: readonly PatchHunk[]): PatchHunk[] | null {
  const hasCr = hunks.some(({ lines }) => lines.some((line) => line.text.endsWith('\r\n')));
  if (hasCr || !text.includes('\r\n') || /(?<!\r)\n/.test(text)) return null;
  return hunks.map((hunk) => ({
    ...hunk,
    lines: hunk.lines.map(({ mark, text }) => ({ mark, text: text.replace(/\n$/, '\r\n') })),
  }));
}
