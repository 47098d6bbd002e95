import { hasBlob } from '../../diff/content';
import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { cycleWatch } from '../table/generations';
import { CommitQueue } from '../walking/commit-queue';
import { walkCommits } from '../walking/walk';
import { findCopiedLines } from './copied-lines';
import { mergeRanges, uncommittedRow } from './file-ancestry';
import type { FileAncestry, FileAt, LineRange } from './file-ancestry';
import { SimilarLines } from './similar-lines';
import { divide, partOf, type Stretch } from './stretches';

/** How many letters and digits make lines worth following: the defaults of git-blame(1). */
export const usualWeights = { moves: 20, copies: 40 };

export interface BlameOptions {
  /** The whole file by default. */
  ranges?: readonly LineRange[];
  /** Follows lines moved within the file, from this weight on. */
  moves?: number;
  /**
   * Follows lines from the other files that a commit changed; with `effort` 2 from any file, in the
   * commit that made this one; with 3 from any file in any commit.
   */
  copies?: { weight: number; effort: number };
  ignored?: ReadonlySet<ObjectId>;
  /** The search stops at these commits and their ancestors, and at commits older than `since`. */
  exclude?: readonly ObjectId[];
  since?: number;
}

/** A version of a file in which lines were written. */
export interface Origin {
  /** Null for uncommitted lines. */
  commit: ObjectId | null;
  path: ByteString;
  /** The version that the commit changed. */
  previous?: { commit: ObjectId; path: ByteString };
  /** Why the search went no further, if not for having found the author. */
  stop?: 'root' | 'limit';
}

export interface BlamedLines {
  origin: Origin;
  stretches: Stretch[];
}

interface Suspect {
  file: FileAt;
  stretches: Stretch[];
}

/** Finds who wrote each line, newest commits first, giving each answer as soon as it is known. */
export function blame(
  ancestry: FileAncestry,
  file: FileAt,
  options: BlameOptions = {},
): Generator<BlamedLines> {
  return new BlameWalk(ancestry, options).from(file);
}

class BlameWalk {
  private readonly queue = new CommitQueue();
  private readonly waiting = new Map<number, Suspect[]>();
  private inRange?: Set<ObjectId>;

  constructor(
    private readonly ancestry: FileAncestry,
    private readonly options: BlameOptions,
  ) {}

  *from(file: FileAt): Generator<BlamedLines> {
    const { ancestry, queue, waiting } = this;
    const { ranges = [{ start: 0, end: ancestry.linesOf(file).count }], exclude } = this.options;
    if (exclude?.length) this.inRange = this.commitsInRange(file, exclude);
    const stretches = mergeRanges(ranges)
      .map(({ start, end }) => ({ line: start, source: start, count: end - start }))
      .filter(({ count }) => count > 0);
    this.hand(file, stretches);
    const watch = cycleWatch(ancestry.table);
    while (queue.size > 0) {
      ancestry.options.throwIfCancelled?.();
      const commit = queue.pop();
      if (commit !== uncommittedRow) watch(commit);
      const suspects = waiting.get(commit)!;
      waiting.delete(commit);
      for (const suspect of suspects) {
        const blamed = this.examine(suspect);
        if (blamed) yield blamed;
      }
    }
  }

  private commitsInRange({ commit }: FileAt, exclude: readonly ObjectId[]): Set<ObjectId> {
    const { ancestry } = this;
    const rows = commit === uncommittedRow ? ancestry.parentsOf(commit) : [commit];
    const tips = [
      ...rows.map((row) => ({ id: ancestry.table.idOf(row) })),
      ...exclude.map((id) => ({ id, exclude: true })),
    ];
    const { throwIfCancelled } = ancestry.options;
    const commits = walkCommits(ancestry.repository, tips, { throwIfCancelled });
    return new Set(Array.from(commits, ({ id }) => id));
  }

  /** Makes an earlier version answer for these lines. It keeps the array. */
  private hand(file: FileAt, stretches: Stretch[]): void {
    if (stretches.length === 0) return;
    const suspects = this.waiting.get(file.commit);
    const known = suspects?.find((suspect) => suspect.file.path === file.path);
    if (known) known.stretches = known.stretches.concat(stretches);
    else if (suspects) suspects.push({ file, stretches });
    else {
      this.waiting.set(file.commit, [{ file, stretches }]);
      this.queue.push(file.commit, this.dateOf(file.commit));
    }
  }

  private dateOf(commit: number): number {
    return commit === uncommittedRow ? Infinity : this.ancestry.table.columns.dates[commit];
  }

