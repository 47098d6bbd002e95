import type { ByteString } from '../../format/bytes';
import type { StoredFile } from '../../format/index-file/index-entry';
import { isRegularFile } from '../../format/tree';
import type { MergeSession } from '../session';
import { allThree, type Side } from '../sides';
import { mergeVersions } from '../versions';
import type { Slot, Versions } from './slots';

/** What goes into the tree and, in a conflict, into the index. */
export interface Outcome {
  file: StoredFile | null;
  stages?: Versions;
}

/** Decides a slot's file, which ends up at `path`. `displaced` is the side that a folder pushed there. */
export function settleFile(
  session: MergeSession,
  slot: Slot,
  path: ByteString,
  displaced?: Side,
): Outcome {
  const { files, winner, origins } = slot;
  const { base, ours, theirs } = files;
  const stages = slot.isMisplaced || displaced ? files : undefined;
  if (winner) return files[winner] ? { file: files[winner], stages } : { file: null };
  if (!ours || !theirs) {
    const file = ours ?? theirs;
    return base && file ? settleHalfDeleted(session, slot, path, base, file) : { file, stages };
  }
  const { file, clash } = mergeVersions(session, { path, files: { base, ours, theirs }, origins });
  if (clash) {
    session.note({ kind: base ? 'content' : 'add/add', path, clash });
    return { file, stages: files };
  }
  return { file, stages: displaced ? { ...allThree(null), [displaced]: file } : stages };
}

function settleHalfDeleted(
  session: MergeSession,
  { files, isMisplaced }: Slot,
  path: ByteString,
  base: StoredFile,
  kept: StoredFile,
): Outcome {
  if (!isMisplaced && isOnlyRenormalized(session, path, base, kept)) return { file: null };
  // A file that was merely renamed has its note already.
  if (!isMisplaced || base.id !== kept.id) {
    session.note({ kind: 'modify/delete', path, side: files.ours ? 'ours' : 'theirs' });
  }
  return { file: session.isVirtual ? base : kept, stages: files };
}

function isOnlyRenormalized(
  { settings: { normalize, objects } }: MergeSession,
  path: ByteString,
  base: StoredFile,
  kept: StoredFile,
): boolean {
  if (!normalize || base.mode !== kept.mode || !isRegularFile(base.mode)) return false;
  const [before, after] = [base, kept].map(({ id }) => normalize(path, objects.readBlob(id)));
  return before.equals(after);
}
