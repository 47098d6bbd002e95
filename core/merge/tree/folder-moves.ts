import type { ByteString } from '../../format/bytes';
import { groupBy } from '../../format/grouping';
import { leadingFolders } from '../../format/path';
import type { MergeSession } from '../session';
import { bySide, otherSide, sides, type Side } from '../sides';
import type { SideRenames } from './rename-search';
import type { SlotTree } from './slots';

/** From each folder that a side moved, to where. */
type Moves = Map<ByteString, ByteString>;

/** A new file in a folder that the other side moved. */
interface Straggler {
  path: ByteString;
  folder: ByteString;
  newFolder: ByteString;
  destination: ByteString;
}

/** Lets each side's new files follow the folders that the other moved, and updates `arrivals`. */
export function followMovedFolders(
  session: MergeSession,
  tree: SlotTree,
  renames: Record<Side, SideRenames>,
): void {
  const moves = bySide((side) => decideMoves(session, tree, renames[side]));
  for (const folder of moves.ours.keys())
    if (moves.theirs.delete(folder)) moves.ours.delete(folder);
  const stragglers = bySide((side) => findStragglers(renames[side], moves[otherSide(side)]));
  const claims = bySide((side) => groupBy(stragglers[side], (it) => it.destination));
  // The versions of a renamed file wait at its old path, so no other file may come there.
  const oldPaths = new Set(sides.flatMap((side) => [...renames[side].arrivals.values()]));
  const isVacating = ({ path, destination }: Straggler, side: Side) =>
    oldPaths.has(destination) && renames[side].arrivals.get(path) !== destination;
  for (const side of sides) {
    const refused = new Set<ByteString>();
    for (const straggler of stragglers[side]) {
      const { path, folder, newFolder, destination } = straggler;
      if (claims[otherSide(side)].has(path) || refused.has(destination)) continue;
      if (moves[side].has(newFolder)) {
        session.note({ kind: 'folder-move-skipped', path: folder, file: path, to: newFolder });
        continue;
      }
      const sources = (claims[side].get(destination) ?? []).map((it) => it.path).sort();
      const isBlocked = isOccupied(tree, destination, side) || isVacating(straggler, side);
      if (isBlocked || sources.length > 1) {
        const kind = isBlocked ? 'folder-move-blocked' : 'folder-move-collision';
        session.note({ kind, path: destination, sources });
        refused.add(destination);
      } else {
        relocate(session, tree, side, straggler, renames[side]);
      }
    }
  }
}

function decideMoves(session: MergeSession, tree: SlotTree, { votes }: SideRenames): Moves {
  const moves: Moves = new Map();
  for (const folder of votes.folders.filter((it) => tree.isInFollowedFolder(`${it}/`))) {
    const leaders = votes.leaders(folder);
    if (leaders.length === 1) moves.set(folder, leaders[0]);
    else session.note({ kind: 'folder-split', path: folder });
  }
  return moves;
}

/** The innermost moved folder decides. */
function findStragglers({ arrivals }: SideRenames, moves: Moves): Straggler[] {
  if (moves.size === 0) return [];
  return [...arrivals.keys()].flatMap((path) => {
    const folder = leadingFolders(path)
      .reverse()
      .find((candidate) => moves.has(candidate));
    if (folder === undefined) return [];
    const newFolder = moves.get(folder)!;
    const rest = path.slice(folder.length + 1);
    return [{ path, folder, newFolder, destination: newFolder ? `${newFolder}/${rest}` : rest }];
  });
}

/** By something of the side's own, or by a folder that was settled without a look inside. */
function isOccupied(tree: SlotTree, path: ByteString, side: Side): boolean {
  const { files, folders, hasFolder, children } = tree.slotAt(path);
  return files[side] !== null || folders[side] !== null || (hasFolder && !children);
}

function relocate(
  session: MergeSession,
  tree: SlotTree,
  side: Side,
  { path, destination }: Straggler,
  { arrivals }: SideRenames,
): void {
  const from = tree.slotAt(path);
  const to = tree.slotAt(destination);
  to.files[side] = from.files[side];
  to.origins[side] = path;
  from.vacate();
  const source = arrivals.get(path);
  arrivals.delete(path);
  arrivals.set(destination, source);
  const needsConsent = session.settings.folderRenames === 'conflict';
  to.isMisplaced ||= needsConsent;
  const kind = needsConsent ? 'file-location' : 'relocated';
  session.note({ kind, path: destination, side, from: path, source });
}
