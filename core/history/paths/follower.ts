import { isMove, type FileChange } from '../../diff/change';
import { blobReader } from '../../diff/content';
import { detectRenames, diffTreesWithRenames, type RenameOptions } from '../../diff/renames';
import { diffTrees } from '../../diff/tree-diff';
import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { groupBy } from '../../format/grouping';
import type { ObjectId } from '../../format/hash';
import { literalPathspec, type Pathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import type { CommitTable } from '../table/commit-table';
import { PathChanges } from './path-changes';

interface FollowOptions {
  renames?: RenameOptions;
  /** Also follow a folder to where its files came from, which Git does not. */
  folders?: boolean;
}

/** `--follow`: a path whose name changes as it is shown commits, newest first. */
export class Follower {
  /** Every name that it has had so far. */
  readonly names: ByteString[];
  private paths: PathChanges;

  constructor(
    private readonly repository: Repository,
    private readonly table: CommitTable,
    pathspec: Pathspec | undefined,
    private readonly options: FollowOptions = {},
  ) {
    if (pathspec?.items.length !== 1) {
      throw new PlaitError('bad-pathspec', '--follow needs exactly one path. Name it after --.');
    }
    this.names = [pathspec.items[0].path];
    this.paths = new PathChanges(repository, table, pathspec);
  }

  get pathspec(): Pathspec {
    return this.paths.pathspec;
  }

  /**
   * What a commit did to the path, given as rows of the table; -1 is no parent. Where the path came
   * from another, that is the one followed from now on.
   */
  step(parent: number, commit: number): FileChange[] {
    const { table, pathspec } = this;
    if (parent >= 0) table.load(parent);
    if (!this.paths.differ(parent, commit)) return [];
    const [before, after] = [parent < 0 ? null : table.treeOf(parent), table.treeOf(commit)];
    const options = { pathspec, renames: this.options.renames, isBulk: true };
    const { changes } = diffTreesWithRenames(this.repository.objects, before, after, options);
    if (before === null || changes.some(({ status }) => status !== 'A')) return changes;
    const [{ path }, ...others] = pathspec.items;
    if (others.length === 0 && changes.length === 1 && changes[0].after.path === path) {
      const source = this.sourceOfFile(changes[0], before, after);
      if (source) this.rename([source.before.path]);
      return source ? [source] : changes;
    }
    if (this.options.folders) this.followFolder(changes, before, after);
    return changes;
  }

  /** Any file of the parent may be the source, changed or not. */
  private sourceOfFile(added: FileChange, before: ObjectId, after: ObjectId) {
    const { objects } = this.repository;
    const candidates = diffTrees(objects, before, after).filter(
      (change) => change.status !== 'A' || change.after.path === added.after.path,
    );
    const listOldFiles = () => diffTrees(objects, before, null).map((it) => it.before);
    const options = { ...this.options.renames, find: 'copies-harder' as const };
    return detectRenames(candidates, blobReader(objects), options, listOldFiles).changes.find(
      isMove,
    );
  }

  /** A new folder goes on as the one that most of its files left, or else as those files. */
  private followFolder(added: FileChange[], before: ObjectId, after: ObjectId): void {
    const { objects } = this.repository;
    const isNew = ({ path }: { path: ByteString }) =>
      !objects.entryAt(before, path) && !!objects.entryAt(after, path);
    const born = this.pathspec.items.filter((item) => item.isPlain && isNew(item));
    if (born.length === 0) return;
    const moves = diffTreesWithRenames(objects, before, after, { renames: {} }).changes.filter(
      isMove,
    );
    const sources = born.flatMap((item) => {
      const arrived = moves.filter((move) => item.matches(move.after.path));
      const byFolder = groupBy(arrived, (move) => {
        const rest = move.after.path.slice(item.path.length);
        return rest && move.before.path.endsWith(rest)
          ? move.before.path.slice(0, -rest.length)
          : '';
      });
      const fileCount = added.filter((change) => item.matches(change.after.path)).length;
      const [folder] =
        [...byFolder].find(
          ([name, files]) => name && files.length * 2 > fileCount && !objects.entryAt(after, name),
        ) ?? [];
      return folder ?? arrived.map((move) => move.before.path);
    });
    const kept = this.pathspec.items.filter((item) => !born.includes(item));
    if (sources.length > 0) this.rename([...kept.map(({ path }) => path), ...sources]);
  }

  private rename(paths: ByteString[]): void {
    this.names.push(...paths.filter((path) => !this.names.includes(path)));
    this.paths = new PathChanges(this.repository, this.table, literalPathspec(paths));
  }
}
