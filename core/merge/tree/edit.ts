import { compareBytes, toBuffer, type ByteString } from '../../format/bytes';
import { groupBy } from '../../format/grouping';
import type { ObjectId } from '../../format/hash';
import type { StoredFile } from '../../format/index-file/index-entry';
import { formatTree, Mode, TreeCursor } from '../../format/tree';
import type { ObjectDatabase } from '../../store/objects/object-database';

/** What each name in a folder is to be. Null removes it. */
export type FolderEdits = Map<ByteString, StoredFile | null>;

/** Writes a tree with some names changed; null if it is left empty. Other entries are copied in runs. */
export function editFolder(
  objects: ObjectDatabase,
  tree: ObjectId | null,
  edits: FolderEdits,
): ObjectId | null {
  const data = tree === null ? Buffer.alloc(0) : objects.readAs(tree, 'tree');
  const cursor = new TreeCursor(data, tree ?? '');
  const pieces: Buffer[] = [];
  let copied = 0;
  let hasEntry = cursor.next();
  const replace = (end: number, name: ByteString, file: StoredFile | null) => {
    pieces.push(data.subarray(copied, cursor.start));
    if (file) pieces.push(formatTree([{ mode: file.mode, id: file.id, name }]));
    copied = end;
  };
  const skipTo = (key: Buffer | null) => {
    for (; hasEntry && (!key || compareToKey(cursor, key) < 0); hasEntry = cursor.next()) {
      if (isOddlySpelled(cursor)) replace(cursor.end, cursor.name, cursor);
    }
  };
  for (const { key, name, file } of placesOf(edits)) {
    const bytes = toBuffer(key);
    skipTo(bytes);
    const isPresent = hasEntry && compareToKey(cursor, bytes) === 0;
    if (isPresent || file) replace(isPresent ? cursor.end : cursor.start, name, file);
    if (isPresent) hasEntry = cursor.next();
  }
  skipTo(null);
  const edited = Buffer.concat([...pieces, data.subarray(copied)]);
  return edited.length === 0 ? null : objects.write('tree', edited);
}

/** Writes a tree with some paths changed, at any depth; null if it is left empty. */
export function editTree(
  objects: ObjectDatabase,
  tree: ObjectId | null,
  edits: [path: ByteString, file: StoredFile | null][],
): ObjectId | null {
  const here: FolderEdits = new Map(edits.filter(([path]) => !path.includes('/')));
  const deeper = edits.filter(([path]) => path.includes('/'));
  for (const [name, group] of groupBy(deeper, ([path]) => path.slice(0, path.indexOf('/')))) {
    const old = tree === null ? null : objects.entryAt(tree, name);
    const folder = old?.mode === Mode.tree ? old.id : null;
    const inner: typeof edits = group.map(([path, file]) => [path.slice(name.length + 1), file]);
    const id = editTree(objects, folder, inner);
    if (id !== null) here.set(name, { mode: Mode.tree, id });
    else if (folder !== null && !here.has(name)) here.set(name, null);
  }
  return editFolder(objects, tree, here);
}

/** A name has two places in a tree's order: as a file, and as a folder. */
function placesOf(edits: FolderEdits) {
  return [...edits]
    .flatMap(([name, file]) => [
      { key: name, name, file: file?.mode === Mode.tree ? null : file },
      { key: `${name}/`, name, file: file?.mode === Mode.tree ? file : null },
    ])
    .sort((a, b) => compareBytes(a.key, b.key));
}

function compareToKey({ data, nameStart, nameEnd, mode }: TreeCursor, key: Buffer): number {
  const length = nameEnd - nameStart + (mode === Mode.tree ? 1 : 0);
  for (let at = 0; at < length && at < key.length; at++) {
    const byte = nameStart + at === nameEnd ? 0x2f : data[nameStart + at];
    if (byte !== key[at]) return byte - key[at];
  }
  return length - key.length;
}

/** Modes such as 100664 and 040000, which Git corrects in any tree that it rewrites. */
function isOddlySpelled({ data, start, nameStart, mode }: TreeCursor): boolean {
  let spelled = 0;
  for (let at = start; at < nameStart - 1; at++) spelled = spelled * 8 + data[at] - 0x30;
  return spelled !== mode || data[start] === 0x30;
}
