import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { openNotes } from '../../history/notes';
import { environmentBytes } from '../../store/environment';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import { NotesEditor } from './editing';
import { combineNotes } from './merging';

const commands = { amend: 'commit --amend', rebase: 'notes copy' };
type Rewrite = keyof typeof commands;
type Pairs = readonly [from: ObjectId, to: ObjectId][];

/**
 * Gives rewritten commits the notes of those that they replace, in the refs that `notes.rewriteRef`
 * names. The rewrite has happened by now, so trouble is a warning.
 */
export function carryNotes(
  { repository, options }: Worktree,
  rewrite: Rewrite,
  pairs: Pairs,
): void {
  try {
    copyNotes(repository, rewrite, pairs);
  } catch (error) {
    if (!(error instanceof PlaitError) || error.code === 'too-large-to-undo') throw error;
    options.onWarning?.(`The notes stay on the old commits. ${error.message}`);
  }
}

function copyNotes(repository: Repository, rewrite: Rewrite, pairs: Pairs): void {
  const { config, env } = repository;
  if (config.getBoolean(`notes.rewrite.${rewrite}`) === false) return;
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
    editor.commit(`Notes added by 'git ${commands[rewrite]}'`);
  }
}
