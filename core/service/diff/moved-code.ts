import { findMovedLines, type ChangedRun } from '../../diff/moved-lines';
import type { LineRun, MovedCode, MoveEnd } from '../contract/diff';
import { lineInVersion } from '../model/diff-lines';
import type { Outline } from './outline';

/** Beyond this, moves are sought among the first files only. */
const mostLines = 200_000;

type PlacedRun = ChangedRun & { file: number; run: LineRun };

/** `outlines` has an entry for each file: null where it has no lines to compare. */
export function* findMovedCode(outlines: Iterable<Outline | null>): Generator<void, MovedCode[]> {
  const runs = { removed: [] as PlacedRun[], added: [] as PlacedRun[] };
  let [file, edit, room] = [0, 0, mostLines];
  for (const outline of outlines) {
    for (const run of outline?.runs ?? []) {
      const length = run.end - run.start;
      if (run.kind === 'same') edit++;
      else if ((room -= length) >= 0) {
        const [text, first] = [outline!.versions[run.version], lineInVersion(run)];
        const lines = Array.from({ length }, (_, nth) => text.text(first + nth));
        runs[run.kind].push({ lines, edit, file, run });
      }
    }
    if (room < 0) break;
    file++;
    edit++;
    yield;
  }
  const blocks = yield* findMovedLines(runs.removed, runs.added);
  return blocks.map(({ from, to, count }) => ({
    from: endOf(runs.removed[from.run], from.line, count),
    to: endOf(runs.added[to.run], to.line, count),
  }));
}

function endOf({ file, run }: PlacedRun, offset: number, count: number): MoveEnd {
  const start = run.start + offset;
  return { file, start, end: start + count, number: lineInVersion(run) + offset + 1 };
}
