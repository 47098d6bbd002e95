import { exists } from '../../diff/change';
import { diffTrees } from '../../diff/tree-diff';
import { compareBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isSameVersion, type StoredFile } from '../../format/index-file/index-entry';
import { baseName, leadingFolders, parentOf, unsafePath } from '../../format/path';
import { maxTreeDepth, Mode } from '../../format/tree';
import { countTreeEntries } from '../../store/index-tree';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { allThree, listThree, mapThree, otherSide, sides, type Side, type Three } from '../sides';

export type Versions = Three<StoredFile | null>;

/** A few trees that name each other over and over would otherwise fill the memory. */
const maxSlots = 500_000;
/** Counting the whole trees refuses a bomb at once, and by now costs little beside the merge. */
const slotsBeforeCounting = 20_000;

/** One path, and what each of the three trees has there. */
export class Slot {
  /** Everything but folders. Renames move versions from slot to slot. */
  readonly files: Versions;
  readonly folders: Three<ObjectId | null>;
  /** The path at which each of `files` was found. */
  readonly origins: Three<ByteString>;
  /** The side whose file stands, because two of the trees had the same one. */
  winner: Side | undefined;
  /** The sides disagree on where the file belongs, so it is a conflict whatever its content. */
  isMisplaced = false;
  /** The names that some side changed; null until the folder is opened. */
  children: Map<ByteString, Slot> | null = null;

  constructor(
    readonly path: ByteString,
    readonly entries: Versions,
    readonly depth: number,
  ) {
    this.files = mapThree(entries, (entry) => (entry?.mode === Mode.tree ? null : entry));
    this.folders = mapThree(entries, (entry) => (entry?.mode === Mode.tree ? entry.id : null));
    this.origins = allThree(path);
    const { base, ours, theirs } = this.files;
    if (ours && isSameVersion(ours, theirs)) this.winner = 'ours';
    else if (base) this.winner = this.onlyChanger;
  }

  get hasFolder(): boolean {
    return listThree(this.folders).some((folder) => folder !== null);
  }

  /** The side whose counterpart left this path as it was. */
  get onlyChanger(): Side | undefined {
    return sides.find((side) => isSameVersion(this.entries.base, this.entries[otherSide(side)]));
  }

  /** Takes the file out of this path for good. */
  vacate(): void {
    Object.assign(this.files, allThree(null));
    this.winner = undefined;
  }

  pathOf(name: ByteString): ByteString {
    return this.path === '' ? name : `${this.path}/${name}`;
  }
}

/** The paths at which three trees differ. A folder that one side alone changed stays closed. */
export class SlotTree {
  readonly root: Slot;
  /** In the order found. */
  readonly slots: Slot[] = [];
  /** Closed folders that may hold the other end of a rename. */
  private readonly closed: Record<Side, Slot[]> = { ours: [], theirs: [] };
  private readonly followed = new Set<ByteString>();
  private hasCounted = false;

  constructor(
    private readonly objects: ObjectDatabase,
    trees: Three<ObjectId>,
    private readonly throwIfCancelled?: () => void,
  ) {
    this.root = new Slot(
      '',
      mapThree(trees, (id) => ({ mode: Mode.tree, id })),
      0,
    );
    this.explore(this.root, false);
  }

  /** Opens all the folders that only this side changed. */
  revealChangesOf(side: Side): void {
    for (const slot of this.closed[side].splice(0)) this.explore(slot, true);
  }

  /** Whether a path is under a folder that one side removed and the other added a file to. */
  isInFollowedFolder(path: ByteString): boolean {
    return this.followed.size > 0 && leadingFolders(path).some((it) => this.followed.has(it));
  }

  /** The slot of any path, changed or not. Opens the folders on the way. */
  slotAt(path: ByteString): Slot {
    if (path === '') return this.root;
    const folder = this.slotAt(parentOf(path));
    const children = folder.children ?? this.open(folder);
    const name = baseName(path);
    const slot = children.get(name) ?? this.unchangedChild(folder, name);
    children.set(name, slot);
    return slot;
  }

  /** Whether any tree, or any rename so far, uses a name in an open folder. */
  isTaken(folder: Slot, name: ByteString): boolean {
    return folder.children?.has(name) || this.unchangedChild(folder, name).entries.base !== null;
  }

  private unchangedChild(folder: Slot, name: ByteString): Slot {
    const { base } = folder.folders;
    const entry = base === null ? null : this.objects.entryAt(base, name);
    const file = entry && { mode: entry.mode, id: entry.id };
    return new Slot(folder.pathOf(name), allThree(file), folder.depth + 1);
  }

  private explore(folder: Slot, opensAll: boolean): void {
    const children = this.open(folder);
    if (sides.some((side) => mustFollowFolder(folder, side))) this.followed.add(folder.path);
    const opensChildren = opensAll || this.followed.has(folder.path);
    for (const child of children.values()) {
      this.slots.push(child);
      if (!child.hasFolder) continue;
      const side = opensChildren ? undefined : child.onlyChanger;
      if (side) this.closed[side].push(child);
      else this.explore(child, opensChildren);
    }
  }

  private open(folder: Slot): Map<ByteString, Slot> {
    const { folders } = folder;
    if (folder.depth > maxTreeDepth || this.slots.length > maxSlots) throw tooLarge();
    if (!this.hasCounted && this.slots.length > slotsBeforeCounting) {
      this.hasCounted = true;
      const { base, ours, theirs } = this.root.folders;
      for (const id of [base, ours, theirs]) if (id) countTreeEntries(this.objects, id);
    }
    const options = { recursive: false, throwIfCancelled: this.throwIfCancelled };
    const found = new Map<ByteString, Partial<Versions>>();
    for (const side of sides) {
      for (const { before, after } of diffTrees(
        this.objects,
        folders.base,
        folders[side],
        options,
      )) {
        if (after.path.includes('/')) throw unsafePath(folder.pathOf(after.path));
        const versions = found.get(after.path) ?? {};
        found.set(after.path, versions);
        if (exists(before)) versions.base = { mode: before.mode, id: before.id };
        versions[side] ??= exists(after) ? { mode: after.mode, id: after.id } : null;
      }
    }
    const children = [...found].map(([name, { base = null, ours = base, theirs = base }]) => {
      const slot = new Slot(folder.pathOf(name), { base, ours, theirs }, folder.depth + 1);
      return { name, slot, key: slot.hasFolder ? `${name}/` : name };
    });
    children.sort((a, b) => compareBytes(a.key, b.key));
    return (folder.children = new Map(children.map(({ name, slot }) => [name, slot])));
  }
}

/** Whether `side` removed a folder that the other put a new file in, so it matters where it went. */
export function mustFollowFolder({ folders, children }: Slot, side: Side): boolean {
  if (folders.base === null || folders[side] !== null || !children) return false;
  return [...children.values()].some(({ files }) => !files.base && files[otherSide(side)]);
}

function tooLarge(): PlaitError {
  return new PlaitError(
    'limit-exceeded',
    `This merge is too large: the limits are ${maxSlots} changed paths and ${maxTreeDepth} levels of folders. Merge an earlier commit of the branch first.`,
  );
}
