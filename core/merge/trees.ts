import { compareBytes } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { settingsOf, type MergeOptions } from './options';
import type { MergeNote, MergeResult } from './result';
import { MergeSession } from './session';
import { bySide, type Three } from './sides';
import { alignTrees } from './subtree';
import { Assembly } from './tree/assembly';
import { followMovedFolders } from './tree/folder-moves';
import { searchRenames } from './tree/rename-search';
import { applyRenames } from './tree/renames';
import { SlotTree } from './tree/slots';

/** These leave no stages behind. */
const folderConflicts: MergeNote['kind'][] = [
  'folder-split',
  'folder-move-blocked',
  'folder-move-collision',
];

/** Merges three trees as Git's default strategy does. Touches neither the index nor any file. */
export function mergeTrees(
  repository: Repository,
  trees: Three<ObjectId>,
  options: MergeOptions = {},
): MergeResult {
  return runMerge(new MergeSession(repository, settingsOf(repository, options)), trees);
}

export function runMerge(session: MergeSession, trees: Three<ObjectId>): MergeResult {
  const { settings, notes } = session;
  const { objects, labels } = settings;
  const aligned =
    settings.subtree === undefined ? trees : alignTrees(objects, trees, settings.subtree);
  const slots = new SlotTree(objects, aligned, settings.throwIfCancelled);
  const renames = bySide((side) => searchRenames(slots, settings, side));
  if (settings.folderRenames && !session.isVirtual) followMovedFolders(session, slots, renames);
  applyRenames(session, slots, renames);
  const assembly = new Assembly(session, slots);
  const tree = assembly.build(slots.root) ?? objects.write('tree', Buffer.alloc(0));
  const conflicts = new Map([...assembly.conflicts].sort(([a], [b]) => compareBytes(a, b)));
  return {
    tree,
    isClean: conflicts.size === 0 && !notes.some(({ kind }) => folderConflicts.includes(kind)),
    conflicts,
    notes: notes.sort((a, b) => compareBytes(a.path, b.path)),
    labels,
    neededRenameLimit:
      Math.max(renames.ours.neededLimit ?? 0, renames.theirs.neededLimit ?? 0) || undefined,
  };
}
