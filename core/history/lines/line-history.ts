import { positionBefore } from '../../diff/line-mapping';
import type { Edit } from '../../diff/sequences';
import type { ObjectId } from '../../format/hash';
import { walkCommits, type WalkedCommit, type WalkOptions } from '../walking/walk';
import { mergeRanges, uncommittedRow } from './file-ancestry';
import type { FileAncestry, FileAt, LineRange } from './file-ancestry';

export interface FollowedLines {
  file: FileAt;
  /** Sorted and apart. */
  ranges: LineRange[];
}

/** What a commit did to the followed lines of one file, against one parent. */
export interface LineChange extends FollowedLines {
  /** Null where the commit made the file. */
  earlier: FileAt | null;
  /** The edits that touch the ranges. */
  edits: Edit[];
}

interface LineStep {
  /** Its place among the subjects. */
  subject: number;
  /** Null for uncommitted changes. */
  commit: WalkedCommit | null;
  /** Against the first parent. */
  changes: LineChange[];
}

interface LineHistoryOptions {
  /** These commits and their ancestors are not looked at. */
  exclude?: readonly ObjectId[];
  order?: Exclude<WalkOptions['order'], 'default'>;
  /** Lines deleted at the edge of a range count as part of it. */
  withEdges?: boolean;
}

/**
 * The commits that changed some lines, children first, following renames. Each subject is a set of
 * lines, all in one commit, that is followed by itself. A merge counts only where the subject
 * differs from every parent.
 */
export function* lineHistory(
  ancestry: FileAncestry,
  subjects: FollowedLines[][],
  { exclude = [], order = 'date', withEdges = false }: LineHistoryOptions = {},
): Generator<LineStep> {
  const start = subjects.at(0)?.at(0)?.file.commit;
  if (start === undefined) return;
  const { repository, table, options } = ancestry;
  const tracer = new Tracer(ancestry, withEdges);
  subjects.forEach((files, subject) => files.forEach((lines) => tracer.follow(subject, lines)));
  if (start === uncommittedRow) yield* tracer.visit(start, null);
  const tips = [
    ...tracer.waitingCommits.map((row) => ({ id: table.idOf(row) })),
    ...exclude.map((id) => ({ id, exclude: true })),
  ];
  const { firstParent, throwIfCancelled } = options;
  for (const commit of walkCommits(repository, tips, { order, firstParent, throwIfCancelled })) {
    throwIfCancelled?.();
    yield* tracer.visit(table.find(commit.id), commit);
    if (tracer.isDone) return;
  }
}

class Tracer {
  /** By commit, and then by subject. */
  private readonly waiting = new Map<number, Map<number, FollowedLines[]>>();
  /** Of the commit being visited, since subjects share them. */
  private readonly diffs = new Map<string, Edit[]>();

  constructor(
    private readonly ancestry: FileAncestry,
    private readonly withEdges: boolean,
  ) {}

  get waitingCommits(): number[] {
    return [...this.waiting.keys()];
  }

  get isDone(): boolean {
    return this.waiting.size === 0;
  }

  follow(subject: number, { file, ranges }: FollowedLines): void {
    if (ranges.length === 0) return;
    const subjects = this.waiting.get(file.commit) ?? new Map<number, FollowedLines[]>();
    const files = subjects.get(subject) ?? [];
    this.waiting.set(file.commit, subjects.set(subject, files));
    const known = files.find((lines) => lines.file.path === file.path);
    if (known) known.ranges = mergeRanges([...known.ranges, ...ranges]);
    else files.push({ file, ranges: mergeRanges(ranges) });
  }

  *visit(row: number, commit: WalkedCommit | null): Generator<LineStep> {
    const subjects = this.waiting.get(row);
    if (!subjects) return;
    this.waiting.delete(row);
    this.diffs.clear();
    for (const [subject, files] of subjects) {
      const changes = this.shareOut(subject, files, this.ancestry.parentsOf(row));
      if (changes) yield { subject, commit, changes };
    }
  }

  /** Null where some parent has the lines just as they are, and so takes them all. */
  private shareOut(subject: number, files: FollowedLines[], parents: number[]) {
    const compared: { change: LineChange; before: LineRange[] }[][] = [];
    const handOn = (results: (typeof compared)[number]) => {
      for (const { change, before } of results) {
        if (change.earlier) this.follow(subject, { file: change.earlier, ranges: before });
      }
    };
    for (const parent of parents.length > 0 ? parents : [null]) {
      const results = files.map((lines) => this.compare(lines, parent));
      if (results.every(({ change }) => change.edits.length === 0)) return (handOn(results), null);
      compared.push(results);
    }
    compared.forEach(handOn);
    return compared[0].map(({ change }) => change).filter(({ edits }) => edits.length > 0);
  }

  private compare({ file, ranges }: FollowedLines, parent: number | null) {
    const { ancestry } = this;
    const earlier =
      parent === null
        ? null
        : (ancestry.inPlace(file, parent) ?? ancestry.beforeRename(file, parent));
    const all = this.editsOf(earlier, file);
    const edits = all.filter((edit) => ranges.some((range) => this.touches(edit, range)));
    const before = ranges
      .map((range) => this.rangeBefore(all, range))
      .filter(({ start, end }) => start < end || edits.length === 0);
    return { change: { file, ranges, earlier, edits }, before };
  }

  private editsOf(earlier: FileAt | null, file: FileAt): Edit[] {
    const { ancestry, diffs } = this;
    if (earlier?.id === file.id) return [];
    if (!earlier)
      return [{ oldStart: 0, oldEnd: 0, newStart: 0, newEnd: ancestry.linesOf(file).count }];
    const key = earlier.id + file.id;
    if (!diffs.has(key)) diffs.set(key, ancestry.editsBetween(...ancestry.pair(earlier, file)));
    return diffs.get(key)!;
  }

  private touches({ newStart, newEnd }: Edit, { start, end }: LineRange): boolean {
    if (this.withEdges && newStart === newEnd) return newStart >= start && newStart <= end;
    return newStart < end && newEnd > start;
  }

  private rangeBefore(edits: Edit[], { start, end }: LineRange): LineRange {
    const deletionAt = (line: number) =>
      this.withEdges ? undefined : edits.find((it) => it.newStart === line && it.newEnd === line);
    return {
      start: deletionAt(start)?.oldEnd ?? positionBefore(edits, start, 'start'),
      end: deletionAt(end)?.oldStart ?? positionBefore(edits, end, 'end'),
    };
  }
}
