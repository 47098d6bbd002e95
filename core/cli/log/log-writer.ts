import type { FileChange } from '../../diff/change';
import type { FileDiffer } from '../../diff/file-diff';
import type { ObjectId } from '../../format/hash';
import { badOptionValue, constant, either, flag, option } from '../../format/options';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Follower } from '../../history/paths/follower';
import type { ListedCommit } from '../../history/pretty/lookups';
import type { CommitPrinter } from '../../history/pretty/printer';
import { commitTableOf } from '../../history/table/commit-table';
import type { Context } from '../context';
import type { DiffWriter } from '../diff/diff-writer';
import { compareWithRemerge } from '../diff/remerge-diff';

type MergeDiffStyle =
  'off' | 'first-parent' | 'separate' | 'combined' | 'dense-combined' | 'remerge';

const stylesByName = new Map<string, MergeDiffStyle>([
  ['off', 'off'],
  ['none', 'off'],
  ['first-parent', 'first-parent'],
  ['1', 'first-parent'],
  ['separate', 'separate'],
  ['on', 'separate'],
  ['m', 'separate'],
  ['combined', 'combined'],
  ['c', 'combined'],
  ['dense-combined', 'dense-combined'],
  ['cc', 'dense-combined'],
  ['remerge', 'remerge'],
  ['r', 'remerge'],
]);

/** `impliesPatch` says for which commits the option asks for a patch when no format is named. */
interface MergeDiffs {
  style: MergeDiffStyle;
  impliesPatch?: 'all' | 'merges';
}

const mergeDiffs = (spelling: string, help: string, value: MergeDiffs) =>
  constant<MergeDiffs>(spelling, help, value);

export const commitDiffOptions = {
  mergeDiffs: either(
    mergeDiffs('-m', 'compare a merge with each parent', { style: 'separate' }),
    mergeDiffs('-c', 'with all at once', { style: 'combined', impliesPatch: 'all' }),
    mergeDiffs('--cc', 'the same, without hunks taken from one side', {
      style: 'dense-combined',
      impliesPatch: 'all',
    }),
    mergeDiffs('--dd', 'with its first parent', { style: 'first-parent', impliesPatch: 'all' }),
    mergeDiffs('--remerge-diff', 'with an automatic merge of its parents', {
      style: 'remerge',
      impliesPatch: 'all',
    }),
    mergeDiffs('--no-diff-merges', 'with none', { style: 'off' }),
    option(
      '--diff-merges <style>',
      'off, first-parent, separate, combined, dense-combined or remerge',
      (use): MergeDiffs => {
        const style = stylesByName.get(use.value ?? '');
        if (!style) throw badOptionValue(use, `one of ${[...stylesByName.keys()].join(', ')}`);
        return { style, impliesPatch: style === 'off' ? undefined : 'merges' };
      },
    ),
  ),
  showRoot: flag('--root', 'show a root commit as adding every file'),
};

interface LogSettings {
  printer: CommitPrinter;
  diffs: DiffWriter;
  /** `diff-tree` without `--pretty` prints only the headline, or nothing. */
  header: 'full' | 'headline' | 'none';
  mergeStyle: MergeDiffStyle;
  mergesOnly?: boolean;
  showRoot: boolean;
  /** Print a commit even if it has no diff to show. */
  always: boolean;
  pathspec?: Pathspec;
  /** Takes the place of `pathspec`. */
  follower?: Follower;
}

/** Prints commits with their diffs, and what Git puts between them. */
export class LogWriter {
  /** Whether the next entry must be set apart. */
  hasWritten = false;
  private readonly terminator: string;

  constructor(
    private readonly context: Context,
    readonly settings: LogSettings,
  ) {
    this.terminator = settings.diffs.output.nulTerminated ? '\0' : '\n';
  }

  /** False if the commit was left out. */
  write(commit: ListedCommit): boolean {
    const { diffs, always } = this.settings;
    if (always && !diffs.printsAnything) this.writeHeader(commit);
    else if (!this.writeWithDiffs(commit)) {
      if (!always) return false;
      this.writeHeader(commit);
    }
    return true;
  }

