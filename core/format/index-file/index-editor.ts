import type { ByteString } from '../bytes';
import { leadingFolders } from '../path';
import { compareIndexEntries, type IndexEntry } from './index-entry';
import type { Index, IndexEdits } from './index-state';

/** For edits that arrive one by one and must see each other, without a new index for each. */
export class IndexEditor {
  private edits: IndexEdits = new Map();
  private readonly newFolders = new Set<ByteString>();

  constructor(private base: Index) {}

  /** With every edit so far. */
  get index(): Index {
    this.base = this.base.edit(this.edits);
    this.edits = new Map();
    this.newFolders.clear();
    return this.base;
  }

  entriesAt(path: ByteString): readonly IndexEntry[] {
    return this.edits.get(path) ?? this.base.entriesAt(path);
  }

  /** The paths that rule out a merged file here. */
  collisionsWith(path: ByteString): ByteString[] {
    const isSuspect =
      this.newFolders.has(path) ||
      this.base.hasFolder(path) ||
      leadingFolders(path).some((folder) => this.entriesAt(folder).length > 0);
    const collisions = isSuspect ? this.index.collisionsWith(path) : [];
    return collisions.filter(({ stage }) => stage === 0).map((entry) => entry.path);
  }

  /** Stage 0 replaces a conflict, and a stage of a conflict replaces stage 0. */
  put(entry: IndexEntry): void {
    const { path, stage } = entry;
    const others = this.entriesAt(path).filter((it) => stage && it.stage && it.stage !== stage);
    this.edits.set(path, [...others, entry].sort(compareIndexEntries));
    for (const folder of leadingFolders(path)) this.newFolders.add(folder);
  }

  remove(path: ByteString): void {
    this.edits.set(path, []);
  }
}
