import { absentVersion, changeBetween } from '../../diff/change';
import { blobReader } from '../../diff/content';
import { detectRenames } from '../../diff/renames';
import { diffTrees } from '../../diff/tree-diff';
import { compareBytes, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { ConflictStages, StoredFile } from '../../format/index-file/index-entry';
import type { Index } from '../../format/index-file/index-state';
import { describePaths } from '../../format/path';
import { isRegularFile, Mode } from '../../format/tree';
import type { ConflictKind } from '../../merge/conflict-kinds';
import { bySide, otherSide, sides, type Side, type Three } from '../../merge/sides';
import { flattenTree } from '../../store/index-tree';
import type { Repository } from '../../store/repository';
import { conflictBase, conflictSides, type ConflictSides } from '../conflict-sides';

export type PlacedFile = StoredFile & { path: ByteString };

/** One decision. Each version has the path at which the index holds it. */
export interface Conflict extends Three<PlacedFile | null> {
  path: ByteString;
  kind: ConflictKind;
  /** Every path of the index that it spans. */
  stages: Map<ByteString, ConflictStages>;
  isResolved: boolean;
  /** The file's earlier name. */
  from?: ByteString;
}

/** The paths of a renamed file are known to belong together, so little likeness is proof enough. */
const renameLikeness = 0.05;

/** The conflicts of an index, open and resolved, told apart by their stages. */
export class ConflictSurvey {
  readonly sides: ConflictSides;
  readonly conflicts: Conflict[] = [];
  private readonly open: Map<ByteString, ConflictStages>;
  private readonly unclaimed: Map<ByteString, ConflictStages>;
  private readonly deletions = new Map<string, Map<ObjectId, ByteString>>();
  private knownBase?: ObjectId | null;

  constructor(
    private readonly repository: Repository,
    readonly index: Index,
  ) {
    this.sides = conflictSides(repository);
    this.open = index.conflicts();
    this.unclaimed = new Map([...index.details.resolveUndo, ...this.open]);
    this.claimDoubleRenames();
    this.claimSetAside();
    for (const path of this.unclaimed.keys()) this.classify(this.claim(path, 'content', [path]));
    this.conflicts.sort((a, b) => compareBytes(a.path, b.path));
  }

  get base(): ObjectId | null {
    if (this.knownBase === undefined) this.knownBase = conflictBase(this.repository, this.sides);
    return this.knownBase;
  }

  find(path: ByteString): Conflict {
    const conflict = this.conflicts.find((it) => it.path === path);
    if (conflict) return conflict;
    const message = `${describePaths([path])} is not in conflict any more.`;
    throw new PlaitError('not-found', message, { paths: [path] });
  }

  entryIn(commit: ObjectId | null, path: ByteString) {
    const { objects } = this.repository;
    return commit ? objects.entryAt(objects.peelTo(commit, 'tree'), path) : null;
  }

  /** The files of the folder that took a file's place, also once the file has it back. */
  folderOf({ path, ours }: Conflict): readonly PlacedFile[] {
    if (this.index.hasFolder(path)) return this.index.entriesUnder(path);
    const entry = this.entryIn(this.sides[ours ? 'theirs' : 'ours'].commit, path);
    return entry?.mode === Mode.tree
      ? flattenTree(this.repository.objects, entry.id, `${path}/`).entries
      : [];
  }

  /** The name of a file in `commit`, if it has another one, or none, in `other`. */
  nameIn(
    commit: ObjectId | null,
    other: ObjectId | null,
    file: PlacedFile,
  ): ByteString | undefined {
    if (!commit || !other || this.entryIn(commit, file.path)) return undefined;
    const { objects } = this.repository;
    const key = commit + other;
    if (!this.deletions.has(key)) {
      const changes = diffTrees(
        objects,
        objects.peelTo(commit, 'tree'),
        objects.peelTo(other, 'tree'),
      );
      this.deletions.set(key, new Map(changes.map(({ before }) => [before.id, before.path])));
    }
    return this.deletions.get(key)?.get(file.id);
  }

  private claim(path: ByteString, kind: ConflictKind, paths: ByteString[]): Conflict {
    const stages = new Map(paths.map((it) => [it, this.unclaimed.get(it)!]));
    const [base, ours, theirs] = [0, 1, 2].map((at) => {
      const holder = [...stages].find(([, files]) => files[at]);
      return holder ? { ...holder[1][at]!, path: holder[0] } : null;
    });
    const isResolved = !paths.some((it) => this.open.has(it));
    const conflict = { path, kind, stages, isResolved, base, ours, theirs };
    for (const it of paths) this.unclaimed.delete(it);
    this.conflicts.push(conflict);
    return conflict;
  }

  /** Git leaves the old name with stage 1 alone, and each new name with its side's stage. */
  private claimDoubleRenames(): void {
    const alone = (at: number) =>
      [...this.unclaimed].flatMap(([path, stages]) =>
        stages[at] && stages.filter(Boolean).length === 1 ? [{ ...stages[at], path }] : [],
      );
    const gone = alone(0).map((file) => changeBetween(file, absentVersion(file)));
    if (gone.length === 0) return;
    const reader = blobReader(this.repository.objects);
    const newNames = bySide((side) => {
      const added = alone(side === 'ours' ? 1 : 2).map((it) =>
        changeBetween(absentVersion(it), it),
      );
      const all = [...gone, ...added].sort((a, b) => compareBytes(a.after.path, b.after.path));
      const { changes } = detectRenames(all, reader, { threshold: renameLikeness });
      return new Map(
        changes.filter((it) => it.status === 'R').map((it) => [it.before.path, it.after.path]),
      );
    });
    for (const [from, ours] of newNames.ours) {
      const theirs = newNames.theirs.get(from);
      const paths = theirs === undefined ? [] : [from, ours, theirs];
      if (this.belongTogether(paths)) this.claim(from, 'rename/rename', paths).from = from;
    }
  }

  /** What cannot keep its place is put at `name~branch`. */
  private claimSetAside(): void {
    const byStem = new Map<ByteString, ByteString[]>();
    for (const [path, [, ours, theirs]] of this.unclaimed) {
      const stem = /^(.*[^/])~[^/~]+$/s.exec(path)?.[1];
      const isSetAside =
        stem &&
        !ours !== !theirs &&
        !this.entryIn(this.sides[ours ? 'ours' : 'theirs'].commit, path);
      if (isSetAside) byStem.set(stem, [...(byStem.get(stem) ?? []), path]);
    }
    for (const [stem, asides] of byStem) {
      const paths = this.unclaimed.has(stem) ? [stem, ...asides] : asides;
      const isFolder =
        this.index.hasFolder(stem) ||
        sides.some((side) => this.entryIn(this.sides[side].commit, stem)?.mode === Mode.tree);
      if (paths.length === 2 && this.belongTogether(paths))
        this.claim(stem, 'distinct-types', paths);
      else if (paths.length === 1 && isFolder) this.claim(stem, 'file/folder', paths);
    }
  }

  /** Once some were resolved elsewhere, the rest must not undo that. */
  private belongTogether(paths: ByteString[]): boolean {
    return new Set(paths.map((path) => this.open.has(path))).size === 1;
  }

  private classify(conflict: Conflict): void {
    const { base, ours, theirs } = conflict;
    if (ours && theirs) return void (conflict.kind = kindOfTwo(base, ours, theirs));
    const side: Side = ours ? 'ours' : 'theirs';
    const [file, { commit }] = [conflict[side], this.sides[side]];
    if (file && base) {
      conflict.from = this.nameIn(this.base, commit, base);
      conflict.kind = conflict.from === undefined ? 'modify/delete' : 'rename/delete';
    } else {
      const other = this.sides[otherSide(side)].commit;
      conflict.from = file ? this.nameIn(commit, other, file) : undefined;
      conflict.kind = conflict.from === undefined ? 'one-sided' : 'relocated';
    }
  }
}

function kindOfTwo(base: StoredFile | null, ours: StoredFile, theirs: StoredFile): ConflictKind {
  if (isRegularFile(ours.mode) && isRegularFile(theirs.mode)) {
    if (ours.id === theirs.id && ours.mode !== theirs.mode) return 'mode';
    return base ? 'content' : 'add/add';
  }
  if (ours.mode !== theirs.mode) return 'distinct-types';
  return ours.mode === Mode.symlink ? 'symlink' : 'submodule';
}
