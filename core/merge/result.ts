import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { ConflictStages } from '../format/index-file/index-entry';
import type { Side, Three } from './sides';

export interface MergeResult {
  /** What to check out. Conflicted text has markers in it. */
  tree: ObjectId;
  /** Can be false with no path in `conflicts`, as when a folder was split evenly in two. */
  isClean: boolean;
  /** The index stages of each conflicted path, in path order. */
  conflicts: Map<ByteString, ConflictStages>;
  /** What happened, in path order. A path can have several notes, and a note several paths. */
  notes: MergeNote[];
  labels: Three<ByteString>;
  /** Where the rename limit cut the search short, a limit that would not have. */
  neededRenameLimit?: number;
}

/** Why two versions of a file could not be made one. */
export type Clash =
  | 'text'
  | 'binary'
  | 'mode'
  | 'symlink'
  | 'submodule'
  | 'driver'
  /** A custom driver decides, and this merge was to run nothing. It may well merge cleanly. */
  | 'driver-not-run';

export type SubmoduleProblem =
  'not-checked-out' | 'no-base' | 'commits-missing' | 'rewound' | 'diverged';

/** A commit of the submodule that merges both sides already. */
export interface SubmoduleMerge {
  id: ObjectId;
  shortId: string;
  subject: ByteString;
}

/** `side` added `from`, or renamed `source` to it, in a folder that the other side moved. */
interface Relocation {
  side: Side;
  from: ByteString;
  source?: ByteString;
}

type Conflict =
  | { kind: 'content' | 'add/add'; clash: Clash }
  | { kind: 'binary'; labels: Three<ByteString> }
  | { kind: 'submodule'; problem: SubmoduleProblem; merges: SubmoduleMerge[] }
  /** `side` modified it. */
  | { kind: 'modify/delete'; side: Side }
  /** `side` renamed `from`. */
  | { kind: 'rename/delete'; side: Side; from: ByteString }
  /** `path` is the old name. */
  | { kind: 'rename/rename'; to: Record<Side, ByteString> }
  /** The renamed file has conflicts of its own, and lands on another file. */
  | { kind: 'rename/collision'; from: ByteString }
  /** `side`'s file had to leave `from` to a folder. */
  | { kind: 'file/folder'; side: Side; from: ByteString }
  /** A file, symlink or submodule on one side, and another of these on the other. */
  | { kind: 'distinct-types'; to: Record<Side, ByteString> }
  | ({ kind: 'file-location' } & Relocation)
  /** The files of the folder `path` went to several places, none of which got the most. */
  | { kind: 'folder-split' }
  /** `sources` stay behind, as `path` is taken or more than one of them would go there. */
  | { kind: 'folder-move-blocked' | 'folder-move-collision'; sources: ByteString[] };

type Information =
  | { kind: 'auto-merged' }
  | { kind: 'submodule-fast-forward'; id: ObjectId }
  | ({ kind: 'relocated' } & Relocation)
  /** `file` does not follow the folder `path` to `to`, as its own side moved `to` away. */
  | { kind: 'folder-move-skipped'; file: ByteString; to: ByteString };

type ConflictNote = Conflict & { path: ByteString };
export type MergeNote = (Conflict | Information) & { path: ByteString };

const informationKinds: readonly string[] = [
  'auto-merged',
  'submodule-fast-forward',
  'relocated',
  'folder-move-skipped',
] satisfies Information['kind'][];

export function isConflictNote(note: MergeNote): note is ConflictNote {
  return !informationKinds.includes(note.kind);
}
