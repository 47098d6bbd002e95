import { toBuffer, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { CacheTree } from '../format/index-file/cache-tree';
import { indexEntry, isSameVersion, type IndexEntry } from '../format/index-file/index-entry';
import { Index } from '../format/index-file/index-state';
import { corruptObject, hashObject } from '../format/object';
import { assertSafePath, describePaths, unsafePath } from '../format/path';
import { everyPath } from '../format/patterns/pathspec';
import { maxTreeDepth, Mode, parseTree, TreeCursor, type TreeEntry } from '../format/tree';
import type { ObjectDatabase } from './objects/object-database';

/** A few small trees can name billions of files. */
const maxFiles = 5_000_000;

/**
 * Refuses a tree if a name holds a slash, repeats or is out of order. Says whether an index would
 * give this very tree back.
 */
export function checkTree(data: Buffer, id: ObjectId, base: ByteString): boolean {
  const names = new Set<ByteString>();
  let previous = '';
  let isReproducible = data.length > 0;
  for (const entry = new TreeCursor(data, id); entry.next();) {
    const { name } = entry;
    if (name.includes('/')) throw unsafePath(base + name);
    const key = entry.mode === Mode.tree ? `${name}/` : name;
    if (key <= previous || names.has(name)) {
      throw corruptObject(id, `${describePaths([name])} is repeated or out of order`);
    }
    names.add(name);
    previous = key;
    isReproducible &&= entry.hasUsualMode;
  }
  return isReproducible;
}

function readCheckedTree(objects: ObjectDatabase, id: ObjectId, base: ByteString) {
  const data = objects.readAs(id, 'tree');
  checkTree(data, id, base);
  return parseTree(data, id);
}

export function assertTreeWithinLimits(id: ObjectId, depth: number, fileCount: number): void {
  if (depth <= maxTreeDepth && fileCount <= maxFiles) return;
  throw new PlaitError(
    'limit-exceeded',
    `Tree ${id} is too large to expand: the limits are ${maxFiles} entries and ${maxTreeDepth} levels of folders.`,
    { id },
  );
}

/** Counts without listing, so that a tree bomb is refused at once. */
export function countTreeEntries(
  objects: ObjectDatabase,
  id: ObjectId,
  counts = new Map<ObjectId, number>(),
  depth = 0,
): number {
  assertTreeWithinLimits(id, depth, 0);
  const inside = (entry: TreeEntry) =>
    entry.mode === Mode.tree ? countTreeEntries(objects, entry.id, counts, depth + 1) : 0;
  const count = counts.get(id) ?? objects.readTree(id).reduce((n, e) => n + 1 + inside(e), 0);
  assertTreeWithinLimits(id, depth, count);
  counts.set(id, count);
  return count;
}

/** Checks, as a whole read would, the parts of `after` that differ from `before`. */
export function assertChangedTreesSound(
  objects: ObjectDatabase,
  before: ObjectId | null,
  after: ObjectId | null,
): void {
  const checked = new Set<ObjectId>();
  const visit = (oldId: ObjectId | null, id: ObjectId, base: ByteString, depth: number) => {
    if (id === oldId || checked.has(id)) return;
    checked.add(id);
    assertTreeWithinLimits(id, depth, 0);
    const folders = readCheckedTree(objects, id, base).filter(({ mode }) => mode === Mode.tree);
    const oldEntries = oldId === null || folders.length === 0 ? [] : objects.readTree(oldId);
    const oldFolders = new Map(
      oldEntries.map((it) => [it.name, it.mode === Mode.tree ? it.id : null]),
    );
    for (const { name, id: child } of folders) {
      visit(oldFolders.get(name) ?? null, child, `${base}${name}/`, depth + 1);
    }
  };
  if (after !== null) visit(before, after, '', 0);
}

/** Every file of a tree as an entry under `base` (empty, or ending in a slash), in index order. */
export function flattenTree(
  objects: ObjectDatabase,
  tree: ObjectId,
  base: ByteString = '',
  pathspec = everyPath,
) {
  countTreeEntries(objects, tree);
  const entries: IndexEntry[] = [];
  const visit = (id: ObjectId, folder: ByteString): CacheTree => {
    const start = entries.length;
    const children = new Map<ByteString, CacheTree>();
    let isReproducible = true;
    for (const entry of readCheckedTree(objects, id, folder)) {
      const path = folder + entry.name;
      const isWanted =
        entry.mode === Mode.tree
          ? pathspec.mayMatchInside(path)
          : pathspec.matches(path, entry.mode === Mode.submodule);
      isReproducible &&= isWanted;
      if (!isWanted) continue;
      assertSafePath(path, entry.mode);
      if (entry.mode !== Mode.tree) {
        entries.push(indexEntry(path, entry));
        continue;
      }
      const child = visit(entry.id, `${path}/`);
      if (child.entryCount > 0) children.set(entry.name, child);
      // The index cannot hold an empty folder, so it would not give this tree back.
      if (child.entryCount === 0 || child.id === null) isReproducible = false;
    }
    return { id: isReproducible ? id : null, entryCount: entries.length - start, children };
  };
  return { entries, cacheTree: visit(tree, base) };
}

/** An index that equals a tree. Entries that `previous` has too keep their stat data and flags. */
export function indexFromTree(objects: ObjectDatabase, tree: ObjectId, previous = Index.empty) {
  const { entries, cacheTree } = flattenTree(objects, tree);
  let at = 0;
  const carried = entries.map((entry) => {
    while (at < previous.entries.length && previous.entries[at].path < entry.path) at++;
    const old = previous.entries.at(at);
    if (old?.path !== entry.path || old.stage !== 0 || old.intentToAdd) return entry;
    return isSameVersion(old, entry) ? old : { ...entry, skipWorktree: old.skipWorktree };
  });
  const known = entries.length > 0 ? cacheTree : null;
  return new Index(carried, { ...previous.details, cacheTree: known, resolveUndo: new Map() });
}

export function assertNoConflicts(index: Index): void {
  const paths = [...index.conflicts().keys()];
  if (paths.length === 0) return;
  throw new PlaitError(
    'unmerged-paths',
    `There are unresolved conflicts in ${describePaths(paths)}. Resolve them first.`,
    { paths },
  );
}

/** Stores a tree and gives its id, or null to leave that folder unknown. */
type TreeSink = (data: Buffer, files: IndexEntry[]) => ObjectId | null;

interface BuiltTree extends CacheTree {
  /** Differs from `id` where the tree leaves entries out: null if it is empty or unknown. */
  written: ObjectId | null;
}

function buildTree(
  index: Index,
  folder: ByteString,
  cached: CacheTree | undefined,
  sink: TreeSink,
  depth = 0,
) {
  if (depth > maxTreeDepth) throw tooDeep(folder);
  const [start, end] = index.rangeUnder(folder);
  const entryCount = end - start;
  if (cached?.id && cached.entryCount === entryCount) return { ...cached, written: cached.id };
  const nameStart = folder === '' ? 0 : folder.length + 1;
  const children = new Map<ByteString, CacheTree>();
  const files: IndexEntry[] = [];
  const listed: TreeEntry[] = [];
  let isWhole = true;
  for (let at = start; at < end;) {
    const entry = index.entries[at];
    const nameEnd = entry.path.indexOf('/', nameStart);
    const name = entry.path.slice(nameStart, nameEnd < 0 ? undefined : nameEnd);
    if (nameEnd >= 0) {
      const path = entry.path.slice(0, nameEnd);
      if (index.get(path)) throw fileAndFolder(path);
      const child: BuiltTree = buildTree(index, path, cached?.children.get(name), sink, depth + 1);
      children.set(name, child);
      if (child.written) listed.push({ name, mode: Mode.tree, id: child.written });
      isWhole &&= child.id !== null;
      at += child.entryCount;
    } else if (index.entries[at++].intentToAdd || entry.stage !== 0) {
      isWhole = false;
    } else {
      files.push(entry);
      listed.push({ name, mode: entry.mode, id: entry.id });
    }
  }
  const written = listed.length > 0 || folder === '' ? sink(formatSorted(listed), files) : null;
  return { id: isWhole ? written : null, entryCount, children, written };
}

/** Index order is tree order, so nothing needs sorting. */
function formatSorted(entries: TreeEntry[]): Buffer {
  const ids = Buffer.from(entries.map(({ id }) => id).join(''), 'hex').toString('latin1');
  const idLength = ids.length / entries.length;
  const lines = entries.map(
    ({ mode, name }, at) =>
      `${mode.toString(8)} ${name}\0${ids.slice(at * idLength, (at + 1) * idLength)}`,
  );
  return toBuffer(lines.join(''));
}

function tooDeep(folder: ByteString): PlaitError {
  return new PlaitError(
    'limit-exceeded',
    `A staged path under ${describePaths([folder.slice(0, 60)])} is more than ${maxTreeDepth} folders deep. Unstage it.`,
  );
}

function fileAndFolder(path: ByteString): PlaitError {
  return new PlaitError(
    'corrupt-index',
    `The index has ${describePaths([path])} both as a file and as a folder. Unstage one of them.`,
  );
}

/** Stores the index as trees. The index given back knows them, and is worth writing. */
export function writeTree(objects: ObjectDatabase, index: Index, { allowMissing = false } = {}) {
  assertNoConflicts(index);
  const root = buildTree(index, '', index.details.cacheTree ?? undefined, (data, files) => {
    const missing =
      !allowMissing && files.find(({ mode, id }) => mode !== Mode.submodule && !objects.has(id));
    if (!missing) return objects.write('tree', data);
    throw new PlaitError(
      'missing-object',
      `The staged content of ${describePaths([missing.path])} (${missing.id}) is missing. Stage the file again.`,
      { id: missing.id },
    );
  });
  const id = root.written ?? objects.write('tree', Buffer.alloc(0));
  return { id, index: index.withDetails({ cacheTree: root }) };
}

/** Fills in the cache tree wherever the index equals a tree that exists. Writes nothing. */
export function repairCacheTree(objects: ObjectDatabase, index: Index): Index {
  const cacheTree = buildTree(index, '', index.details.cacheTree ?? undefined, (data) => {
    const id = hashObject('tree', data, objects.hash);
    // The empty tree always reads, but need not be stored, and `git fsck` would miss it.
    return data.length > 0 && objects.has(id) ? id : null;
  });
  return index.withDetails({ cacheTree });
}
