import { CommitHead } from '../../format/commit-head';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { commitCachePath, readCommitCache, writeCommitCache } from './commit-cache';
import { CommitColumns } from './commit-columns';
import { importCommitGraph } from './commit-graph-import';

/** Fewer new commits than this are quicker to read again than to save. */
const worthCaching = 1000;
const manyObjects = 1_000_000;

const tables = new WeakMap<Repository, CommitTable>();

/** The repository's one table. Give `cacheFolder` to start from, and later save, our own cache. */
export function commitTableOf(repository: Repository, cacheFolder?: string): CommitTable {
  let table = tables.get(repository);
  if (!table?.isCurrent()) {
    table = new CommitTable(repository, cacheFolder ?? table?.cacheFolder);
    tables.set(repository, table);
  }
  return table;
}

/**
 * For a look at a few commits: the repository's table or, where that would take long to fill from
 * the cache or the commit-graph, an empty one for the occasion.
 */
export function quickCommitTable(repository: Repository, cacheFolder: string): CommitTable {
  const objectCount = repository.objects.sources.packs.reduce((sum, it) => sum + it.index.count, 0);
  return tables.has(repository) || objectCount < manyObjects
    ? commitTableOf(repository, cacheFolder)
    : new CommitTable(repository, undefined, { startsEmpty: true });
}

/** What a walk needs of each commit, read on demand, with grafts and replace refs applied. */
export class CommitTable {
  readonly columns: CommitColumns;
  /** Commits that could not be read. Each stands in the columns as a root with no date. */
  readonly unreadable = new Map<number, PlaitError>();
  private readonly grafts: Repository['grafts'];
  private readonly replacements: Repository['replacements'];
  private readonly rewritten = new Set<number>();
  private readonly head: CommitHead;
  private readonly rawId: Buffer;
  private readonly cachePath: string | undefined;
  private readSinceSave = 0;

  constructor(
    private readonly repository: Repository,
    readonly cacheFolder?: string,
    { startsEmpty = false } = {},
  ) {
    const idLength = repository.hash.byteLength;
    this.grafts = repository.grafts;
    this.replacements = repository.replacements;
    this.head = new CommitHead(idLength);
    this.rawId = Buffer.alloc(idLength);
    this.cachePath = cacheFolder && commitCachePath(repository, cacheFolder);
    const rewrittenIds = [...this.grafts.keys(), ...this.replacements.keys()];
    const cached = this.cachePath ? readCommitCache(this.cachePath, idLength) : null;
    const mayImport = !cached && !startsEmpty && rewrittenIds.length === 0;
    const imported = mayImport ? importCommitGraph(repository) : null;
    this.columns = cached ?? imported ?? new CommitColumns(idLength);
    // Our own cache loads several times faster.
    this.readSinceSave = imported?.count ?? 0;
    for (const id of rewrittenIds) this.rewritten.add(this.intern(id));
  }

  isCurrent(): boolean {
    const { grafts, replacements } = this.repository;
    return this.grafts === grafts && this.replacements === replacements;
  }

  /** The commit's row, or -1 if it has not been met. */
  find(id: ObjectId): number {
    return this.columns.find(this.toRaw(id), 0);
  }

  intern(id: ObjectId): number {
    return this.columns.intern(this.toRaw(id), 0);
  }

  /** The row of a commit that must be readable. */
  rowOf(id: ObjectId): number {
    const commit = this.intern(id);
    this.load(commit);
    return commit;
  }

  idOf(commit: number): ObjectId {
    return this.hexAt(this.columns.ids, commit);
  }

  treeOf(commit: number): ObjectId {
    this.load(commit);
    return this.hexAt(this.columns.trees, commit);
  }

  parentsOf(commit: number): number[] {
    this.load(commit);
    const { edges, firstEdge, endEdge } = this.columns;
    const parents: number[] = [];
    for (let edge = firstEdge[commit]; edge < endEdge[commit]; edge++) parents.push(edges[edge]);
    return parents;
  }

  isLoaded(commit: number): boolean {
    return commit >= 0 && this.columns.firstEdge[commit] !== 0 && !this.unreadable.has(commit);
  }

  load(commit: number): void {
    this.tryLoad(commit);
    const failure = this.unreadable.size > 0 && this.unreadable.get(commit);
    if (failure) throw failure;
  }

  /** Like `load`, but a damaged or missing commit is only noted in `unreadable`. */
  tryLoad(commit: number): void {
    if (this.columns.firstEdge[commit] !== 0) return;
    this.readSinceSave++;
    if (this.loadQuickly(commit)) return;
    try {
      this.loadInFull(commit);
    } catch (error) {
      if (!(error instanceof PlaitError)) throw error;
      this.unreadable.set(commit, error);
      this.columns.begin(commit, 0);
    }
  }

  /** Tries the unreadable commits again, in case they were fetched or mended. */
  retryUnreadable(): void {
    for (const commit of [...this.unreadable.keys()]) {
      this.unreadable.delete(commit);
      this.columns.firstEdge[commit] = 0;
      this.tryLoad(commit);
    }
  }

  saveCache(): void {
    if (!this.cachePath || this.readSinceSave < worthCaching || this.unreadable.size > 0) return;
    this.readSinceSave = 0;
    writeCommitCache(this.cachePath, this.columns);
  }

  private loadQuickly(commit: number): boolean {
    if (this.rewritten.size > 0 && this.rewritten.has(commit)) return false;
    const { columns, head } = this;
    const { idLength } = columns;
    const length = this.repository.objects.peekCommit(columns.ids, commit * idLength, head.bytes);
    if (length === 0 || !head.parse(length)) return false;
    for (let at = 0; at < idLength; at++) columns.trees[commit * idLength + at] = head.ids[at];
    columns.begin(commit, head.date);
    for (let nth = 1; nth <= head.parentCount; nth++) {
      columns.addParent(commit, columns.intern(head.ids, nth * idLength));
    }
    return true;
  }

  private loadInFull(commit: number): void {
    const { columns } = this;
    const id = this.idOf(commit);
    const { tree, parents, committer } = this.repository.objects.readCommit(id);
    columns.trees.set(this.toRaw(tree), commit * columns.idLength);
    columns.begin(commit, committer.time ?? 0);
    for (const parent of this.grafts.get(id) ?? parents) {
      columns.addParent(commit, this.intern(parent));
    }
  }

  private toRaw(id: ObjectId): Buffer {
    const { rawId } = this;
    if (id.length === rawId.length * 2 && rawId.write(id, 'hex') === rawId.length) return rawId;
    throw this.repository.objects.missing(id);
  }

  private hexAt(column: Uint8Array, commit: number): ObjectId {
    const { rawId } = this;
    for (let at = 0; at < rawId.length; at++) rawId[at] = column[commit * rawId.length + at];
    return rawId.toString('hex');
  }
}
