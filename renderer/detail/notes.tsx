import { Pencil, StickyNote, Trash2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { CommitNote } from '../../core/service/contract/detail';
import { displayName } from '../../core/service/model/text';
import { call, onEvent } from '../api/client';
import { onWritten } from '../operations/written';
import { IconButton } from '../ui/controls';
import { reportFailure } from '../ui/toasts';
import { Message } from './message';

/** They come with the commit, and are read again whenever the repository changes. */
function useNotes(id: string, opened: CommitNote[]): CommitNote[] {
  const [later, setLater] = useState<{ since: CommitNote[]; notes: CommitNote[] } | null>(null);
  useEffect(() => {
    const refresh = () =>
      call('detail.notes', { id }).then(
        (notes) => setLater({ since: opened, notes }),
        // The engine has gone, which the window says already.
        () => undefined,
      );
    const stops = [onWritten(refresh), onEvent('repository-changed', () => void refresh())];
    return () => stops.forEach((stop) => stop());
  }, [id, opened]);
  return later?.since === opened ? later.notes : opened;
}

function change(how: 'editNote' | 'removeNote', id: string, note: CommitNote): void {
  import('../lineage/note-dialog').then((dialog) => dialog[how](id, note)).catch(reportFailure);
}

export function CommitNotes({ id, opened }: { id: string; opened: CommitNote[] }) {
  return useNotes(id, opened).map((note) => {
    const title = note.isMain
      ? 'Note'
      : `Note in ${displayName(note.ref.replace('refs/notes/', ''))}`;
    return (
      <div key={note.ref} className="commit-note" role="group" aria-label={title}>
        <div className="commit-note-title">
          <StickyNote size={13} aria-hidden />
          <span className="truncate spacer">{title}</span>
          {!note.flaw && (
            <IconButton
              size="small"
              icon={Pencil}
              label="Edit the note"
              onClick={() => change('editNote', id, note)}
            />
          )}
          {note.blob && (
            <IconButton
              size="small"
              icon={Trash2}
              label="Remove the note"
              onClick={() => change('removeNote', id, note)}
            />
          )}
        </div>
        <Message text={note.text} />
        {note.flaw && <p className="message-block muted">{note.flaw}</p>}
      </div>
    );
  });
}