  private writeWithDiffs(commit: ListedCommit): boolean {
    const { mergeStyle, mergesOnly, showRoot } = this.settings;
    const { parents } = commit;
    if (parents.length < 2) {
      return (
        !mergesOnly && (showRoot || parents.length > 0) && this.writeAgainst(commit, parents[0])
      );
    }
    if (mergeStyle === 'off') return false;
    if (mergeStyle === 'first-parent') return this.writeAgainst(commit, parents[0]);
    if (mergeStyle === 'remerge') return this.writeRemerged(commit);
    if (mergeStyle === 'separate') {
      return parents.map((parent) => this.writeAgainst(commit, parent, parent)).includes(true);
    }
    this.writeCombined(commit, mergeStyle === 'dense-combined');
    return true;
  }

  private writeAgainst(
    commit: ListedCommit,
    parent: ObjectId | undefined,
    label?: ObjectId,
  ): boolean {
    const { diffs, pathspec, follower } = this.settings;
    if (follower) {
      const table = commitTableOf(this.context.repository);
      const followed = follower.step(parent ? table.rowOf(parent) : -1, table.rowOf(commit.id));
      return this.writeChanges(commit, diffs.filter(followed), { label });
    }
    const before = parent === undefined ? null : this.treeOf(parent);
    const changes = diffs.compareTrees(before, this.treeOf(commit.id), pathspec);
    return this.writeChanges(commit, changes, { label });
  }

  private writeRemerged(commit: ListedCommit): boolean {
    const { diffs, follower, pathspec = follower?.pathspec } = this.settings;
    if (commit.parents.length > 2) {
      this.writeHeader(commit);
      this.context.stdout.line('diff: warning: Skipping remerge-diff for octopus merges.');
      return true;
    }
    const merge = { parents: commit.parents, tree: this.treeOf(commit.id) };
    const { changes, differ } = compareWithRemerge(this.context.repository, diffs, merge, pathspec);
    return this.writeChanges(commit, changes, { differ });
  }

  private writeChanges(
    commit: ListedCommit,
    changes: FileChange[],
    { label, differ }: { label?: ObjectId; differ?: FileDiffer },
  ): boolean {
    const { diffs, printer } = this.settings;
    if (changes.length === 0) return false;
    this.writeHeader(commit, label);
    if (this.needsGapBeforeDiff && printer.format.layout !== 'oneline') {
      this.context.stdout.line(diffs.output.stat && diffs.output.patch ? '---' : '');
    }
    diffs.write(changes, differ);
    return true;
  }

  private writeCombined(commit: ListedCommit, dense: boolean): void {
    const { diffs, follower, pathspec = follower?.pathspec } = this.settings;
    const parents = commit.parents.map((parent) => this.treeOf(parent));
    this.writeHeader(commit);
    if (this.needsGapBeforeDiff) this.context.stdout.write(this.terminator);
    diffs.writeMerge(diffs.compareMerge(parents, this.treeOf(commit.id), pathspec), dense);
  }

  private get needsGapBeforeDiff(): boolean {
    const { header, diffs, printer } = this.settings;
    return header === 'full' && diffs.printsAnything && printer.format.template !== '';
  }

  writeHeader(commit: ListedCommit, comparedWith?: ObjectId): void {
    const { header, printer } = this.settings;
    const { stdout } = this.context;
    const { isTerminated, template } = printer.format;
    if (header === 'headline') stdout.write(printer.headline(commit) + this.terminator);
    if (header !== 'full') return;
    const before = this.hasWritten && !isTerminated ? this.terminator : '';
    const after = isTerminated && template !== '' ? this.terminator : '';
    stdout.write(before + printer.print(commit, comparedWith) + after);
    this.hasWritten = true;
  }

  private treeOf(commit: ObjectId): ObjectId {
    return this.settings.printer.lookups.commit(commit).tree;
  }
}
