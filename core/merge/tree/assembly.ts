import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { ConflictStages, StoredFile } from '../../format/index-file/index-entry';
import { isRegularFile, Mode } from '../../format/tree';
import type { MergeSession } from '../session';
import { allThree, bySide, listThree, otherSide, sides, type Side } from '../sides';
import { isSameType } from '../versions';
import { editFolder, type FolderEdits } from './edit';
import { settleFile, type Outcome } from './outcomes';
import type { Slot, SlotTree } from './slots';

/** A folder that is being put together. */
interface Draft {
  folder: Slot;
  edits: FolderEdits;
}

/** Settles every slot, innermost first, and writes the trees. */
export class Assembly {
  readonly conflicts = new Map<ByteString, ConflictStages>();

  constructor(
    private readonly session: MergeSession,
    private readonly tree: SlotTree,
  ) {}

  /** Null when nothing is left in it. */
  build(folder: Slot): ObjectId | null {
    const draft: Draft = { folder, edits: new Map() };
    for (const [name, slot] of folder.children ?? []) this.add(draft, name, slot);
    return editFolder(this.session.settings.objects, folder.folders.base, draft.edits);
  }

  private add(draft: Draft, name: ByteString, slot: Slot): void {
    const id = slot.children ? this.build(slot) : slot.folders[slot.onlyChanger ?? 'ours'];
    draft.edits.set(name, id === null ? null : { mode: Mode.tree, id });
    if (id === null) return this.addFile(draft, name, slot);
    const holders = sides.filter((side) => slot.files[side] !== null);
    if (holders.length === 0 || (slot.winner && !slot.files[slot.winner])) return;
    // After a rename both sides can have a file here. It is named for the one without the folder.
    const side = holders.find((it) => slot.folders[it] === null) ?? holders[0];
    const aside = this.nameAside(draft, name, side);
    const path = draft.folder.pathOf(aside);
    this.session.note({ kind: 'file/folder', path, side, from: slot.path });
    this.addFile(draft, aside, slot, side);
  }

  private addFile(draft: Draft, name: ByteString, slot: Slot, displaced?: Side): void {
    const { base, ours, theirs } = slot.files;
    if (!ours || !theirs || slot.winner || isSameType(ours, theirs)) {
      const path = draft.folder.pathOf(name);
      this.place(draft, name, settleFile(this.session, slot, path, displaced));
    } else if (this.session.isVirtual) {
      this.place(draft, name, { file: base, stages: slot.files });
    } else {
      this.addApart(draft, name, base, { ours, theirs });
    }
  }

  /** Things of different types cannot share a path. A regular file gives way; otherwise both do. */
  private addApart(
    draft: Draft,
    name: ByteString,
    base: StoredFile | null,
    files: Record<Side, StoredFile>,
  ): void {
    const names = bySide((side) =>
      isRegularFile(files[otherSide(side)].mode) ? name : this.nameAside(draft, name, side),
    );
    const to = bySide((side) => draft.folder.pathOf(names[side]));
    this.session.note({ kind: 'distinct-types', path: draft.folder.pathOf(name), to });
    for (const side of sides) {
      const file = files[side];
      const stages = {
        ...allThree(null),
        base: isSameType(base, file) ? base : null,
        [side]: file,
      };
      this.place(draft, names[side], { file, stages });
    }
  }

  private place(draft: Draft, name: ByteString, { file, stages }: Outcome): void {
    draft.edits.set(name, file);
    if (stages) this.conflicts.set(draft.folder.pathOf(name), listThree(stages));
  }

  /** Reserves a free name such as `file~topic`. */
  private nameAside({ folder, edits }: Draft, name: ByteString, side: Side): ByteString {
    const stem = `${name}~${this.session.settings.labels[side].replaceAll('/', '_')}`;
    let free = stem;
    for (let suffix = 0; edits.has(free) || this.tree.isTaken(folder, free); suffix++) {
      free = `${stem}_${suffix}`;
    }
    edits.set(free, null);
    return free;
  }
}
