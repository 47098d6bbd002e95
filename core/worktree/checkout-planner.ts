import type { Stats } from 'node:fs';
import { asciiLowerCase, type ByteString } from '../format/bytes';
import { PlaitError } from '../format/errors';
import type { ObjectId } from '../format/hash';
import type { IndexEntry, StoredFile } from '../format/index-file/index-entry';
import type { Index, IndexEdits } from '../format/index-file/index-state';
import { assertSafePath, describePaths, leadingFolders, parentOf } from '../format/path';
import { Mode } from '../format/tree';
import { filesUnder, stampOf } from './files';
import type { Inspector } from './inspector';

/** What one path is to become. */
export interface Target {
  path: ByteString;
  /** Its index entries afterwards. */
  entries: readonly IndexEntry[];
  /** Its working file afterwards: null for none, or `untouched` to change only the index. */
  file: StoredFile | null | 'untouched';
}

export interface Obstacle {
  path: ByteString;
  reason: 'conflicted' | 'staged' | 'modified' | 'untracked' | 'repository';
}

/** A decision and nothing more: making one changes nothing. */
export interface CheckoutPlan {
  /** The index afterwards, but for the stat data of the files to be written. */
  index: Index;
  removals: ByteString[];
  /** `replaces` is the blob that the file there now was found to match. */
  writes: (StoredFile & { path: ByteString; replaces?: ObjectId })[];
  /** With any of these the plan cannot be carried out. */
  obstacles: Obstacle[];
  /** The files on which the decision rests. */
  seen: Map<ByteString, number>;
}

const obstacleSentences: Record<Obstacle['reason'], (paths: string) => string> = {
  conflicted: (paths) => `There are unresolved conflicts in ${paths}. Resolve them first.`,
  staged: (paths) => `Staged changes to ${paths} would be lost. Commit or stash them first.`,
  modified: (paths) => `Your changes to ${paths} would be lost. Commit or stash them first.`,
  untracked: (paths) => `Untracked files are in the way: ${paths}. Move or remove them first.`,
  repository: (paths) => `Another repository is in the way at ${paths}. Move it first.`,
};

/** Throws `would-overwrite` with `paths` and `obstacles` as its data, or `unmerged-paths`. */
export function assertNoObstacles(obstacles: readonly Obstacle[]): void {
  if (obstacles.length === 0) return;
  const sentences = Object.entries(obstacleSentences).flatMap(([reason, sentence]) => {
    const paths = obstacles.filter((it) => it.reason === reason).map(({ path }) => path);
    return paths.length > 0 ? sentence(describePaths(paths)) : [];
  });
  const isConflict = obstacles.some(({ reason }) => reason === 'conflicted');
  throw new PlaitError(isConflict ? 'unmerged-paths' : 'would-overwrite', sentences.join(' '), {
    paths: obstacles.map(({ path }) => path),
    obstacles,
  });
}

/** Judges targets against the working tree: cases 6 to 12 in `checkout-rules.ts`. */
export class CheckoutPlanner {
  private readonly edits: IndexEdits = new Map();
  private readonly removals = new Set<ByteString>();
  private readonly writes: CheckoutPlan['writes'] = [];
  private readonly obstacles = new Map<ByteString, Obstacle['reason']>();
  private readonly seen: CheckoutPlan['seen'] = new Map();
  private foldedRemovals?: Set<ByteString>;

  constructor(
    private readonly inspector: Inspector,
    private readonly isForced: boolean,
    private readonly sparesUntracked = false,
  ) {}

  refuse(path: ByteString, reason: Obstacle['reason']): void {
    if (!this.obstacles.has(path)) this.obstacles.set(path, reason);
  }

  plan(targets: readonly Target[]): CheckoutPlan {
    for (const { path, entries } of targets) this.edits.set(path, entries);
    // Removals come first, as what they clear away is in nobody's way.
    for (const target of targets) if (target.file === null) this.planRemoval(target.path);
    const checkedFolders = new Set<ByteString>();
    for (const { path, entries, file } of targets) {
      this.inspector.worktree.options.throwIfCancelled?.();
      if (entries[0]?.stage === 0) this.clearIndexFor(path, checkedFolders);
      if (file !== null && file !== 'untouched') this.planWrite(path, file);
    }
    return {
      index: this.inspector.index.edit(this.edits),
      removals: [...this.removals],
      writes: this.writes,
      obstacles: [...this.obstacles].sort().map(([path, reason]) => ({ path, reason })),
      seen: this.seen,
    };
  }

