import type { ByteString } from '../format/bytes';
import type { MergeNote, SubmoduleProblem } from './result';
import { otherSide, type Three } from './sides';

/** A note in Git's words, which scripts and people know. */
interface NoteMessage {
  /** The stable name that `merge-tree -z` prints. */
  type: string;
  paths: ByteString[];
  text: ByteString;
}

type Labels = Three<ByteString>;
type NoteOf<Kind> = MergeNote & { kind: Kind };

const submoduleProblems: Record<SubmoduleProblem, [type: string, reason: string]> = {
  'not-checked-out': ['submodule not initialized', ' (not checked out)'],
  'no-base': ['submodule lacks merge base', ' (no merge base)'],
  'commits-missing': ['submodule history not available', ' (commits not present)'],
  rewound: ['submodule may have rewinds', " (commits don't follow merge-base)"],
  diverged: ['submodule', ''],
};

export function messageOf(note: MergeNote, labels: Labels): NoteMessage {
  const { path } = note;
  const message = (type: string, text: ByteString, ...others: ByteString[]) => ({
    type,
    paths: [path, ...others],
    text,
  });
  const conflict = (name: string, text: ByteString, ...others: ByteString[]) =>
    message(`CONFLICT (${name})`, `CONFLICT (${name}): ${text}`, ...others);
  switch (note.kind) {
    case 'auto-merged':
      return message('Auto-merging', `Auto-merging ${path}`);
    case 'content':
    case 'add/add': {
      const name = note.clash === 'submodule' ? note.clash : note.kind;
      return { ...conflict(name, `Merge conflict in ${path}`), type: 'CONFLICT (contents)' };
    }
    case 'binary':
      return message(
        'CONFLICT (binary)',
        `warning: Cannot merge binary files: ${path} (${note.labels.ours} vs. ${note.labels.theirs})`,
      );
    case 'submodule':
      return submoduleMessage(note);
    case 'submodule-fast-forward':
      return message(
        'Fast forwarding submodule',
        `Note: Fast-forwarding submodule ${path} to ${note.id}`,
      );
    case 'modify/delete':
      return conflict(
        note.kind,
        `${path} deleted in ${labels[otherSide(note.side)]} and modified in ${labels[note.side]}.  Version ${labels[note.side]} of ${path} left in tree.`,
      );
    case 'rename/delete':
      return conflict(
        note.kind,
        `${note.from} renamed to ${path} in ${labels[note.side]}, but deleted in ${labels[otherSide(note.side)]}.`,
        note.from,
      );
    case 'rename/rename':
      return conflict(
        note.kind,
        `${path} renamed to ${note.to.ours} in ${labels.ours} and to ${note.to.theirs} in ${labels.theirs}.`,
        note.to.ours,
        note.to.theirs,
      );
    case 'rename/collision':
      return conflict(
        'rename involved in collision',
        `rename of ${note.from} -> ${path} has content conflicts AND collides with another path; this may result in nested conflict markers.`,
        note.from,
      );
    case 'file/folder':
      return conflict(
        'file/directory',
        `directory in the way of ${note.from} from ${labels[note.side]}; moving it to ${path} instead.`,
        note.from,
      );
    case 'distinct-types': {
      const moved = [note.to.ours, note.to.theirs].filter((to) => to !== path);
      return message(
        'CONFLICT (distinct modes)',
        `CONFLICT (distinct types): ${path} had different types on each side; renamed ${moved.length > 1 ? 'both' : 'one'} of them so each can be recorded somewhere.`,
        ...moved,
      );
    }
    case 'file-location':
    case 'relocated':
      return relocationMessage(note, labels);
    case 'folder-split':
      return message(
        'CONFLICT(directory rename unclear split)',
        `CONFLICT (directory rename split): Unclear where to rename ${path} to; it was renamed to multiple other directories, with no destination getting a majority of the files.`,
      );
    case 'folder-move-blocked':
      return message(
        'CONFLICT (file in way of directory rename)',
        `CONFLICT (implicit dir rename): Existing file/dir at ${path} in the way of implicit directory rename(s) putting the following path(s) there: ${note.sources.join(', ')}.`,
        ...note.sources,
      );
    case 'folder-move-collision':
      return message(
        'CONFLICT(directory rename collision)',
        `CONFLICT (implicit dir rename): Cannot map more than one path to ${path}; implicit directory renames tried to put these paths there: ${note.sources.join(', ')}`,
        ...note.sources,
      );
    case 'folder-move-skipped':
      return message(
        'Directory rename skipped since directory was renamed on both sides',
        `WARNING: Avoiding applying ${path} -> ${note.to} rename to ${note.file}, because ${note.to} itself was renamed.`,
        note.file,
        note.to,
      );
  }
}

function submoduleMessage({ path, problem, merges }: NoteOf<'submodule'>): NoteMessage {
  const [name, reason] = submoduleProblems[problem];
  const failure = `Failed to merge submodule ${path}${reason}`;
  if (merges.length === 0) return { type: `CONFLICT (${name})`, paths: [path], text: failure };
  const listed = merges.map(({ shortId, subject }) => `    ${shortId} ${subject}\n`).join('');
  const offer =
    merges.length === 1
      ? 'a possible merge resolution exists: '
      : 'multiple possible merges exist:\n';
  const text = `${failure}, but ${offer}${listed}`;
  return { type: 'CONFLICT (submodule with possible resolution)', paths: [path], text };
}

function relocationMessage(note: NoteOf<'file-location' | 'relocated'>, labels: Labels) {
  const { path, from, source, side } = note;
  const arrival =
    source === undefined
      ? `${from} added in ${labels[side]}`
      : `${source} renamed to ${from} in ${labels[side]},`;
  const facts = `${arrival} inside a directory that was renamed in ${labels[otherSide(side)]}`;
  const [type, text] =
    note.kind === 'relocated'
      ? ['Path updated due to directory rename', `Path updated: ${facts}; moving it to ${path}.`]
      : [
          'CONFLICT (directory rename suggested)',
          `CONFLICT (file location): ${facts}, suggesting it should perhaps be moved to ${path}.`,
        ];
  return { type, paths: [path, from], text };
}
