import { commonPrefixLength, commonSuffixLength } from './common-bytes';
import type { Lines } from './line-table';

/** The lines from `start` up to `end` of a known text stand again at byte `at` of a new one. */
interface SharedRun {
  at: number;
  start: number;
  end: number;
}

const newline = 0x0a;
/** After a difference, the texts are joined up again by this many bytes from the start of a line. */
const probeLength = 48;
const leastGap = 128;
/** A shorter run costs more to find than its lines do to read. */
const worthwhileBytes = 1024;
const leastReach = 8192;

/** Long runs that two texts share, in order, found without cutting the new one into lines. */
export function sharedRuns(like: Lines, data: Buffer): SharedRun[] {
  const { data: known, starts } = like;
  const runs: SharedRun[] = [];
  let [at, line, gap] = [0, 0, leastGap];
  const takeRun = (from: number, start: number) => {
    let end = like.lineAt(starts[start] + commonPrefixLength(known, starts[start], data, from));
    if (end > start && known[starts[end] - 1] !== newline) end--;
    const length = starts[end] - starts[start];
    if (length < (from === 0 ? 1 : worthwhileBytes)) return false;
    runs.push({ at: from, start, end });
    [at, line] = [from + length, end];
    return true;
  };
  takeRun(0, 0);
  for (let probe; (probe = data.indexOf(newline, at + gap)) >= 0;) {
    const nearby = known.subarray(starts[line], starts[line] + leastReach + 8 * gap);
    const found = nearby.indexOf(data.subarray(probe, probe + probeLength));
    const isJoined = found >= 0 && takeRun(probe + 1, like.lineAt(starts[line] + found + 1));
    gap = isJoined ? leastGap : gap * 2;
  }
  const room = Math.min(known.length - starts[line], data.length - at);
  const tail = like.lineAt(known.length - commonSuffixLength(known, data, room)) + 1;
  if (tail < like.count)
    runs.push({ at: data.length - (known.length - starts[tail]), start: tail, end: like.count });
  return runs;
}
