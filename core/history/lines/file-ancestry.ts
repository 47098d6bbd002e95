import type { FileChange, FileVersion } from '../../diff/change';
import { blobReader } from '../../diff/content';
import { LineTable, type Lines } from '../../diff/line-table';
import { editsBetween, type LineDiffOptions } from '../../diff/lines';
import { detectRenames } from '../../diff/renames';
import type { Edit } from '../../diff/sequences';
import { diffTrees } from '../../diff/tree-diff';
import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { hashObject } from '../../format/object';
import { isRegularFile, Mode, modeTypeMask } from '../../format/tree';
import type { Repository } from '../../store/repository';
import { changedPathFilter, type MayHaveChanged } from '../paths/changed-path-filters';
import { PathEntries } from '../paths/path-entries';
import { commitTableOf, type CommitTable } from '../table/commit-table';
import { VersionTexts } from './version-texts';

/** Counted from 0, without `end`. An empty range is the gap before that line. */
export interface LineRange {
  start: number;
  end: number;
}

/** A file as one commit has it. `commit` is a row of the commit table. */
export interface FileAt extends FileVersion {
  commit: number;
}

/** Stands for the commit that a working file would become part of. */
export const uncommittedRow = -1;

/** A file that is in no commit yet. */
export interface UncommittedFile {
  data: Buffer;
  mode: number;
  parents: ObjectId[];
  /** What is staged, in which a rename of the file is looked for. */
  changesFrom(tree: ObjectId): FileChange[];
}

export interface AncestryOptions extends Omit<LineDiffOptions, 'skipCommonTail'> {
  firstParent?: boolean;
  /** Applied to every version, for text whose newlines are not single bytes. */
  transcode?: (stored: Buffer) => Buffer;
}

/** Opening Git's changed-path filters costs about as much as this many lookups. */
const lookupsBeforeFilter = 300;

interface FollowedPath {
  entries: PathEntries;
  lookups: number;
  mayHaveChanged?: MayHaveChanged;
}

/** Steps from a file to its versions in a commit's parents. Blame and line history both walk on it. */
export class FileAncestry {
  readonly table: CommitTable;
  private uncommitted?: UncommittedFile & { id: ObjectId };
  private readonly paths = new Map<ByteString, FollowedPath>();
  private readonly texts: VersionTexts;

  constructor(
    readonly repository: Repository,
    readonly options: AncestryOptions = {},
  ) {
    this.table = commitTableOf(repository);
    this.texts = new VersionTexts((id) => this.borrow(id), options.ignoreWhitespace);
  }

  /** The file to start from, which must exist. */
  open(from: ObjectId | UncommittedFile, path: ByteString): FileAt {
    if (typeof from !== 'string') {
      const id = hashObject('blob', from.data, this.repository.hash);
      this.uncommitted = { ...from, id };
      return { commit: uncommittedRow, path, id, mode: from.mode };
    }
    const file = this.fileAt(this.table.rowOf(from), path);
    if (file) return file;
    const message = `There is no file ${toDisplayText(path)} in commit ${from.slice(0, 10)}. Check the path, or name a commit that has it.`;
    throw new PlaitError('not-found', message, { paths: [path] });
  }

  fileAt(commit: number, path: ByteString): FileAt | null {
    const entry = this.followed(path).entries.in(this.table.treeOf(commit));
    if (!isRegularFile(entry.mode) && entry.mode !== Mode.symlink) return null;
    return { commit, path, id: entry.id, mode: entry.mode };
  }

  /** Null for what is uncommitted. */
  idOf(commit: number): ObjectId | null {
    return commit === uncommittedRow ? null : this.table.idOf(commit);
  }

  parentsOf(commit: number): number[] {
    const parents =
      commit === uncommittedRow
        ? this.uncommitted!.parents.map((id) => this.table.rowOf(id))
        : this.table.parentsOf(commit);
    return this.options.firstParent ? parents.slice(0, 1) : parents;
  }

  /** The file under the same name in a parent, unless it was another kind of thing there. */
  inPlace(file: FileAt, parent: number): FileAt | null {
    if (this.isKnownUnchanged(file, parent)) {
      this.table.load(parent);
      return { ...file, commit: parent };
    }
    const earlier = this.fileAt(parent, file.path);
    return earlier && ((earlier.mode ^ file.mode) & modeTypeMask) === 0 ? earlier : null;
  }

  /** Other new files do not compete for a deleted one, so both halves of a split file find it. */
  beforeRename(file: FileAt, parent: number): FileAt | null {
    const deletions = this.changesFrom(parent, file.commit).filter(({ status }) => status === 'D');
    if (deletions.length === 0) return null;
    const before = { path: file.path, mode: Mode.absent, id: this.repository.hash.nullId };
    const stored = blobReader(this.repository.objects);
    const { uncommitted } = this;
    const reader = {
      read: (it: FileVersion) => (it.id === uncommitted?.id ? uncommitted.data : stored.read(it)),
      size: (it: FileVersion) =>
        it.id === uncommitted?.id ? uncommitted.data.length : stored.size(it),
    };
    const { changes } = detectRenames(
      [...deletions, { status: 'A', before, after: file }],
      reader,
      {
        throwIfCancelled: this.options.throwIfCancelled,
      },
    );
    const rename = changes.find(({ status }) => status === 'R');
    return rename ? { ...rename.before, commit: parent } : null;
  }

  changesFrom(parent: number, commit: number): FileChange[] {
    const tree = this.table.treeOf(parent);
    if (commit === uncommittedRow) return this.uncommitted!.changesFrom(tree);
    const { throwIfCancelled } = this.options;
    return diffTrees(this.repository.objects, tree, this.table.treeOf(commit), {
      throwIfCancelled,
    });
  }

  linesOf({ id }: FileVersion): Lines {
    return new LineTable().add(Buffer.from(this.borrow(id)));
  }

  /** The lines of two files, numbered alike. Valid until the next pair. */
  pair(earlier: FileVersion, later: FileVersion): [Lines, Lines] {
    return this.texts.pair(earlier.id, later.id);
  }

  editsBetween(before: Lines, after: Lines): Edit[] {
    return editsBetween(before, after, { ...this.options, skipCommonTail: true });
  }

  private borrow(id: ObjectId): Buffer {
    const { uncommitted, repository, options } = this;
    const stored =
      id === uncommitted?.id ? uncommitted.data : repository.objects.borrow(id, 'blob');
    return options.transcode?.(stored) ?? stored;
  }

  private isKnownUnchanged({ commit, path }: FileAt, parent: number): boolean {
    const { repository, table } = this;
    const followed = this.followed(path);
    if (++followed.lookups < lookupsBeforeFilter || commit === uncommittedRow) return false;
    followed.mayHaveChanged ??= changedPathFilter(repository, table, [path]);
    const { edges, firstEdge } = table.columns;
    return edges[firstEdge[commit]] === parent && !followed.mayHaveChanged(commit);
  }

  private followed(path: ByteString): FollowedPath {
    let followed = this.paths.get(path);
    if (!followed) {
      followed = { entries: new PathEntries(this.repository.objects, path), lookups: 0 };
      this.paths.set(path, followed);
    }
    return followed;
  }
}

/** Sorted, with those that overlap or meet made one. */
export function mergeRanges(ranges: readonly LineRange[]): LineRange[] {
  const merged: LineRange[] = [];
  for (const { start, end } of [...ranges].sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}
