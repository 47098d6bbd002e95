import type { ByteString } from '../bytes';
import { splitLines } from '../text/lines';
import { oldLinesOf, positionsAround } from './apply-hunks';
import type { PatchHunk } from './file-patch';

/** Where most of `wanted` stands, from `first` on; at `expected` if none of it does. */
function likeliestStart(
  lines: ByteString[],
  wanted: ByteString[],
  first: number,
  expected: number,
) {
  let [best, bestScore] = [first, -1];
  const last = Math.max(lines.length - wanted.length - first, 0);
  for (const offset of positionsAround(expected - first, last)) {
    let score = 0;
    // Weighed by length, since blank lines and braces match anywhere.
    wanted.forEach(
      (line, at) => (score += lines[first + offset + at] === line ? line.length - 1 : 0),
    );
    if (score > bestScore) [best, bestScore] = [first + offset, score];
  }
  return best;
}

/**
 * For a patch whose original is not to be had: the present text with each hunk's old lines, and with
 * its new ones, laid over the stretch that is most like them. Merging the three shows what is in dispute.
 */
export function guessVersions(text: ByteString, hunks: readonly PatchHunk[]) {
  const lines = splitLines(text);
  const versions = { base: '', theirs: '' };
  let [done, drift] = [0, 0];
  const append = (name: keyof typeof versions, more: ByteString[]) => {
    const isOpen = more.length > 0 && /[^\n]$/.test(versions[name].slice(-1));
    versions[name] += (isOpen ? '\n' : '') + more.join('');
  };
  for (const hunk of hunks) {
    const wanted = oldLinesOf(hunk.lines);
    const start = likeliestStart(lines, wanted, done, hunk.oldStart - 1 + drift);
    const fresh = hunk.lines.filter(({ mark }) => mark !== '-').map((line) => line.text);
    append('base', lines.slice(done, start).concat(wanted));
    append('theirs', lines.slice(done, start).concat(fresh));
    [done, drift] = [start + wanted.length, start - hunk.oldStart + 1];
  }
  append('base', lines.slice(done));
  append('theirs', lines.slice(done));
  return versions;
}
