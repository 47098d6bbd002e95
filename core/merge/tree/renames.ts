import { compareBytes, type ByteString } from '../../format/bytes';
import { isSameVersion, type StoredFile } from '../../format/index-file/index-entry';
import { isRegularFile } from '../../format/tree';
import type { MergeSession } from '../session';
import { bySide, otherSide, sides, type Side } from '../sides';
import { isSameType, mergeVersions } from '../versions';
import type { SideRenames } from './rename-search';
import type { Slot, SlotTree } from './slots';

/** Brings the three versions of each renamed file together in the slot of its new path. */
export function applyRenames(
  session: MergeSession,
  tree: SlotTree,
  renames: Record<Side, SideRenames>,
): void {
  const destinations = new Map<ByteString, Partial<Record<Side, Slot>>>();
  for (const side of sides) {
    for (const [path, source] of renames[side].arrivals) {
      if (source === undefined) continue;
      destinations.set(source, { ...destinations.get(source), [side]: tree.slotAt(path) });
    }
  }
  for (const [path, { ours, theirs }] of [...destinations].sort(([a], [b]) => compareBytes(a, b))) {
    const old = tree.slotAt(path);
    if (ours && ours === theirs) renamedAlike(old, ours);
    else if (ours && theirs) renamedApart(session, old, { ours, theirs });
    else if (ours) renamedByOne(session, old, ours, 'ours');
    else if (theirs) renamedByOne(session, old, theirs, 'theirs');
  }
}

function renamedAlike(old: Slot, target: Slot): void {
  target.files.base = old.files.base;
  old.vacate();
}

/** Both new paths get the merged content, and the old path keeps the base's stage. */
function renamedApart(session: MergeSession, old: Slot, targets: Record<Side, Slot>): void {
  const { file, clash } = mergeAcross(session, old, targets);
  const isUnmerged = clash !== undefined && isSameVersion(file, targets.ours.files.ours);
  for (const side of sides) {
    if (!isUnmerged) targets[side].files[side] = file;
    targets[side].isMisplaced = true;
  }
  old.isMisplaced = true;
  session.note({ kind: 'rename/rename', path: old.path, to: bySide((side) => targets[side].path) });
}

function renamedByOne(session: MergeSession, old: Slot, target: Slot, side: Side): void {
  const other = otherSide(side);
  const kept = old.files[other];
  if (target === old) return;
  const isFile = (file: StoredFile | null) => file !== null && isRegularFile(file.mode);
  if (kept && isFile(kept) !== isFile(target.files[side])) {
    // What the other side put at the old path is a new thing, and stays there.
    carry(old, target, 'base');
    old.files.base = null;
    return;
  }
  const collides = target.files[other] !== null;
  if (!kept) {
    if (!collides) carry(old, target, 'base');
    target.isMisplaced = true;
    session.note({ kind: 'rename/delete', path: target.path, side, from: old.path });
  } else if (collides) {
    const holders = bySide((holder) => (holder === side ? target : old));
    const { file, clash } = mergeAcross(session, old, holders);
    // Even if both sides had the same file here, it lacks the edits made at the old path.
    if (!isSameVersion(file, target.files[side])) target.winner = undefined;
    target.files[side] = file;
    if (clash) session.note({ kind: 'rename/collision', path: target.path, from: old.path });
  } else {
    carry(old, target, 'base');
    carry(old, target, other);
  }
  old.vacate();
}

function carry(from: Slot, to: Slot, key: 'base' | Side): void {
  to.files[key] = from.files[key];
  to.origins[key] = from.path;
}

/** Merges a file whose versions lie in different slots, ahead of the merge at its new path. */
function mergeAcross(session: MergeSession, old: Slot, holders: Record<Side, Slot>) {
  const { ours, theirs } = bySide((side) => holders[side].files[side]);
  if (!ours || !theirs || !isSameType(ours, theirs)) return { file: ours, clash: 'mode' };
  return mergeVersions(session, {
    path: old.path,
    files: { base: old.files.base, ours, theirs },
    origins: { base: old.path, ...bySide((side) => holders[side].path) },
    isNested: true,
  });
}
