import type { ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { Pathspec } from '../format/patterns/pathspec';
import { maxTreeDepth, Mode, TreeCursor } from '../format/tree';
import { countTreeEntries } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import { absentVersion, changeBetween, type FileChange, type FileVersion } from './change';
import { commonPrefixLength } from './common-bytes';
import { hasBlob } from './content';

export interface TreeDiffOptions {
  pathspec?: Pathspec;
  /** On unless false, which reports a changed folder as one entry. */
  recursive?: boolean;
  /** Reports each changed folder as well as what is in it (`-t`). */
  showTrees?: boolean;
  /** One of very many comparisons, for which memory is worth setting aside. */
  isBulk?: boolean;
  /** Sees each new tree before it is compared. `folder` is empty or ends in a slash. */
  onNewTree?: (data: Buffer, id: ObjectId, folder: ByteString) => void;
  throwIfCancelled?: () => void;
}

/** A tree bomb is a few trees that name each other over and over, so only repeats are limited. */
const maxRepeatedEntries = 1_000_000;
const entriesBeforeWatching = 2000;
/** By then it is cheaper to count the whole trees, which refuses the worst bombs at once. */
const repeatsBeforeCounting = 20_000;

const noBytes = Buffer.alloc(0);
/** Hold borrowed trees while their folders are compared: two for each depth. */
const copies = new Array<Buffer>(32).fill(noBytes);

/** The changes from one tree to another, in Git's order. Null stands for an empty tree. */
export function diffTrees(
  objects: ObjectDatabase,
  oldTree: ObjectId | null,
  newTree: ObjectId | null,
  options: TreeDiffOptions = {},
): FileChange[] {
  const changes: FileChange[] = [];
  new TreeComparison(objects, options, changes).compare(oldTree, newTree, '', 0);
  objects.promised.expect(() =>
    changes.flatMap(({ before, after }) => [before, after].filter(hasBlob).map(({ id }) => id)),
  );
  return changes;
}

/** Whether `diffTrees` would find anything. Stops at the first change. */
export function treesDiffer(
  objects: ObjectDatabase,
  oldTree: ObjectId | null,
  newTree: ObjectId | null,
  pathspec?: Pathspec,
  isBulk = false,
): boolean {
  return new TreeComparison(objects, { pathspec, isBulk }, null).compare(oldTree, newTree, '', 0);
}

class TreeComparison {
  private readonly pathspec?: Pathspec;
  private entries = 0;
  private repeatedEntries = 0;
  private roots: (ObjectId | null)[] = [];
  private seenPairs?: Set<string>;
  private repeatedTrees?: Map<ObjectId, Buffer>;

  /** With no list to fill, the methods give true at the first change, and the walk ends. */
  constructor(
    private readonly objects: ObjectDatabase,
    private readonly options: TreeDiffOptions,
    private readonly changes: FileChange[] | null,
  ) {
    if (!options.pathspec?.isEmpty) this.pathspec = options.pathspec;
  }

  compare(oldTree: ObjectId | null, newTree: ObjectId | null, folder: ByteString, depth: number) {
    if (oldTree === newTree) return false;
    if (depth === 0) this.roots = [oldTree, newTree];
    if (depth > maxTreeDepth) {
      throw refusal(newTree ?? oldTree, `is nested more than ${maxTreeDepth} folders deep`);
    }
    this.options.throwIfCancelled?.();
    const isRepeat = this.isRepeat(oldTree, newTree);
    const before = this.open(oldTree, isRepeat, depth * 2);
    const after = this.open(newTree, isRepeat, depth * 2 + 1);
    if (newTree !== null) this.options.onNewTree?.(after.data, newTree, folder);
    let order = 0;
    let hasBefore = false;
    let hasAfter = false;
    for (;;) {
      if (order === 0) skipEqualEntries(before, after);
      if (order <= 0) hasBefore = before.next();
      if (order >= 0) hasAfter = after.next();
      if (!hasBefore && !hasAfter) return false;
      order = !hasAfter ? -1 : !hasBefore ? 1 : compareNames(before, after);
      this.entries++;
      if (isRepeat) this.countRepeat(newTree ?? oldTree);
      if (this.visit(order <= 0 ? before : null, order >= 0 ? after : null, folder, depth)) {
        return true;
      }
    }
  }

  private visit(
    before: TreeCursor | null,
    after: TreeCursor | null,
    folder: ByteString,
    depth: number,
  ): boolean {
    const entry = (before ?? after)!;
    const path = folder + entry.name;
    if (!this.isWanted(path, entry.mode)) return false;
    const oldFile = before && { path, mode: before.mode, id: before.id };
    const newFile = after && { path, mode: after.mode, id: after.id };
    // Entries can differ in spelling alone, such as the mode 100664.
    if (oldFile?.id === newFile?.id && oldFile?.mode === newFile?.mode) return false;
    if (entry.mode !== Mode.tree || this.options.recursive === false) {
      return this.report(oldFile, newFile);
    }
    if (this.options.showTrees) this.report(oldFile, newFile);
    return this.compare(oldFile?.id ?? null, newFile?.id ?? null, `${path}/`, depth + 1);
  }

  private isWanted(path: ByteString, mode: number): boolean {
    if (!this.pathspec) return true;
    if (mode !== Mode.tree) return this.pathspec.matches(path, mode === Mode.submodule);
    if (this.options.recursive !== false) return this.pathspec.mayMatchInside(path);
    const leadsTo = (root: ByteString) => `${root}/`.startsWith(`${path}/`);
    return this.pathspec.matches(path, true) || this.pathspec.roots().some(leadsTo);
  }

  private report(before: FileVersion | null, after: FileVersion | null): boolean {
    if (!this.changes) return true;
    const absent = before && after ? before : absentVersion((before ?? after)!);
    this.changes.push(changeBetween(before ?? absent, after ?? absent));
    return false;
  }

  /** Repeated trees are kept, so that a bomb reaches the limit quickly. */
  private open(tree: ObjectId | null, isRepeat: boolean, slot: number): TreeCursor {
    if (tree === null) return new TreeCursor(noBytes, '');
    if (this.options.isBulk && !isRepeat && slot < copies.length) {
      const borrowed = this.objects.borrow(tree, 'tree');
      if (copies[slot].length < borrowed.length) copies[slot] = Buffer.alloc(borrowed.length * 2);
      copies[slot].set(borrowed);
      return new TreeCursor(copies[slot].subarray(0, borrowed.length), tree);
    }
    const data = this.repeatedTrees?.get(tree) ?? this.objects.readAs(tree, 'tree');
    if (isRepeat) (this.repeatedTrees ??= new Map()).set(tree, data);
    return new TreeCursor(data, tree);
  }

  private countRepeat(tree: ObjectId | null): void {
    if (++this.repeatedEntries > maxRepeatedEntries) {
      throw refusal(tree, `repeats into more than ${maxRepeatedEntries} entries`);
    }
    if (this.repeatedEntries !== repeatsBeforeCounting) return;
    for (const root of this.roots) if (root) countTreeEntries(this.objects, root);
  }

  private isRepeat(oldTree: ObjectId | null, newTree: ObjectId | null): boolean {
    if (this.entries < entriesBeforeWatching) return false;
    this.seenPairs ??= new Set();
    const sizeBefore = this.seenPairs.size;
    return this.seenPairs.add(`${oldTree} ${newTree}`).size === sizeBefore;
  }
}

function refusal(tree: ObjectId | null, reason: string): PlaitError {
  const message = `Tree ${tree} ${reason}, so Plait will not expand it. Name the paths you need.`;
  return new PlaitError('limit-exceeded', message, { id: tree });
}

/** Moves both cursors past the entries that lie wholly within their common bytes. */
function skipEqualEntries(before: TreeCursor, after: TreeCursor): void {
  const from = before.end;
  const limit = from + commonPrefixLength(before.data, from, after.data, after.end);
  let boundary = from;
  const areRestsEqual =
    limit === before.data.length && limit - from === after.data.length - after.end;
  if (areRestsEqual) boundary = limit;
  else while (before.next() && before.end <= limit) boundary = before.end;
  before.end = boundary;
  after.end += boundary - from;
}

/** Git's order, in which a folder's name ends in a slash. */
function compareNames(a: TreeCursor, b: TreeCursor): number {
  let atA = a.nameStart;
  let atB = b.nameStart;
  while (atA < a.nameEnd && a.data[atA] === b.data[atB]) {
    atA++;
    atB++;
  }
  return sortingByte(a, atA) - sortingByte(b, atB);
}

function sortingByte(entry: TreeCursor, at: number): number {
  return at === entry.nameEnd && entry.mode === Mode.tree ? 0x2f : entry.data[at];
}
