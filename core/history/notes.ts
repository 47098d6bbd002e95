import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { isRegularFile, Mode, type TreeEntry } from '../format/tree';
import { compileGlob } from '../format/wildmatch';
import { environmentBytes } from '../store/environment';
import type { ObjectDatabase } from '../store/object-database';
import type { Repository } from '../store/repository';

export const usualNotesRef = 'refs/notes/commits';

export function expandNotesRef(name: ByteString): ByteString {
  if (name.startsWith('refs/notes/')) return name;
  return name.startsWith('notes/') ? `refs/${name}` : `refs/notes/${name}`;
}

/** The names and globs of the notes that are shown unless others are asked for. */
export function displayedNotesRefs({ env, config }: Repository): ByteString[] {
  const main = environmentBytes(env, 'GIT_NOTES_REF') ?? config.get('core.notesRef');
  const others = environmentBytes(env, 'GIT_NOTES_DISPLAY_REF')?.split(':');
  return [main ?? usualNotesRef, ...(others ?? config.getAll('notes.displayRef'))];
}

/** The notes of one ref. A note's path is its object's id, split into folders at any even depth. */
export class Notes {
  private readonly folders = new Map<ObjectId, Map<ByteString, TreeEntry>>();

  constructor(
    private readonly objects: ObjectDatabase,
    readonly ref: ByteString,
    private readonly tree: ObjectId,
  ) {}

  noteOn(id: ObjectId): ByteString | null {
    let entries = this.entriesOf(this.tree);
    for (let at = 0; at < id.length; at += 2) {
      const note = entries.get(id.slice(at));
      if (note && isRegularFile(note.mode))
        return this.objects.readBlob(note.id).toString('latin1');
      const folder = entries.get(id.slice(at, at + 2));
      if (folder?.mode !== Mode.tree) break;
      entries = this.entriesOf(folder.id);
    }
    return null;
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
