import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { compileGlob } from '../../format/patterns/wildmatch';
import type { Abbreviator } from '../../store/objects/abbreviation';
import type { Ref } from '../../store/refs/ref-store';
import type { Repository } from '../../store/repository';
import { lengthened } from '../table/commit-columns';
import { commitTableOf, type CommitTable } from '../table/commit-table';
import { CommitQueue } from '../walking/commit-queue';

interface DescribeOptions {
  /** What may give a name: annotated tags by default, any tag, or any ref. */
  source?: 'annotated' | 'tags' | 'all';
  /** Globs, which see a name without `refs/tags/` and its like. */
  match?: ByteString[];
  exclude?: ByteString[];
  /** How many of the most recent tags compete; 0 accepts only one on the commit itself. */
  candidates?: number;
  firstParent?: boolean;
}

interface NearestRef {
  ref: Ref;
  /** How many commits have come since. */
  distance: number;
}

const usualCandidates = 10;
/** Each candidate has a bit in a commit's marks, beside the one that says it was queued. */
const mostCandidates = 30;
const queued = 1 << mostCandidates;

/** The refs that `match` and `exclude` let through. */
function refPatternFilter({ match = [], exclude = [] }: DescribeOptions) {
  const [wanted, unwanted] = [match, exclude].map((globs) => globs.map((it) => compileGlob(it)));
  return ({ name }: Ref): boolean => {
    if (wanted.length + unwanted.length === 0) return true;
    const short = /^refs\/(?:tags|heads|remotes)\/(.*)$/s.exec(name)?.[1];
    if (short === undefined || unwanted.some((matches) => matches(short))) return false;
    return wanted.length === 0 || wanted.some((matches) => matches(short));
  };
}

/** Walks back newest first, and tells of each commit which of the marked ones contain it. */
class MarkingWalk {
  private readonly queue = new CommitQueue();
  private readonly waiting = new Set<number>();
  private marks = new Int32Array(0);

  constructor(
    private readonly table: CommitTable,
    private readonly firstParent: boolean,
    start: number,
  ) {
    this.reach(start, 0);
  }

  get isOver(): boolean {
    return this.queue.size === 0;
  }

  /** Must be followed by `passOn`. */
  next(): number {
    const commit = this.queue.pop();
    this.waiting.delete(commit);
    return commit;
  }

  has(commit: number, mark: number): boolean {
    return (this.marks[commit] & mark) !== 0;
  }

  /** Whether all that is still to come is known to have the mark. */
  hasOnly(mark: number): boolean {
    for (const commit of this.waiting) if (!this.has(commit, mark)) return false;
    return true;
  }

  passOn(commit: number, addedMark = 0): void {
    const { columns } = this.table;
    const first = columns.firstEdge[commit];
    const end = Math.min(columns.endEdge[commit], this.firstParent ? first + 1 : Infinity);
    this.marks[commit] |= addedMark;
    for (let edge = first; edge < end; edge++) this.reach(columns.edges[edge], this.marks[commit]);
  }

  private reach(commit: number, marks: number): void {
    const { columns } = this.table;
    if (!this.has(commit, queued)) {
      this.table.load(commit);
      if (this.marks.length < columns.capacity) {
        this.marks = lengthened(this.marks, columns.capacity);
      }
      this.queue.push(commit, columns.dates[commit]);
      this.waiting.add(commit);
    }
    this.marks[commit] |= marks | queued;
  }
}

/** Names commits after the nearest tag behind them: "Search strategy" in git-describe(1). */
export class Describer {
  private readonly table: CommitTable;
  private readonly refsByCommit = new Map<number, Ref[]>();

  constructor(
    private readonly repository: Repository,
    private readonly options: DescribeOptions = {},
    refs = repository.refs.list(options.source === 'all' ? 'refs/' : 'refs/tags/'),
  ) {
    this.table = commitTableOf(repository);
    const takesAny = (options.source ?? 'annotated') !== 'annotated';
    for (const ref of refs.filter(refPatternFilter(options))) {
      if (!takesAny && !ref.peeled) continue;
      // A row is only a number for an id, so a tag on a tree does no harm: no walk comes to it.
      const commit = this.table.intern(ref.peeled ?? ref.id);
      if (!this.refsByCommit.get(commit)?.push(ref)) this.refsByCommit.set(commit, [ref]);
    }
  }

  nearest(id: ObjectId): NearestRef | null {
    return this.exact(id) ?? this.nearestBehind(id);
  }

  exact(id: ObjectId): NearestRef | null {
    const commit = this.table.rowOf(id);
    return this.refsByCommit.has(commit) ? { ref: this.bestRefOn(commit), distance: 0 } : null;
  }

  /** Takes no account of tags on the commit itself. */
  nearestBehind(id: ObjectId): NearestRef | null {
    const { candidates: wanted = usualCandidates, firstParent = false } = this.options;
    const limit = Math.min(wanted, mostCandidates);
    if (limit <= 0 || this.refsByCommit.size === 0) return null;
    const walk = new MarkingWalk(this.table, firstParent, this.table.rowOf(id));
    const candidates: { commit: number; mark: number; distance: number }[] = [];
    let best: (typeof candidates)[number] | undefined;
    let isDecided = false;
    // Once one tag too many has been met the winner stands, and only its count goes on.
    for (let passed = 0; !walk.isOver && !(isDecided && walk.hasOnly(best!.mark)); passed++) {
      const commit = walk.next();
      const isTagged = passed > 0 && this.refsByCommit.has(commit);
      isDecided ||= isTagged && candidates.length === limit;
      for (const each of candidates) if (!walk.has(commit, each.mark)) each.distance++;
      const mark = isTagged && !isDecided ? 1 << candidates.length : 0;
      if (mark) candidates.push({ commit, mark, distance: passed });
      if (!isDecided) {
        best = candidates[0];
        for (const each of candidates) if (each.distance < best.distance) best = each;
        // Where all lines have met behind it, no other tag can come nearer.
        if (best && walk.isOver && (best.mark === mark || walk.has(commit, best.mark))) break;
      }
      walk.passOn(commit, mark);
    }
    return best ? { ref: this.bestRefOn(best.commit), distance: best.distance } : null;
  }

  /** Such as `v1.0.4-14-g2414721`. Without `abbreviate`, the name alone. */
  spell(id: ObjectId, found: NearestRef, abbreviate: Abbreviator | null, isLong = false) {
    const { ref, distance } = found;
    const prefix = this.options.source === 'all' ? 'refs/' : 'refs/tags/';
    const ownName = ref.peeled && `refs/tags/${this.repository.objects.readTag(ref.id).name}`;
    // A tag that was stored under another name cannot be found by its own, so the id must follow.
    const needsId = !!ownName && ownName !== ref.name;
    const name = (ownName || ref.name).slice(prefix.length);
    const hasSuffix = needsId || (abbreviate !== null && (isLong || distance > 0));
    return hasSuffix ? `${name}-${distance}-g${abbreviate?.(id) ?? id}` : name;
  }

  /** The newest annotated tag, else the first tag, else the first ref. */
  private bestRefOn(commit: number): Ref {
    const refs = this.refsByCommit.get(commit)!;
    if (refs.length === 1) return refs[0];
    const rankOf = ({ id, name, peeled }: Ref) =>
      peeled
        ? (this.repository.objects.readTag(id).tagger?.time ?? 0)
        : name.startsWith('refs/tags/')
          ? -1
          : -2;
    return refs.reduce((best, ref) => (rankOf(ref) > rankOf(best) ? ref : best));
  }
}
