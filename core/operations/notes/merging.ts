import { compareBytes, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { mergeBases } from '../../history/ancestry';
import { Notes } from '../../history/notes';
import { updateRef } from '../../store/refs/ref-transaction';
import { joinNotes, type NotesEditor } from './editing';

export const notesStrategies = ['manual', 'ours', 'theirs', 'union', 'cat_sort_uniq'] as const;
type NotesStrategy = (typeof notesStrategies)[number];

export function combineNotes(
  ours: ByteString,
  theirs: ByteString,
  strategy: NotesStrategy,
): ByteString {
  if (strategy === 'union') return joinNotes(ours, theirs);
  const lines = new Set(`${ours}\n${theirs}`.split('\n').filter((line) => line !== ''));
  return [...lines]
    .sort(compareBytes)
    .map((line) => `${line}\n`)
    .join('');
}

/** Brings in the notes of another ref. Under `manual`, a conflict fails before anything changes. */
export function mergeNotes(editor: NotesEditor, from: ByteString, strategy: NotesStrategy): void {
  const { repository, ref, tip } = editor;
  const { objects } = repository;
  const other = repository.refs.resolve(from);
  if (other === null) {
    throw new PlaitError('not-found', `There are no notes in ${toDisplayText(from)} to merge.`);
  }
  const message = `Merged notes from ${from} into ${ref}`;
  const [base = null] = tip ? mergeBases(repository, tip, [other]) : [];
  if (base === other) return;
  if (base === tip) {
    return updateRef(repository, { name: ref, from: tip, to: other, message: `notes: ${message}` });
  }
  const notesAt = (commit: ObjectId | null) =>
    new Notes(objects, from, commit && objects.peelTo(commit, 'tree'));
  const [before, incoming] = [notesAt(base), notesAt(other)];
  const conflicts: ObjectId[] = [];
  for (const id of new Set([...before.list().keys(), ...incoming.list().keys()])) {
    const [old, ours, theirs] = [before, editor, incoming].map((notes) => notes.blobOn(id));
    if (theirs === old || theirs === ours) continue;
    if (ours === old || strategy === 'theirs') editor.setBlob(id, theirs);
    else if (strategy === 'manual') conflicts.push(id);
    else if (strategy !== 'ours') {
      editor.set(id, combineNotes(editor.noteOn(id) ?? '', incoming.noteOn(id) ?? '', strategy));
    }
  }
  if (conflicts.length > 0) {
    const more = conflicts.length > 1 ? ` and ${conflicts.length - 1} more` : '';
    throw new PlaitError(
      'unmerged-paths',
      `Both sides changed the note on ${conflicts[0]}${more}, so nothing was merged. Choose with -s ours, theirs, union or cat_sort_uniq.`,
    );
  }
  editor.commit(message, other);
}
