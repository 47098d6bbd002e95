import { isUtf8 } from 'node:buffer';
import { toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { displayedNotesRefs, mainNotesRef, openNotes } from '../../history/notes';
import type { Repository } from '../../store/repository';
import type { CommitNote } from '../contract/detail';

const longestNote = 64 * 1024;

/** The notes that `git log` would show. Trouble with them is shown in their place. */
export function notesOn(repository: Repository, id: ObjectId): CommitNote[] {
  const mainRef = mainNotesRef(repository);
  try {
    return openNotes(repository, displayedNotesRefs(repository)).flatMap((notes) => {
      const blob = notes.blobOn(id);
      if (blob === null) return [];
      const data = repository.objects.readBlob(blob);
      const isBinary = data.includes(0);
      const text = isBinary ? '' : data.toString('utf8', 0, longestNote);
      const flaw = isBinary
        ? 'This note is not text.'
        : data.length > longestNote
          ? 'This note is too long to show in full.'
          : isUtf8(data)
            ? undefined
            : 'This note is not in UTF-8, so some characters are missing.';
      return { ref: notes.ref, isMain: notes.ref === mainRef, blob, text, flaw };
    });
  } catch (error) {
    const flaw = `The notes cannot be read. ${toFailure(error).message}`;
    return [{ ref: mainRef, isMain: true, blob: null, text: '', flaw }];
  }
}
