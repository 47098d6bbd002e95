import { toBuffer, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Mode, TreeCursor } from '../../format/tree';
import { BoundedCache } from '../../store/bounded-cache';
import type { ObjectDatabase } from '../../store/objects/object-database';

interface PathEntry {
  /** `Mode.absent`, with an empty id, where there is no such path. */
  mode: number;
  id: ObjectId;
  isFolder: boolean;
  /** Equal for equal entries. */
  key: string;
}

const absent: PathEntry = { mode: Mode.absent, id: '', isFolder: false, key: '' };
const rememberedFolders = 4096;

/** Looks up one path in the trees of many commits. */
export class PathEntries {
  private readonly names: Buffer[];
  /** For each depth, what the rest of the path came to in a folder. Most commits share theirs. */
  private readonly known: BoundedCache<ObjectId, PathEntry>[];

  constructor(
    private readonly objects: ObjectDatabase,
    path: ByteString,
  ) {
    this.names = path.split('/').map(toBuffer);
    this.known = this.names.map(() => new BoundedCache(rememberedFolders));
  }

  in(tree: ObjectId, depth = 0): PathEntry {
    let entry = depth > 0 ? this.known[depth].get(tree) : undefined;
    if (entry) return entry;
    const cursor = new TreeCursor(this.objects.borrow(tree, 'tree'), tree);
    const isLast = depth === this.names.length - 1;
    if (!seek(cursor, this.names[depth])) entry = absent;
    else if (!isLast) entry = cursor.mode === Mode.tree ? this.in(cursor.id, depth + 1) : absent;
    else {
      const { mode, id } = cursor;
      entry = { mode, id, isFolder: mode === Mode.tree, key: mode === Mode.file ? id : id + mode };
    }
    if (depth > 0) this.known[depth].set(tree, entry);
    return entry;
  }
}

function seek(cursor: TreeCursor, name: Buffer): boolean {
  const { data } = cursor;
  while (cursor.next()) {
    const { nameStart } = cursor;
    if (cursor.nameEnd - nameStart !== name.length) continue;
    let at = 0;
    while (at < name.length && data[nameStart + at] === name[at]) at++;
    if (at === name.length) return true;
  }
  return false;
}
