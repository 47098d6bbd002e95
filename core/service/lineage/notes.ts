import { toByteString } from '../../format/bytes';
import { cleanMessage } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { shortId } from '../../format/hash';
import { NotesEditor } from '../../operations/notes/editing';
import type { noteCalls } from '../contract/lineage';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';

export const handlers: Handlers<keyof typeof noteCalls> = {
  'notes.write'(input, context) {
    const { id, ref, seen } = input;
    const note = cleanMessage(toByteString(input.text), 'whitespace') || null;
    const [title, verb] = !note
      ? ['Remove the', 'remove']
      : seen
        ? ['Edit the', 'edit']
        : ['Add a', 'add'];
    return writing(input, context, `${title} note on ${shortId(id)}`, ({ repository }) => {
      const editor = new NotesEditor(repository, ref);
      if (editor.blobOn(id) !== seen) {
        const message = 'The note was changed meanwhile. Copy your text, and open the note again.';
        throw new PlaitError('changed-meanwhile', message);
      }
      if (editor.noteOn(id) === note) return;
      editor.set(id, note);
      editor.commit(`Notes ${note ? 'added' : 'removed'} by 'git notes ${verb}'`);
    });
  },
};
