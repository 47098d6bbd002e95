import type { FileChange } from '../../diff/change';
import { combineTrees, type CombinedChanges } from '../../diff/combined';
import { blobReader } from '../../diff/content';
import { FileDiffer } from '../../diff/file-diff';
import { visibleChanges, writeChanges, writeCombinedChanges } from '../../diff/output';
import type { OutputOptions } from '../../diff/output';
import { Pickaxe, type PickaxeQuery } from '../../diff/pickaxe';
import { diffTreesWithRenames, type RenameOptions } from '../../diff/renames';
import type { ObjectId } from '../../format/hash';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Context } from '../context';
import { outputOptionsOf, renameOptionsOf } from './diff-settings';
import type { DiffDefaults, DiffValues } from './diff-settings';
import { pickaxeQueryOf } from './pickaxe-options';

/** Compares and prints as `diffOptions` ask. Give it a `differ` that reads working files to print those. */
export class DiffWriter {
  readonly output: OutputOptions;
  readonly renames: RenameOptions | undefined;
  readonly printsAnything: boolean;
  readonly pickaxe: Pickaxe | undefined;
  private readonly pickaxeQuery: PickaxeQuery | undefined;
  private readonly recursive: boolean;
  private foundDifference = false;
  private neededRenameLimit = 0;

  constructor(
    private readonly context: Context,
    private readonly values: DiffValues,
    defaults: DiffDefaults,
    private readonly differ = new FileDiffer(context.repository),
  ) {
    this.output = outputOptionsOf(context.repository, values, defaults);
    this.renames = renameOptionsOf(context.repository, values, defaults);
    this.pickaxeQuery = pickaxeQueryOf(values);
    this.pickaxe = this.pickaxeQuery && new Pickaxe(differ, this.pickaxeQuery);
    const { list, patch, stat, numstat, shortstat, summary } = this.output;
    const needsFiles = [patch, stat, numstat, shortstat, summary].some(Boolean);
    this.printsAnything = needsFiles || list !== undefined;
    this.recursive = [
      needsFiles,
      defaults.isPorcelain,
      values.recursive,
      values.showTrees,
      this.pickaxe,
    ].some(Boolean);
  }

  /** Whether it hides some changes, so that a commit may have none to show. */
  get isFiltered(): boolean {
    return this.values.statusFilter !== undefined || this.pickaxe !== undefined;
  }

  compareTrees(
    from: ObjectId | null,
    to: ObjectId | null,
    pathspec?: Pathspec,
    objects = this.context.repository.objects,
  ): FileChange[] {
    const [before, after] = this.values.isReversed ? [to, from] : [from, to];
    const result = diffTreesWithRenames(objects, before, after, this.treeOptions(pathspec));
    this.neededRenameLimit = Math.max(this.neededRenameLimit, result.neededLimit ?? 0);
    const { repository } = this.context;
    if (!this.pickaxeQuery || objects === repository.objects) return this.filter(result.changes);
    const differ = new FileDiffer(repository, { reader: blobReader(objects) });
    return this.filter(result.changes, new Pickaxe(differ, this.pickaxeQuery));
  }

  filter(changes: FileChange[], pickaxe = this.pickaxe): FileChange[] {
    const picked = pickaxe ? this.pick(changes, (change) => pickaxe.matches(change)) : changes;
    return this.values.statusFilter?.(picked, ({ status }) => [status]) ?? picked;
  }

  compareMerge(parents: ObjectId[], tree: ObjectId, pathspec?: Pathspec): CombinedChanges {
    const options = { ...this.treeOptions(pathspec), recursive: true };
    const merge = combineTrees(this.context.repository.objects, parents, tree, options);
    const picked = this.pick(merge.changes, ({ fromParents }) =>
      fromParents.every((change) => this.pickaxe?.matches(change) ?? true),
    );
    const changes = this.values.statusFilter?.(picked, ({ fromParents }) =>
      fromParents.map(({ status }) => status),
    );
    return {
      changes: changes ?? picked,
      fromFirstParent: this.filter(merge.fromFirstParent),
    };
  }

  write(changes: FileChange[], differ = this.differ): void {
    if (this.values.exitCode || this.values.quiet) {
      this.foundDifference ||= visibleChanges(differ, changes, this.output).length > 0;
    }
    writeChanges(differ, changes, this.output, (bytes) => this.context.stdout.write(bytes));
  }

  writeMerge(merge: CombinedChanges, dense: boolean): void {
    this.foundDifference ||= merge.changes.length > 0;
    const options = { ...this.output, dense };
    writeCombinedChanges(this.differ, merge, options, (bytes) => this.context.stdout.write(bytes));
  }

  /** Gives the command's exit status. */
  finish(): number {
    if (this.neededRenameLimit > 0) {
      const advice = `Set diff.renameLimit to at least ${this.neededRenameLimit}.`;
      this.context.report('warning', `Too many files changed to find every rename. ${advice}`);
    }
    return (this.values.exitCode || this.values.quiet) && this.foundDifference ? 1 : 0;
  }

  private pick<Change>(changes: Change[], matches: (change: Change) => boolean): Change[] {
    return this.values.pickaxeAll && changes.some(matches) ? changes : changes.filter(matches);
  }

  private treeOptions(pathspec: Pathspec | undefined) {
    const { recursive, renames } = this;
    return { pathspec, recursive, renames, showTrees: this.values.showTrees };
  }
}