  /** Hands on what the parents can explain. The rest was written here. */
  private examine({ file, stretches }: Suspect): BlamedLines | null {
    const { ancestry } = this;
    const isBeyond = this.isBeyondLimit(file.commit);
    const parents = isBeyond ? [] : ancestry.parentsOf(file.commit);
    const earlier = this.earlierVersions(file, parents);
    if (!Array.isArray(earlier)) return (this.hand(earlier, stretches), null);

    const versions = earlier.filter((version) => version !== null);
    const commit = ancestry.idOf(file.commit);
    let left = stretches;
    for (const version of versions) left = this.handUnchanged(file, version, left);
    if (commit && this.options.ignored?.has(commit)) {
      for (const version of versions) left = this.handSimilar(file, version, left);
    }
    left = this.handCopied(file, parents, earlier, left);
    if (left.length === 0) return null;

    const origin: Origin = { commit, path: file.path };
    const first = versions.at(0);
    if (first) origin.previous = { commit: ancestry.table.idOf(first.commit), path: first.path };
    if (commit && parents.length === 0) origin.stop = isBeyond ? 'limit' : 'root';
    return { origin, stretches: left.sort((a, b) => a.source - b.source) };
  }

  private isBeyondLimit(commit: number): boolean {
    const { since } = this.options;
    if (commit === uncommittedRow) return false;
    if (since !== undefined && this.dateOf(commit) < since) return true;
    return this.inRange?.has(this.ancestry.table.idOf(commit)) === false;
  }

  /** The first version with the very same content, or else each parent's, without repeats. */
  private earlierVersions(file: FileAt, parents: number[]): FileAt | (FileAt | null)[] {
    const { ancestry, waiting } = this;
    const found: (FileAt | null)[] = [];
    for (const parent of parents) {
      const known = waiting.get(parent)?.find((suspect) => suspect.file.path === file.path);
      const version = known?.file ?? ancestry.inPlace(file, parent);
      if (version?.id === file.id) return version;
      found.push(version);
    }
    for (const [nth, parent] of parents.entries()) {
      const version = (found[nth] ??= ancestry.beforeRename(file, parent));
      if (version?.id === file.id) return version;
    }
    const isFirst = (id: ObjectId, nth: number) => found.findIndex((it) => it?.id === id) === nth;
    return found.map((version, nth) => (version && isFirst(version.id, nth) ? version : null));
  }

  private handUnchanged(file: FileAt, earlier: FileAt, stretches: Stretch[]): Stretch[] {
    if (stretches.length === 0) return stretches;
    const [kept, changed]: Stretch[][] = [[], []];
    const edits = this.ancestry.editsBetween(...this.ancestry.pair(earlier, file));
    divide(
      stretches,
      edits,
      (part) => kept.push(part),
      (part) => changed.push(part),
    );
    this.hand(earlier, kept);
    return changed;
  }

  private handSimilar(file: FileAt, earlier: FileAt, stretches: Stretch[]): Stretch[] {
    const { ancestry } = this;
    const texts = ancestry.pair(earlier, file);
    const similar = new SimilarLines(...texts, ancestry.options.throwIfCancelled);
    const [guessed, unmatched]: Stretch[][] = [[], []];
    divide(
      stretches,
      ancestry.editsBetween(...texts),
      (part) => guessed.push(part),
      (part, edit) => {
        let last: Stretch | undefined;
        for (let nth = 0; nth < part.count; nth++) {
          const source = similar.earlierFormOf(part.source + nth, edit);
          const next = partOf(part, nth, 1, source);
          next.doubt = source === undefined ? 'unmatched' : 'guessed';
          if (last?.doubt === next.doubt && last.source + last.count === next.source) last.count++;
          else (source === undefined ? unmatched : guessed).push((last = next));
        }
      },
    );
    this.hand(earlier, guessed);
    return unmatched;
  }

  private handCopied(
    file: FileAt,
    parents: number[],
    earlier: (FileAt | null)[],
    left: Stretch[],
  ): Stretch[] {
    const { copies, moves = copies && usualWeights.moves } = this.options;
    const search = (sources: () => FileAt[], leastWeight: number) => {
      if (left.length === 0) return;
      const where = { sources: sources(), leastWeight };
      left = findCopiedLines(this.ancestry, file, left, where, (from, part) =>
        this.hand(from, [part]),
      );
    };
    if (moves === undefined) return left;
    for (const version of earlier) if (version) search(() => [version], moves);
    if (!copies) return left;
    parents.forEach((parent, nth) => {
      const ownPath = earlier[nth]?.path;
      const fromAny = copies.effort > 2 || (copies.effort === 2 && ownPath !== file.path);
      const others = () => this.filesOf(parent, fromAny ? null : file.commit);
      search(() => others().filter(({ path }) => path !== ownPath), copies.weight);
    });
    return left;
  }

  /** The files of a commit; with `child`, only those that it changed. */
  private filesOf(commit: number, child: number | null): FileAt[] {
    const { ancestry } = this;
    const changes =
      child === null
        ? diffTrees(ancestry.repository.objects, ancestry.table.treeOf(commit), null)
        : ancestry.changesFrom(commit, child);
    return changes.flatMap(({ before }) => (hasBlob(before) ? { ...before, commit } : []));
  }
}
