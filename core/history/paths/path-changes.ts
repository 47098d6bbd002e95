import { treesDiffer } from '../../diff/tree-diff';
import type { Pathspec } from '../../format/patterns/pathspec';
import type { Repository } from '../../store/repository';
import { lengthened } from '../table/commit-columns';
import type { CommitTable } from '../table/commit-table';
import { changedPathFilter, type MayHaveChanged } from './changed-path-filters';
import { PathEntries } from './path-entries';

/** Above this many, comparing two trees is quicker than looking up each path in one. */
const maxRoots = 8;
/** A short walk is over before the commit-graph could be read. */
const questionsBeforeFilters = 16;

/** Tells whether commits differ in some paths, reading as little as it can. */
export class PathChanges {
  private readonly roots: string[];
  private readonly entries: PathEntries[] | null;
  /** Whether files at the roots are just what the pathspec matches. */
  private readonly isPlain: boolean;
  private mayHaveChanged: MayHaveChanged = () => true;
  private questions = 0;
  /** By commit, a number that is equal where the roots are; 0 until it is known. */
  private states: Int32Array;
  private readonly stateNumbers = new Map<string, number>();
  private readonly holdsFolder = [false];

  constructor(
    private readonly repository: Repository,
    private readonly table: CommitTable,
    readonly pathspec: Pathspec,
  ) {
    const roots = (this.roots = pathspec.roots());
    this.states = new Int32Array(table.columns.capacity);
    const isNarrow = roots[0] !== '' && roots.length <= maxRoots;
    this.entries = isNarrow ? roots.map((root) => new PathEntries(repository.objects, root)) : null;
    this.isPlain = pathspec.items.every((it) => it.isPlain && !it.isExclusion && !it.foldersOnly);
  }

  /** Both are loaded rows of the table; a parent of -1 stands for nothing. */
  differ(parent: number, commit: number): boolean {
    const { table, repository } = this;
    if (++this.questions === questionsBeforeFilters) {
      this.mayHaveChanged = changedPathFilter(repository, table, this.roots);
    }
    const { edges, firstEdge } = table.columns;
    if (parent >= 0 && edges[firstEdge[commit]] === parent && !this.mayHaveChanged(commit)) {
      // Handed down, the state spares reading one of the two trees at the next change.
      if (this.states[commit] > 0) this.remember(parent, this.states[commit]);
      return false;
    }
    if (this.entries && parent >= 0) {
      const after = this.stateOf(commit, this.entries);
      const before = this.stateOf(parent, this.entries);
      if (before === after) return false;
      // Two different folders can hold the same files: one may have an empty folder besides.
      if (this.isPlain && !this.holdsFolder[before] && !this.holdsFolder[after]) return true;
    }
    const before = parent < 0 ? null : table.treeOf(parent);
    return treesDiffer(repository.objects, before, table.treeOf(commit), this.pathspec, true);
  }

  private stateOf(commit: number, entries: PathEntries[]): number {
    const { table, stateNumbers } = this;
    if (this.states[commit] > 0) return this.states[commit];
    const tree = table.treeOf(commit);
    const found = entries.map((path) => path.in(tree));
    const key = found.length === 1 ? found[0].key : found.map((entry) => entry.key).join();
    let state = stateNumbers.get(key);
    if (state === undefined) {
      stateNumbers.set(key, (state = stateNumbers.size + 1));
      this.holdsFolder[state] = found.some((entry) => entry.isFolder);
    }
    return this.remember(commit, state);
  }

  private remember(commit: number, state: number): number {
    if (commit >= this.states.length)
      this.states = lengthened(this.states, this.table.columns.capacity);
    return (this.states[commit] = state);
  }
}
