import { compareBytes, type ByteString } from './bytes';
import type { ObjectId } from './hash';
import { corruptObject, type ObjectType } from './object';

export const Mode = {
  absent: 0,
  tree: 0o040000,
  file: 0o100644,
  executable: 0o100755,
  symlink: 0o120000,
  submodule: 0o160000,
} as const;

export const modeTypeMask = 0o170000;

/** No path of 4,096 bytes is deeper. */
export const maxTreeDepth = 2048;

export interface TreeEntry {
  mode: number;
  name: ByteString;
  id: ObjectId;
}

export function isRegularFile(mode: number): boolean {
  return (mode & modeTypeMask) === 0o100000;
}

export function objectTypeOfMode(mode: number): ObjectType {
  return mode === Mode.tree ? 'tree' : mode === Mode.submodule ? 'commit' : 'blob';
}

/** Early trees recorded permissions such as 664, which mean nothing now. */
export function canonicalMode(mode: number): number {
  if (isRegularFile(mode)) return mode & 0o100 ? Mode.executable : Mode.file;
  const type = mode & modeTypeMask;
  return type === Mode.tree || type === Mode.symlink ? type : Mode.submodule;
}

/** Steps through a tree without allocating, for loops that skip most entries. */
export class TreeCursor {
  mode = 0;
  /** The entry spans `start` to `end`; a NUL ends its name, and its id follows. */
  start = 0;
  nameStart = 0;
  nameEnd = 0;
  end = 0;

  constructor(
    readonly data: Buffer,
    private readonly treeId: ObjectId,
  ) {}

  /** Moves to the entry at `end`; false when there is none. */
  next(): boolean {
    const { data } = this;
    let at = (this.start = this.end);
    if (at >= data.length) return false;
    let mode = 0;
    while (data[at] >= 0x30 && data[at] <= 0x37) mode = (mode << 3) | (data[at++] - 0x30);
    if (at === this.start || data[at] !== 0x20) {
      throw corruptObject(this.treeId, 'an entry has a malformed mode');
    }
    this.nameStart = ++at;
    while (at < data.length && data[at] !== 0) at++;
    this.nameEnd = at;
    this.end = at + 1 + this.treeId.length / 2;
    if (this.end > data.length) throw corruptObject(this.treeId, 'its last entry is cut short');
    if (at === this.nameStart) throw corruptObject(this.treeId, 'an entry has no name');
    this.mode = canonicalMode(mode);
    return true;
  }

  /** False for a mode that Git reads but would write otherwise, such as 100664 or 040000. */
  get hasUsualMode(): boolean {
    const digits = this.mode.toString(8);
    if (this.nameStart - 1 - this.start !== digits.length) return false;
    for (let at = 0; at < digits.length; at++) {
      if (this.data[this.start + at] !== digits.charCodeAt(at)) return false;
    }
    return true;
  }

  get name(): ByteString {
    return this.data.toString('latin1', this.nameStart, this.nameEnd);
  }

  get id(): ObjectId {
    return this.data.toString('hex', this.nameEnd + 1, this.end);
  }
}

export function parseTree(data: Buffer, id: ObjectId): TreeEntry[] {
  const entries: TreeEntry[] = [];
  for (const cursor = new TreeCursor(data, id); cursor.next();) {
    entries.push({ mode: cursor.mode, name: cursor.name, id: cursor.id });
  }
  return entries;
}

/** A folder sorts as though its name ended in a slash. */
function compareTreeEntries(a: TreeEntry, b: TreeEntry): number {
  return compareBytes(
    a.mode === Mode.tree ? `${a.name}/` : a.name,
    b.mode === Mode.tree ? `${b.name}/` : b.name,
  );
}

export function formatTree(entries: readonly TreeEntry[]): Buffer {
  const sorted = [...entries].sort(compareTreeEntries);
  return Buffer.concat(
    sorted.flatMap(({ mode, name, id }) => [
      Buffer.from(`${mode.toString(8)} ${name}\0`, 'latin1'),
      Buffer.from(id, 'hex'),
    ]),
  );
}
