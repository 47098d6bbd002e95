import type { ObjectId } from '../format/hash';
import type { ContentPattern } from '../format/patterns/content-pattern';
import { BoundedCache } from '../store/bounded-cache';
import type { FileChange, FileVersion } from './change';
import { contentOf, hasBlob } from './content';
import type { FileDiffer } from './file-diff';

export interface PickaxeQuery {
  /** `-S` finds a change in the number of matches; `-G`, a match in an added or removed line. */
  kind: 'occurrences' | 'lines';
  pattern: ContentPattern;
  /** `lines` passes over binary files unless this is set. */
  text?: boolean;
}

const rememberedVersions = 500_000;

/** Picks the changes that concern some text. Each version of a file is searched only once. */
export class Pickaxe {
  private readonly counts = new BoundedCache<ObjectId, number>(rememberedVersions);

  constructor(
    private readonly differ: FileDiffer,
    private readonly query: PickaxeQuery,
  ) {}

  /** `isBulk` says that both sides are stored blobs, and that very many will be asked about. */
  matches(change: FileChange, isBulk = false): boolean {
    const { before, after } = change;
    if (change.status === 'U' || (before.id === after.id && !after.isDirty)) return false;
    const [now, earlier] = [this.countIn(after, isBulk), this.countIn(before, isBulk)];
    if (this.query.kind === 'occurrences') return now !== earlier;
    if (now + earlier === 0) return false;
    // As many matching lines as before may still be other lines, or have moved.
    if (now === earlier) return this.firstChangedMatch(change) !== null;
    return [before, after].every((file) => this.differ.textOf(file, this.query) !== null);
  }

  /** What the pattern matches in the first added or removed line where it does, as display text. */
  firstChangedMatch(change: FileChange): string | null {
    const { pattern, text } = this.query;
    const diff = this.differ.diff(change, { context: 0, text, algorithm: 'myers' });
    if (!diff) return null;
    for (const { oldStart, oldEnd, newStart, newEnd } of diff.edits) {
      const sides = [
        [diff.before, oldStart, oldEnd],
        [diff.after, newStart, newEnd],
      ] as const;
      for (const [{ data, starts }, start, end] of sides) {
        for (let line = start; line < end; line++) {
          const match = pattern.matchInLine(data.subarray(starts[line], starts[line + 1]));
          if (match !== null) return match;
        }
      }
    }
    return null;
  }

  private countIn(file: FileVersion, isBulk: boolean): number {
    const { differ, query, counts } = this;
    let count = counts.get(file.id);
    if (count !== undefined) return count;
    const data =
      isBulk && hasBlob(file)
        ? differ.repository.objects.borrow(file.id, 'blob')
        : contentOf(differ.reader, file);
    count = query.kind === 'lines' ? query.pattern.countLines(data) : query.pattern.count(data);
    if (hasBlob(file)) counts.set(file.id, count);
    return count;
  }
}
