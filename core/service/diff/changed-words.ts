import { diffWords, inkOf, type TextRange } from '../../diff/words';
import type { Span } from '../contract/diff';

/** Below this, the new text is a rewrite, and marking words would only be noise. */
const leastSimilarity = 0.25;
/** A line with more of its ink marked than this reads better with none. */
const mostMarked = 0.75;
const longestWord = 32;
const longestCompared = 20_000;

/** The changed words of each removed line, and then of each added line. */
export function changedWords(
  removed: string[],
  added: string[],
  ignoreWhitespace: boolean,
): Span[][] {
  const [before, after] = [removed.join('\n'), added.join('\n')];
  const none = () => [...removed, ...added].map(() => []);
  if (before.length + after.length > longestCompared) {
    return removed.length === 1 && added.length === 1 ? changedMiddles(before, after) : none();
  }
  const words = diffWords(before, after, { ignoreWhitespace });
  if (words.similarity < leastSimilarity) return none();
  return [...byLine(removed, words.removed), ...byLine(added, words.added)];
}

/** For lines too long to compare by word: all but the words that they start and end with alike. */
function changedMiddles(before: string, after: string): Span[][] {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  let tail = 0;
  while (start < shorter && before[start] === after[start]) start++;
  while (tail < shorter - start && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  start -= /\w*$/.exec(before.slice(Math.max(0, start - longestWord), start))![0].length;
  tail -= /^\w*/.exec(before.slice(before.length - tail).slice(0, longestWord))![0].length;
  return [before, after].map(({ length }) => [{ start, end: length - tail }]);
}

function byLine(lines: string[], ranges: TextRange[]): Span[][] {
  let offset = 0;
  return lines.map((line) => {
    const spans = ranges
      .map(([start, end]) => ({
        start: Math.max(start - offset, 0),
        end: Math.min(end - offset, line.length),
      }))
      .filter(({ start, end }) => start < end);
    offset += line.length + 1;
    const marked = spans.map(({ start, end }) => line.slice(start, end)).join('');
    return inkOf(marked) > inkOf(line) * mostMarked ? [] : spans;
  });
}
