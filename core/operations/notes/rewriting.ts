import type { ObjectId } from '../../format/hash';
import { openNotes } from '../../history/notes';
import { environmentBytes } from '../../store/environment';
import type { Repository } from '../../store/repository';
import { NotesEditor } from './editing';
import { combineNotes } from './merging';

/** Gives rebased commits the notes of those that they replace, in the refs that `notes.rewriteRef` names. */
export function copyRebasedNotes(
  repository: Repository,
  pairs: readonly [ObjectId, ObjectId][],
): void {
  const { config, env } = repository;
  if (config.getBoolean('notes.rewrite.rebase') === false) return;
  const named =
    environmentBytes(env, 'GIT_NOTES_REWRITE_REF')?.split(':') ?? config.getAll('notes.rewriteRef');
  const mode = environmentBytes(env, 'GIT_NOTES_REWRITE_MODE') ?? config.get('notes.rewriteMode');
  for (const { ref } of openNotes(
    repository,
    named.filter((it) => it.startsWith('refs/notes/')),
  )) {
    const editor = new NotesEditor(repository, ref);
    for (const [from, to] of pairs) {
      const [note, present] = [editor.noteOn(from), editor.noteOn(to)];
      if (note === null || note === present || (present !== null && mode === 'ignore')) continue;
      const joins = present !== null && mode !== 'overwrite';
      editor.set(
        to,
        joins ? combineNotes(present, note, mode === 'cat_sort_uniq' ? mode : 'union') : note,
      );
    }
    editor.commit("Notes added by 'git notes copy'");
  }
}
