import type { Lines } from '../../diff/line-table';
import type { Edit } from '../../diff/sequences';
import { asciiLowerCase } from '../../format/bytes';

/** How far from its proportional place in an edit a line's earlier form is sought. */
const reach = 10;
/** Outside the edit, a line must share this many pairs of characters to count. */
const leastSharedElsewhere = 10;
const longestCompared = 1000;

interface Match {
  line: number;
  oldLine: number;
  /** Its score, and its lead over the next best. */
  confidence: number;
}

/** Guesses which old line each rewritten line was, for seeing through a commit that only reformats. */
export class SimilarLines {
  private readonly oldPairs: Int32Array[] = [];
  private readonly newPairs: Int32Array[] = [];
  private readonly guesses = new Map<Edit, Map<number, number>>();

  constructor(
    private readonly before: Lines,
    private readonly after: Lines,
    private readonly throwIfCancelled?: () => void,
  ) {}

  /** `line` is a new line within `edit`. */
  earlierFormOf(line: number, edit: Edit): number | undefined {
    if (!this.guesses.has(edit)) this.guesses.set(edit, this.align(edit));
    return this.guesses.get(edit)!.get(line) ?? this.anywhere(line);
  }

  /** The surest matches are fixed first, and no later one may cross them. */
  private align(edit: Edit): Map<number, number> {
    const { oldStart, oldEnd, newStart, newEnd } = edit;
    const matches: Match[] = [];
    for (let line = newStart; line < newEnd; line++) {
      this.throwIfCancelled?.();
      const match = this.bestMatch(line, edit, oldStart, oldEnd - 1);
      if (match) matches.push(match);
    }
    const fixed = new Map<number, number>();
    const nearestFixed = (line: number, step: number) => {
      do line += step;
      while (line >= newStart && line < newEnd && !fixed.has(line));
      return fixed.get(line);
    };
    for (const { line } of matches.sort((a, b) => b.confidence - a.confidence)) {
      const [low, high] = [nearestFixed(line, -1) ?? oldStart, nearestFixed(line, 1) ?? oldEnd - 1];
      const match = this.bestMatch(line, edit, low, high);
      if (match) fixed.set(line, match.oldLine);
    }
    return fixed;
  }

  private bestMatch(line: number, edit: Edit, low: number, high: number): Match | undefined {
    const share = (line - edit.newStart + 0.5) / (edit.newEnd - edit.newStart);
    const level = edit.oldStart + Math.floor(share * (edit.oldEnd - edit.oldStart));
    let [oldLine, best, second] = [-1, 0, 0];
    for (let at = Math.max(low, level - reach); at <= Math.min(high, level + reach); at++) {
      // Nearness only settles ties.
      const score = this.shared(at, line) * (1 - Math.abs(at - level) / 1000);
      if (score > best) [oldLine, best, second] = [at, score, best];
      else second = Math.max(second, score);
    }
    return best > 0 ? { line, oldLine, confidence: 2 * best - second } : undefined;
  }

  private anywhere(line: number): number | undefined {
    this.throwIfCancelled?.();
    let found: number | undefined;
    let most = leastSharedElsewhere;
    for (let at = 0; at < this.before.count; at++) {
      const shared = this.shared(at, line);
      const isNearer = found === undefined || Math.abs(at - line) <= Math.abs(found - line);
      if (shared > most || (shared === most && isNearer)) [found, most] = [at, shared];
    }
    return found;
  }

  private shared(oldLine: number, newLine: number): number {
    const a = (this.oldPairs[oldLine] ??= pairsOf(this.before, oldLine));
    const b = (this.newPairs[newLine] ??= pairsOf(this.after, newLine));
    let count = 0;
    for (let atA = 0, atB = 0; atA < a.length && atB < b.length;) {
      const order = a[atA] - b[atB];
      if (order === 0) count++;
      if (order <= 0) atA++;
      if (order >= 0) atB++;
    }
    return count;
  }
}

/** Each two neighbouring characters, sorted, with case and the amount of whitespace left out. */
function pairsOf(lines: Lines, line: number): Int32Array {
  const words = asciiLowerCase(lines.text(line).slice(0, longestCompared));
  const text = ` ${words} `.replace(/[ \t-\r]+/g, ' ');
  return Int32Array.from(
    { length: text.length - 1 },
    (_, at) => (text.charCodeAt(at) << 8) | text.charCodeAt(at + 1),
  ).sort();
}
