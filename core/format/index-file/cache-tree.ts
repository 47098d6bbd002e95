import { compareBytes, type ByteString } from '../bytes';
import type { ObjectId } from '../hash';
import { baseName, parentOf } from '../path';
import { maxTreeDepth } from '../tree';

/** The trees that stretches of the index are known to equal. */
export interface CacheTree {
  /** Null once anything under the folder has changed. */
  readonly id: ObjectId | null;
  /** How many index entries lie under the folder; meaningless without an id. */
  readonly entryCount: number;
  readonly children: ReadonlyMap<ByteString, CacheTree>;
}

/** A copy that knows nothing of the folders that hold these paths. */
export function invalidateCacheTree(root: CacheTree, paths: Iterable<ByteString>): CacheTree {
  const copies = new Map<CacheTree, Map<ByteString, CacheTree>>();
  const copyOf = (node: CacheTree): CacheTree => {
    if (copies.has(node)) return node;
    const copy = { id: null, entryCount: -1, children: new Map(node.children) };
    copies.set(copy, copy.children);
    return copy;
  };
  let result = root;
  for (const path of paths) {
    let children = copies.get((result = copyOf(result)));
    const names = path.split('/');
    for (const name of names.slice(0, -1)) {
      const child = children?.get(name);
      const copy = child && copyOf(child);
      if (copy) children?.set(name, copy);
      children = copy && copies.get(copy);
    }
    children?.delete(names[names.length - 1]);
  }
  return result;
}

/**
 * For an index that equalled `root` and now equals another tree. `folders` gives the new id of each
 * folder that differs, or null if it is gone: the top first, and each before those in it.
 */
export function advanceCacheTree(
  root: CacheTree,
  folders: ReadonlyMap<ByteString, ObjectId | null>,
  countUnder: (folder: ByteString) => number,
): CacheTree {
  const top = new Map([['', root]]);
  const childrenOf = new Map<ByteString, Map<ByteString, CacheTree>>();
  for (const [folder, id] of folders) {
    const siblings = folder === '' ? top : childrenOf.get(parentOf(folder));
    const name = baseName(folder);
    if (id === null) {
      siblings?.delete(name);
      continue;
    }
    const children = new Map(siblings?.get(name)?.children);
    childrenOf.set(folder, children);
    siblings?.set(name, { id, entryCount: countUnder(folder), children });
  }
  return top.get('') ?? root;
}

/** Null when it is malformed: it is only a cache, and the entries say everything. */
export function parseCacheTree(data: Buffer, idLength: number): CacheTree | null {
  const text = data.toString('latin1');
  const header = /([^\0]*)\0(-?\d+) (\d+)\n/y;
  const top = new Map<ByteString, CacheTree>();
  const open = [{ children: top, left: 1 }];
  for (let parent = open.at(-1); parent; parent = open.at(-1)) {
    if (parent.left-- === 0) {
      open.pop();
      continue;
    }
    const fields = header.exec(text);
    if (!fields || open.length > maxTreeDepth + 1) return null;
    const entryCount = Number(fields[2]);
    const start = header.lastIndex;
    if (entryCount >= 0) header.lastIndex += idLength;
    if (header.lastIndex > data.length) return null;
    const id = entryCount < 0 ? null : data.toString('hex', start, start + idLength);
    const children = new Map<ByteString, CacheTree>();
    parent.children.set(fields[1], { id, entryCount, children });
    open.push({ children, left: Number(fields[3]) });
  }
  return top.get('') ?? null;
}

export function formatCacheTree({ id, entryCount, children }: CacheTree, name = ''): ByteString {
  // Git keeps subfolders in order of length first.
  const sorted = [...children].sort(([a], [b]) => a.length - b.length || compareBytes(a, b));
  return (
    `${name}\0${id === null ? -1 : entryCount} ${children.size}\n` +
    Buffer.from(id ?? '', 'hex').toString('latin1') +
    sorted.map(([childName, child]) => formatCacheTree(child, childName)).join('')
  );
}
