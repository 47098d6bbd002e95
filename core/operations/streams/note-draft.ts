import type { ByteString } from '../../format/bytes';
import { isObjectId, type HashAlgorithm, type ObjectId } from '../../format/hash';
import { Mode } from '../../format/tree';
import type { TreeDraft } from './tree-draft';

/** One level of folders for each factor of 256 notes. */
function levelsFor(count: number): number {
  return count < 256 ? 0 : 1 + levelsFor(Math.floor(count / 256));
}

function pathFor(commit: ObjectId, levels: number): ByteString {
  return commit.slice(0, 2 * levels).replace(/../g, '$&/') + commit.slice(2 * levels);
}

/** The notes in a tree that is being edited. */
export class NoteDraft {
  private readonly paths = new Map<ObjectId, ByteString>();
  private levels: number;

  constructor(
    private readonly tree: TreeDraft,
    hash: HashAlgorithm,
  ) {
    for (const path of tree.paths((name) => /^[0-9a-f]{2}$/.test(name))) {
      const commit = path.replaceAll('/', '');
      if (isObjectId(commit, hash)) this.paths.set(commit, path);
    }
    this.levels = levelsFor(this.paths.size);
  }

  set(commit: ObjectId, blob: ObjectId | null): void {
    const before = this.paths.get(commit);
    if (before) this.tree.remove(before);
    this.paths.delete(commit);
    if (!blob) return;
    this.paths.set(commit, pathFor(commit, this.levels));
    this.tree.set(pathFor(commit, this.levels), { mode: Mode.file, id: blob });
  }

  /** Spreads the notes over as many folders as their number now calls for. */
  rebalance(): void {
    if (this.levels === levelsFor(this.paths.size)) return;
    this.levels = levelsFor(this.paths.size);
    for (const [commit, path] of [...this.paths]) this.set(commit, this.tree.get(path)?.id ?? null);
  }
}
