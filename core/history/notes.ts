import { compareBytes, type ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { compileGlob } from '../format/patterns/wildmatch';
import { isRegularFile, Mode, type TreeEntry } from '../format/tree';
import { environmentBytes } from '../store/environment';
import { countTreeEntries } from '../store/index-tree';
import type { ObjectDatabase } from '../store/objects/object-database';
import type { Repository } from '../store/repository';

export const usualNotesRef = 'refs/notes/commits';

export function expandNotesRef(name: ByteString): ByteString {
  if (name.startsWith('refs/notes/')) return name;
  return name.startsWith('notes/') ? `refs/${name}` : `refs/notes/${name}`;
}

/** Where notes are read and written unless another ref is named. */
export function mainNotesRef({ env, config }: Repository): ByteString {
  return environmentBytes(env, 'GIT_NOTES_REF') ?? config.get('core.notesRef') ?? usualNotesRef;
}

/** The names and globs of the notes that are shown unless others are asked for. */
export function displayedNotesRefs(repository: Repository): ByteString[] {
  const others = environmentBytes(repository.env, 'GIT_NOTES_DISPLAY_REF')?.split(':');
  return [mainNotesRef(repository), ...(others ?? repository.config.getAll('notes.displayRef'))];
}

/** The notes of one ref. A note's path is its object's id, split into folders at any even depth. */
export class Notes {
  private readonly folders = new Map<ObjectId, Map<ByteString, TreeEntry>>();

  constructor(
    private readonly objects: ObjectDatabase,
    readonly ref: ByteString,
    readonly tree: ObjectId | null,
  ) {}

  blobOn(id: ObjectId): ObjectId | null {
    for (let at = 0, tree = this.tree; tree !== null && at < id.length; at += 2) {
      const entries = this.entriesOf(tree);
      const note = entries.get(id.slice(at));
      if (note && isRegularFile(note.mode)) return note.id;
      const folder = entries.get(id.slice(at, at + 2));
      tree = folder?.mode === Mode.tree ? folder.id : null;
    }
    return null;
  }

  noteOn(id: ObjectId): ByteString | null {
    const blob = this.blobOn(id);
    return blob && this.objects.readBlob(blob).toString('latin1');
  }

  /** The blob of every note, by the object that it is on, in the order of those ids. */
  list(): Map<ObjectId, ObjectId> {
    const notesIn = (tree: ObjectId, start: string): [ObjectId, ObjectId][] =>
      [...this.entriesOf(tree).values()].flatMap(({ name, mode, id }) => {
        const left = id.length - start.length - name.length;
        if (!/^[0-9a-f]+$/.test(name)) return [];
        if (isRegularFile(mode)) return left === 0 ? [[start + name, id]] : [];
        return mode === Mode.tree && name.length === 2 && left > 0 ? notesIn(id, start + name) : [];
      });
    if (this.tree !== null) countTreeEntries(this.objects, this.tree);
    const notes = this.tree === null ? [] : notesIn(this.tree, '');
    return new Map(notes.sort(([a], [b]) => compareBytes(a, b)));
  }

  private entriesOf(tree: ObjectId): Map<ByteString, TreeEntry> {
    const entries =
      this.folders.get(tree) ?? new Map(this.objects.readTree(tree).map((it) => [it.name, it]));
    this.folders.set(tree, entries);
    return entries;
  }
}

/** Each ref that the names and globs match, once. */
export function openNotes({ refs, objects }: Repository, patterns: ByteString[]): Notes[] {
  const names = patterns.flatMap((pattern) => {
    if (!/[*?[]/.test(pattern)) return pattern;
    const matches = compileGlob(pattern);
    return refs.list().flatMap(({ name }) => (matches(name) ? name : []));
  });
  return [...new Set(names)].flatMap((name) => {
    const id = refs.resolve(name);
    return id ? new Notes(objects, name, objects.peelTo(id, 'tree')) : [];
  });
}
