import type { ObjectId } from '../../format/hash';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import { Follower } from '../paths/follower';
import { PathChanges } from '../paths/path-changes';
import { lengthened } from '../table/commit-columns';
import { commitTableOf, type CommitTable } from '../table/commit-table';
import { CommitQueue } from './commit-queue';
import { ExclusionFront } from './exclusion-front';

export interface WalkTip {
  /** A commit, not a tag. */
  id: ObjectId;
  exclude?: boolean;
  side?: 'left' | 'right';
}

export interface TraversalOptions {
  firstParent?: boolean;
  /** Bounds on the committer date, in seconds. */
  since?: number;
  until?: number;
  minParents?: number;
  maxParents?: number;
  pathspec?: Pathspec;
  /** Follow the one path through renames. Nothing is simplified, and merges are not shown. */
  follow?: boolean;
  fullHistory?: boolean;
  /** Connect the shown commits through those that the paths leave out. */
  rewriteParents?: boolean;
  ancestryPath?: boolean;
  /** Treat a damaged or missing commit as a root instead of failing. */
  tolerateDamage?: boolean;
  /** In place of the repository's own. */
  table?: CommitTable;
}

const queued = 1;
const excluded = 2;
/** Excluded by name. Such a commit still counts when a merge is simplified. */
const bottom = 4;
const left = 8;
/** Makes no change to the paths. */
const unchanged = 16;

/**
 * Visits the commits of a range, newest first, deciding which parents to follow and which commits to
 * show. Commits are rows of the commit table.
 */
export class Traversal {
  readonly table: CommitTable;
  readonly follower: Follower | undefined;
  private flags = new Uint8Array(0);
  private readonly queue = new CommitQueue();
  /** For a merge that took the paths whole from one parent, the edge to that parent; else 0. */
  private onlyEdge = new Int32Array(0);
  private readonly paths: PathChanges | undefined;
  private front: ExclusionFront | undefined;
  /** By commit, two more than its `nearestChange`; 0 until that is known. */
  private rewrites = new Int32Array(0);

  constructor(
    repository: Repository,
    private readonly tips: readonly WalkTip[],
    readonly options: TraversalOptions,
  ) {
    this.table = options.table ?? commitTableOf(repository);
    const { pathspec } = options;
    if (options.follow) {
      this.follower = new Follower(repository, this.table, pathspec, {
        renames: {},
        folders: true,
      });
    } else if (pathspec?.isEmpty === false) {
      this.paths = new PathChanges(repository, this.table, pathspec);
    }
  }

  /** Must run to its end before `next`. It yields now and then, so that a caller can pause. */
  *prepare(): Generator<void> {
    const { table } = this;
    const starts = this.tips.map(({ id }) => table.intern(id));
    this.makeRoom();
    const bottoms = starts.filter((_, nth) => this.tips[nth].exclude);
    for (const commit of bottoms) {
      this.load(commit);
      this.flags[commit] |= excluded | bottom;
    }
    yield* this.excludeAncestors([...bottoms]);
    if (this.paths && bottoms.length > 0) this.front = new ExclusionFront(table, bottoms);
    for (const [nth, commit] of starts.entries()) {
      if (this.tips[nth].side === 'left') this.flags[commit] |= left;
      this.enqueue(commit);
      if (nth % 1024 === 1023) yield;
    }
  }

  /** The next commit of the range, shown or not; -1 at the end. */
  next(): number {
    const { columns } = this.table;
    const { since = -Infinity, until = Infinity } = this.options;
    while (this.queue.size > 0) {
      const commit = this.queue.pop();
      if (columns.dates[commit] < since) continue;
      if (this.paths) this.simplify(commit, this.paths);
      if (this.follower && !this.changesFollowed(commit, this.follower))
        this.flags[commit] |= unchanged;
      const end = this.endOfFollowed(commit);
      for (let edge = this.firstEdge(commit); edge < end; edge++) {
        const parent = columns.edges[edge];
        this.flags[parent] |= this.flags[commit] & left;
        this.enqueue(parent);
      }
      if (columns.dates[commit] <= until) return commit;
    }
    return -1;
  }

  /** With `endEdge`, the parents that remain after simplification. */
  firstEdge(commit: number): number {
    return (this.paths && this.onlyEdge[commit]) || this.table.columns.firstEdge[commit];
  }

  endEdge(commit: number): number {
    const only = this.paths && this.onlyEdge[commit];
    return only ? only + 1 : this.table.columns.endEdge[commit];
  }

  endOfFollowed(commit: number): number {
    const end = this.endEdge(commit);
    return this.options.firstParent ? Math.min(end, this.firstEdge(commit) + 1) : end;
  }

  isLeft(commit: number): boolean {
    return (this.flags[commit] & left) !== 0;
  }

  isBottom(commit: number): boolean {
    return (this.flags[commit] & bottom) !== 0;
  }

  exclude(commit: number): void {
    this.flags[commit] |= excluded;
  }

  /** Whether `isShown` holds for every commit. */
  get showsAll(): boolean {
    const { minParents = 0, maxParents = -1 } = this.options;
    return !this.paths && !this.follower && minParents === 0 && maxParents < 0;
  }

  isShown(commit: number): boolean {
    const { minParents = 0, maxParents = -1 } = this.options;
    const parentCount = this.endEdge(commit) - this.firstEdge(commit);
    if (parentCount < minParents || (maxParents >= 0 && parentCount > maxParents)) return false;
    if (!(this.flags[commit] & unchanged)) return true;
    // A merge that changes nothing is still needed where it ties shown lines together.
    return this.rewritesParents && parentCount > 1 && this.relevantParents(commit).length > 1;
  }

