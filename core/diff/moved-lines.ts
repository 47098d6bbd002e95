import { trimBytes, type ByteString } from '../format/bytes';

/** Neighbouring lines that a diff removes or adds. */
export interface ChangedRun {
  lines: ByteString[];
  /** The same for a removal and the addition that stands in its place, which is no move. */
  edit: number;
}

/** Runs are named by their place in the lists, and lines by their place in the run. */
interface MovedBlock {
  from: { run: number; line: number };
  to: { run: number; line: number };
  count: number;
}

/** Less than this is as likely chance: a closing brace, a common call. */
const leastLines = 2;
const leastAlphanumerics = 30;
/** A line that recurs more often than this is not tried everywhere. */
const mostCandidates = 64;

/**
 * Pairs added lines with removed ones that read the same but for their indentation. Each line is in
 * one block at most. Yields often, so that a caller can spread the work out.
 */
export function* findMovedLines(
  removed: readonly ChangedRun[],
  added: readonly ChangedRun[],
): Generator<void, MovedBlock[]> {
  // A line becomes null once it has been paired.
  const unpaired: (ByteString | null)[][] = [];
  const places = new Map<ByteString, MovedBlock['from'][]>();
  for (const [run, { lines }] of removed.entries()) {
    const texts = lines.map(trimBytes);
    unpaired.push(texts);
    for (const [line, text] of texts.entries()) {
      const known = places.get(text) ?? [];
      if (text !== '' && known.length < mostCandidates) places.set(text, [...known, { run, line }]);
      if (line % 256 === 0) yield;
    }
  }
  const blocks: MovedBlock[] = [];
  for (const [run, { lines, edit }] of added.entries()) {
    const texts = lines.map(trimBytes);
    for (let line = 0; line < texts.length; line++) {
      let best: MovedBlock | undefined;
      for (const from of places.get(texts[line]) ?? []) {
        const old = unpaired[from.run];
        let count = 0;
        while (line + count < texts.length && old[from.line + count] === texts[line + count])
          count++;
        while (count > 0 && texts[line + count - 1] === '') count--;
        const lead = count - (best?.count ?? 0);
        if (lead > 0 || (lead === 0 && removed[from.run].edit === edit))
          best = { from, to: { run, line }, count };
      }
      yield;
      if (!best || !isTelling(texts.slice(line, line + best.count))) continue;
      unpaired[best.from.run].fill(null, best.from.line, best.from.line + best.count);
      if (removed[best.from.run].edit !== edit) blocks.push(best);
      line += best.count - 1;
    }
  }
  return blocks;
}

function isTelling(lines: ByteString[]): boolean {
  const wordy = lines.map((line) => line.replace(/[^\w\x80-\xff]/g, '')).filter(Boolean);
  return wordy.length >= leastLines && wordy.join('').length >= leastAlphanumerics;
}
