import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { groupBy } from '../../format/grouping';
import type { ObjectId } from '../../format/hash';
import { isRegularFile, Mode } from '../../format/tree';
import { mainNotesRef, Notes } from '../../history/notes';
import { editFolder, type FolderEdits } from '../../merge/tree/edit';
import { writeCommit } from '../../store/objects/commit-writer';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';

/** What is left of an object's id at some depth, and the blob of its note; null removes it. */
type Change = [rest: string, blob: ObjectId | null];

const isFanOutName = (name: ByteString) => /^[0-9a-f]{2}$/.test(name);

/** A folder is split, by the next two digits, once every first digit is used more than once. */
function isCrowded(names: string[]): boolean {
  const groups = groupBy(names, (name) => name[0]);
  return groups.size === 16 && [...groups.values()].every((group) => group.length > 1);
}

/** Files that are not notes stay where they are. Null if nothing is left. */
function withChanges(objects: ObjectDatabase, tree: ObjectId | null, changes: Change[]) {
  const entries = tree === null ? [] : objects.readTree(tree);
  const restLength = changes[0][0].length;
  const folders = new Map(
    entries.flatMap(({ name, mode, id }) =>
      mode === Mode.tree && isFanOutName(name) ? [[name, id] as const] : [],
    ),
  );
  const flat = entries.filter(
    ({ name, mode }) =>
      isRegularFile(mode) && name.length === restLength && /^[0-9a-f]+$/.test(name),
  );
  const notes = new Map([...flat.map(({ name, id }): Change => [name, id]), ...changes]);
  const kept = [...notes].flatMap(([name, blob]) => (blob ? name : []));
  const edits: FolderEdits = new Map();
  if (restLength <= 2 || (folders.size === 0 && !isCrowded(kept))) {
    for (const [name, id] of changes) edits.set(name, id === null ? null : { mode: Mode.file, id });
    return editFolder(objects, tree, edits);
  }
  for (const { name } of flat) edits.set(name, null);
  for (const [name, group] of groupBy([...notes], ([rest]) => rest.slice(0, 2))) {
    const inner = group.map(([rest, blob]): Change => [rest.slice(2), blob]);
    const id = withChanges(objects, folders.get(name) ?? null, inner);
    if (id !== null) edits.set(name, { mode: Mode.tree, id });
    else if (folders.has(name)) edits.set(name, null);
  }
  return editFolder(objects, tree, edits);
}

/** Joins two notes as paragraphs. */
export function joinNotes(first: ByteString, second: ByteString): ByteString {
  return first === '' || second === ''
    ? first + second
    : `${first.replace(/\n$/, '')}\n\n${second}`;
}

/** Gathers changes to the notes of one ref, and makes them as one commit. */
export class NotesEditor {
  readonly tip: ObjectId | null;
  readonly stored: Notes;
  private readonly changes = new Map<ObjectId, ObjectId | null>();

  constructor(
    readonly repository: Repository,
    readonly ref = mainNotesRef(repository),
  ) {
    if (!ref.startsWith('refs/notes/')) {
      const message = `Notes are kept under refs/notes/, and ${toDisplayText(ref)} is not. Check core.notesRef and GIT_NOTES_REF.`;
      throw new PlaitError('invalid-name', message);
    }
    const { objects, refs } = repository;
    this.tip = refs.resolve(ref);
    this.stored = new Notes(objects, ref, this.tip && objects.peelTo(this.tip, 'tree'));
  }

  blobOn(id: ObjectId): ObjectId | null {
    const changed = this.changes.get(id);
    return changed === undefined ? this.stored.blobOn(id) : changed;
  }

  noteOn(id: ObjectId): ByteString | null {
    const blob = this.blobOn(id);
    return blob && this.repository.objects.readBlob(blob).toString('latin1');
  }

  setBlob(id: ObjectId, blob: ObjectId | null): void {
    this.changes.set(id, blob);
  }

  /** Null removes the note. */
  set(id: ObjectId, text: ByteString | null): void {
    const { objects } = this.repository;
    this.setBlob(id, text === null ? null : objects.write('blob', Buffer.from(text, 'latin1')));
  }

  /** Does nothing if nothing was changed, unless it records a merge with another commit of notes. */
  commit(message: ByteString, merged?: ObjectId): void {
    const { repository, ref, tip, stored } = this;
    const { objects } = repository;
    const changes = [...this.changes].filter(([id, blob]) => blob !== null || stored.blobOn(id));
    if (changes.length === 0 && !merged) return;
    const edited = changes.length > 0 ? withChanges(objects, stored.tree, changes) : stored.tree;
    const tree = edited ?? objects.write('tree', Buffer.alloc(0));
    // A ref may hold notes as a bare tree, with no history.
    const parents = [tip !== stored.tree && tip, merged].flatMap((id) => id || []);
    const to = writeCommit(repository, {
      tree,
      parents,
      message: merged ? message : `${message}\n`,
    });
    updateRef(repository, { name: ref, from: tip, to, message: `notes: ${message}` });
  }
}