  /** Whether `shownParents` may differ from the edges. Rewriting needs a finished traversal. */
  get rewritesParents(): boolean {
    return !!this.paths && !!this.options.rewriteParents;
  }

  shownParents(commit: number): number[] {
    const parents = this.keptParents(commit);
    if (!this.rewritesParents) return parents;
    const rewritten = parents.map((parent, nth) =>
      nth > 0 && this.options.firstParent ? parent : this.nearestChange(parent),
    );
    return [...new Set(rewritten)].filter((parent) => parent >= 0);
  }

  /** The first commit at or behind this one that a path-limited history keeps; -1 if none. */
  nearestChange(commit: number): number {
    const passed: number[] = [];
    while (commit >= 0 && (this.flags[commit] & (unchanged | excluded)) === unchanged) {
      const first = this.firstEdge(commit);
      const parentCount = this.endOfFollowed(commit) - first;
      const relevant = parentCount > 1 ? this.relevantParents(commit) : undefined;
      if (relevant && relevant.length !== 1) break;
      passed.push(commit);
      if (this.rewrites[commit] > 0) commit = this.rewrites[commit] - 2;
      else commit = relevant?.[0] ?? (parentCount > 0 ? this.table.columns.edges[first] : -1);
    }
    for (const each of passed) this.rewrites[each] = commit + 2;
    return commit;
  }

  private keptParents(commit: number): number[] {
    const parents: number[] = [];
    for (let edge = this.firstEdge(commit); edge < this.endEdge(commit); edge++) {
      parents.push(this.table.columns.edges[edge]);
    }
    return parents;
  }

  private relevantParents(commit: number): number[] {
    return this.keptParents(commit).filter((parent) => this.isRelevant(parent));
  }

  private isRelevant(commit: number): boolean {
    return (this.flags[commit] & (excluded | bottom)) !== excluded;
  }

  /** "History Simplification" in git-log(1). Parents outside the range count only if all are. */
  private simplify(commit: number, paths: PathChanges): void {
    const { columns } = this.table;
    const keepsAllParents = this.options.fullHistory || this.options.ancestryPath;
    const first = columns.firstEdge[commit];
    const end = this.endOfFollowed(commit);
    let hasRelevantParent = false;
    let changesRelevant = false;
    let changesOther = first === end && this.differs(-1, commit, paths);
    for (let edge = first; edge < end; edge++) {
      const parent = columns.edges[edge];
      const isRelevant =
        this.isRelevant(parent) ||
        (!keepsAllParents && !this.front?.hasReached(parent, columns.dates[commit]));
      hasRelevantParent ||= isRelevant;
      if (this.differs(parent, commit, paths)) {
        changesRelevant ||= isRelevant;
        changesOther ||= !isRelevant;
      } else if (isRelevant && !keepsAllParents) {
        if (columns.endEdge[commit] - first > 1) this.onlyEdge[commit] = edge;
        changesRelevant = false;
        break;
      }
    }
    if (!(hasRelevantParent ? changesRelevant : changesOther)) this.flags[commit] |= unchanged;
  }

  private differs(parent: number, commit: number, paths: PathChanges): boolean {
    return this.isDamaged(parent, commit) || paths.differ(parent, commit);
  }

  private changesFollowed(commit: number, follower: Follower): boolean {
    const first = this.firstEdge(commit);
    const parentCount = this.endOfFollowed(commit) - first;
    if (parentCount > 1) return false;
    const parent = parentCount === 0 ? -1 : this.table.columns.edges[first];
    return this.isDamaged(parent, commit) || follower.step(parent, commit).length > 0;
  }

  /** Damage is shown rather than simplified away. */
  private isDamaged(parent: number, commit: number): boolean {
    const { unreadable } = this.table;
    if (parent >= 0) this.load(parent);
    return unreadable.size > 0 && (unreadable.has(parent) || unreadable.has(commit));
  }

  /** Marks the whole ancestry, so that the range is exact however skewed the dates are. */
  private *excludeAncestors(pending: number[]): Generator<void> {
    const { columns } = this.table;
    for (let visited = 1; pending.length > 0; visited++) {
      const commit = pending.pop()!;
      this.table.tryLoad(commit);
      this.makeRoom();
      for (let edge = columns.firstEdge[commit]; edge < columns.endEdge[commit]; edge++) {
        const parent = columns.edges[edge];
        if (!(this.flags[parent] & excluded)) pending.push(parent);
        this.flags[parent] |= excluded;
      }
      if (visited % 1024 === 0) yield;
    }
  }

  private enqueue(commit: number): void {
    if (this.flags[commit] & (queued | excluded)) return;
    this.flags[commit] |= queued;
    this.load(commit);
    this.queue.push(commit, this.table.columns.dates[commit]);
  }

  private load(commit: number): void {
    if (this.options.tolerateDamage) this.table.tryLoad(commit);
    else this.table.load(commit);
    this.makeRoom();
  }

  private makeRoom(): void {
    const { capacity } = this.table.columns;
    if (this.flags.length >= capacity) return;
    this.flags = lengthened(this.flags, capacity);
    if (!this.paths) return;
    this.onlyEdge = lengthened(this.onlyEdge, capacity);
    this.rewrites = lengthened(this.rewrites, capacity);
  }
}