  private planRemoval(path: ByteString): void {
    const stats = this.look(path);
    const entry = this.inspector.index.entriesAt(path).at(0);
    if (!stats) return entry && this.planRemovalOfMissing(path);
    assertSafePath(path);
    if (stats.isDirectory()) {
      if (entry?.mode === Mode.submodule) this.removals.add(path);
      else if (entry && !this.isForced) this.refuse(path, 'modified');
    } else if (entry) {
      this.checkTracked(entry, stats);
      this.removals.add(path);
    } else {
      this.clearUntracked(path);
    }
  }

  private planRemovalOfMissing(path: ByteString): void {
    const { disk } = this.inspector;
    const blocker = disk.blockerOf(path);
    // Its folder goes too, if that is left empty.
    if (disk.isReachable(path)) this.removals.add(path);
    else if (!this.isForced && blocker !== null && disk.stat(blocker)?.isFile())
      this.refuse(path, 'modified');
  }

  private planWrite(path: ByteString, file: StoredFile): void {
    assertSafePath(path, file.mode);
    const stats = this.look(path);
    const entry = this.inspector.index.entriesAt(path).at(0);
    if (!stats) {
      const blocker = this.inspector.disk.blockerOf(path);
      if (blocker !== null) this.clearUntracked(blocker);
    } else if (stats.isDirectory()) {
      if (entry && entry.mode !== Mode.submodule && !this.isForced) this.refuse(path, 'modified');
      if (file.mode === Mode.submodule) return;
      this.clearFolder(path);
    } else if (entry) {
      this.checkTracked(entry, stats);
      if (file.mode === Mode.submodule) this.removals.add(path);
    } else {
      this.clearUntracked(path);
    }
    const replaces = !this.isForced && stats?.isFile() ? entry?.id : undefined;
    this.writes.push({ path, mode: file.mode, id: file.id, replaces });
  }

  private checkTracked(entry: IndexEntry, stats: Stats): void {
    if (!this.isForced && !this.inspector.matches(entry, stats))
      this.refuse(entry.path, 'modified');
  }

  /** Case 10: the index cannot hold a path both as a file and as a folder. */
  private clearIndexFor(path: ByteString, checkedFolders: Set<ByteString>): void {
    const { index } = this.inspector;
    if (index.has(path)) return;
    const folder = parentOf(path);
    const above = checkedFolders.has(folder) ? [] : leadingFolders(path);
    checkedFolders.add(folder);
    const under = index.hasFolder(path) ? index.entriesUnder(path).map((it) => it.path) : [];
    for (const other of above.filter((it) => index.has(it)).concat(under)) {
      if (this.edits.has(other)) continue;
      if (this.isForced) this.edits.set(other, []);
      else this.refuse(other, 'staged');
    }
  }

  private clearFolder(folder: ByteString): void {
    const files = filesUnder(this.inspector.disk, folder);
    const inRepository = files.find((path) => /\/\.git(\/|$)/i.test(path));
    if (inRepository) this.refuse(inRepository.replace(/\/\.git(\/[^]*)?$/i, ''), 'repository');
    else for (const path of files) this.clearUntracked(path);
  }

  private clearUntracked(path: ByteString): void {
    const { index, ignoreRules } = this.inspector;
    const isExpendable = () => !index.has(path) && ignoreRules.isIgnored(path, false);
    if (this.removals.has(path)) return;
    const givesWay = this.isForced && (!this.sparesUntracked || index.has(path));
    if (givesWay || this.isRemovedInOtherCase(path) || isExpendable()) {
      this.look(path);
      this.removals.add(path);
    } else {
      this.refuse(path, index.has(path) ? 'staged' : 'untracked');
    }
  }

  /** Where case is ignored, a file whose name only changes case seems to be in its own way. */
  private isRemovedInOtherCase(path: ByteString): boolean {
    if (!this.inspector.ignoreCase) return false;
    const identity = (at: ByteString) => `${asciiLowerCase(at)}\0${this.look(at)?.ino}`;
    this.foldedRemovals ??= new Set([...this.removals].map(identity));
    return this.foldedRemovals.has(identity(path));
  }

  private look(path: ByteString): Stats | undefined {
    const stats = this.inspector.disk.stat(path);
    this.seen.set(path, stampOf(stats));
    return stats;
  }
}
