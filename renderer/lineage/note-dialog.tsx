import { useState } from 'react';
import type { CommitNote } from '../../core/service/contract/detail';
import { call } from '../api/client';
import { perform } from '../operations/perform';
import { Field, TextArea } from '../ui/controls';
import { FormDialog, showDialog } from '../ui/dialog';
import { shortId } from '../ui/format';
import { formatShortcut } from '../ui/shortcut';
import { notify } from '../ui/toasts';

function save(id: string, note: CommitNote | undefined, text: string) {
  const input = { id, ref: note?.ref, seen: note?.blob ?? null, text };
  const verb = text.trim() === '' ? 'Removed' : 'Saved';
  const done = `${verb} the note on ${shortId(id)}`;
  return perform('notes.write', input, { label: 'Saving the note', done });
}

export async function removeNote(id: string, note: CommitNote): Promise<void> {
  await save(id, note, '');
}

export function editNote(id: string, note?: CommitNote): Promise<void> {
  return showDialog((close) => <NoteDialog {...{ id, note, close }} />);
}

export async function editMainNote(id: string): Promise<void> {
  const note = (await call('detail.notes', { id })).find(({ isMain }) => isMain);
  // Saving what can be shown of it would lose the rest.
  if (note?.flaw) notify({ message: `${note.flaw} It cannot be edited here.`, tone: 'warning' });
  else await editNote(id, note);
}

function NoteDialog({ id, note, close }: { id: string; note?: CommitNote; close: () => void }) {
  const [text, setText] = useState(note?.text.trimEnd() ?? '');
  const isBlank = text.trim() === '';
  return (
    <FormDialog
      title={`${note ? 'Edit the' : 'Add a'} note on ${shortId(id)}`}
      width={540}
      submitLabel={isBlank && note ? 'Remove' : 'Save'}
      canSubmit={!isBlank || !!note}
      onSubmit={() => save(id, note, text)}
      onClose={close}
    >
      <Field
        label="Note"
        hint={`A note leaves the commit as it is, and is not pushed with its branch. ${formatShortcut('Mod+Enter')} saves.`}
      >
        {(fieldId) => (
          <TextArea
            id={fieldId}
            autoFocus
            rows={8}
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        )}
      </Field>
    </FormDialog>
  );
}
