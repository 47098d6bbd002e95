import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { Pathspec } from '../../format/patterns/pathspec';
import { Mode, TreeCursor } from '../../format/tree';
import { assertTreeWithinLimits } from '../../store/index-tree';
import type { ObjectDatabase } from '../../store/objects/object-database';

/** Takes paths out of trees. Each version of a folder is gone through once. */
export class PathRemover {
  /** Each file that was taken out, with its versions. A submodule has none. */
  readonly removed = new Map<ByteString, Set<ObjectId>>();
  private readonly folders = new Map<ByteString, Folder>();

  constructor(
    private readonly objects: ObjectDatabase,
    private readonly pathspec: Pathspec,
    private readonly store: (data: Buffer, folder: ByteString) => ObjectId,
    private readonly throwIfCancelled?: () => void,
  ) {}

  /** `base` is empty or ends in a slash. */
  filter(tree: ObjectId, base: ByteString = '', depth = 0): ObjectId {
    let folder = this.folders.get(base);
    if (!folder) this.folders.set(base, (folder = new Folder(base, this.pathspec)));
    const known = folder.results.get(tree);
    if (known) return known;
    this.throwIfCancelled?.();
    assertTreeWithinLimits(tree, depth, 0);
    const result = this.rebuild(tree, folder, depth);
    folder.results.set(tree, result);
    return result;
  }

  private rebuild(tree: ObjectId, folder: Folder, depth: number): ObjectId {
    const { emptyTree } = this.objects.hash;
    const data = this.objects.readAs(tree, 'tree');
    const pieces: Buffer[] = [];
    let copied = 0;
    for (const entry = new TreeCursor(data, tree); entry.next();) {
      const name = folder.nameIfAffected(entry);
      if (name === null) continue;
      const [path, { id, mode }] = [folder.base + name, entry];
      const result = mode === Mode.tree ? this.filter(id, `${path}/`, depth + 1) : null;
      if (result === id) continue;
      if (result === null) this.note(path, mode, id);
      if (result === null || result === emptyTree) pieces.push(data.subarray(copied, entry.start));
      else pieces.push(data.subarray(copied, entry.nameEnd + 1), Buffer.from(result, 'hex'));
      copied = entry.end;
    }
    if (copied === 0) return tree;
    const rebuilt = Buffer.concat([...pieces, data.subarray(copied)]);
    return rebuilt.length === 0 && depth > 0 ? emptyTree : this.store(rebuilt, folder.base);
  }

  private note(path: ByteString, mode: number, id: ObjectId): void {
    const versions = this.removed.get(path) ?? new Set();
    this.removed.set(path, mode === Mode.submodule ? versions : versions.add(id));
  }
}

interface Verdict {
  name: ByteString;
  mode: number;
  isAffected: boolean;
}

/** What is known of one folder across its versions. */
class Folder {
  readonly results = new Map<ObjectId, ObjectId>();
  /** By a hash of the name, since making a string of every entry would take most of the time. */
  private readonly verdicts = new Map<number, Verdict>();

  constructor(
    readonly base: ByteString,
    private readonly pathspec: Pathspec,
  ) {}

  /** Null unless the entry is to go, or is a folder from which something may. */
  nameIfAffected(entry: TreeCursor): ByteString | null {
    const { data, mode, nameStart, nameEnd } = entry;
    let key = mode;
    for (let at = nameStart; at < nameEnd; at++) key = (Math.imul(key, 31) + data[at]) & 0x3fffffff;
    let verdict = this.verdicts.get(key);
    if (!verdict || !isAbout(verdict, entry)) {
      const { name } = entry;
      const isAffected =
        mode === Mode.tree
          ? this.pathspec.mayMatchInside(this.base + name)
          : this.pathspec.matches(this.base + name, mode === Mode.submodule);
      this.verdicts.set(key, (verdict = { name, mode, isAffected }));
    }
    return verdict.isAffected ? verdict.name : null;
  }
}

function isAbout({ name, mode }: Verdict, entry: TreeCursor): boolean {
  const { data, nameStart, nameEnd } = entry;
  if (mode !== entry.mode || name.length !== nameEnd - nameStart) return false;
  for (let at = 0; at < name.length; at++)
    if (name.charCodeAt(at) !== data[nameStart + at]) return false;
  return true;
}
