import type { FileChange } from '../../diff/change';
import { FileDiffer } from '../../diff/file-diff';
import { Pickaxe, type PickaxeQuery } from '../../diff/pickaxe';
import { diffTreesWithRenames } from '../../diff/renames';
import type { Mailmap } from '../../format/mailmap';
import type { Pathspec } from '../../format/patterns/pathspec';
import { loadMailmap } from '../../store/mailmap';
import type { Repository } from '../../store/repository';
import { PathChanges } from '../paths/path-changes';
import { commitTableOf, type CommitTable } from '../table/commit-table';
import { CommitTexts, type Role } from './commit-texts';
import { siftByContent } from './content-search';

/** A commit must meet all that are given. */
export interface SearchCriteria {
  /** Each must be in the message, in the author's name, or be the start of the id. */
  words: { expression: RegExp; id?: string }[];
  /** Each must match. */
  messages: RegExp[];
  /** Of these three, any one will do. People are matched as `Name <address>`. */
  author: RegExp[];
  committer: RegExp[];
  ids: string[];
  /** Bounds on the commit date, in seconds. */
  since?: number;
  until?: number;
  pathspec?: Pathspec;
  /** `key` is equal for searches that must give the same answers. */
  content?: PickaxeQuery & { key: string };
}

type Test = (commit: number) => boolean;

/** What the last search of content found, so that a refresh or a narrower search reads no file again. */
const lastVerdicts = new WeakMap<CommitTable, { key: string; byCommit: Map<number, boolean> }>();

/** Looks through commits, which are loaded rows of the commit table. */
export class CommitSearch {
  readonly table: CommitTable;
  /** How many commits have been decided. */
  searched = 0;
  private readonly texts: CommitTexts;
  private readonly pickaxe: Pickaxe | undefined;
  private mailmap: Mailmap | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly criteria: SearchCriteria,
  ) {
    this.table = commitTableOf(repository);
    this.texts = CommitTexts.of(repository, this.table);
    this.pickaxe = criteria.content && new Pickaxe(new FileDiffer(repository), criteria.content);
  }

  /** Gives the hits, and -1 often enough for a caller to pause. */
  *run(commits: ArrayLike<number>): Generator<number> {
    const tests = this.tests();
    const verdicts = this.verdicts();
    const undecided: number[] = [];
    for (let nth = 0; nth < commits.length; nth++) {
      const commit = commits[nth];
      let isHit: boolean | undefined = true;
      for (let at = 0; isHit && at < tests.length; at++) isHit = tests[at](commit);
      if (isHit && verdicts) isHit = verdicts.get(commit);
      if (isHit === undefined) undecided.push(commit);
      else this.searched++;
      if (isHit) yield commit;
      else if (nth % 16 === 0) yield -1;
    }
    const { repository, pickaxe, criteria } = this;
    if (!pickaxe || !verdicts) return;
    const rowOf = (commit: number) => commit;
    for (const sifted of siftByContent(repository, undecided, rowOf, pickaxe, criteria.pathspec)) {
      const isHit =
        sifted?.verdict === 'edited' ||
        (sifted?.verdict === 'moved' && this.matchingChanges(sifted.item).length > 0);
      if (sifted) {
        verdicts.set(sifted.item, isHit);
        this.searched++;
      }
      yield isHit ? sifted.item : -1;
    }
  }

  /** What the search of content matches first among the commit's changed lines. */
  firstMatch(commit: number): string | null {
    for (const change of this.matchingChanges(commit)) {
      const match = this.pickaxe?.firstChangedMatch(change);
      if (match) return match;
    }
    return null;
  }

  private matchingChanges(commit: number): FileChange[] {
    const { table, pickaxe } = this;
    const [before = null] = table.parentsOf(commit).map((parent) => table.treeOf(parent));
    const options = { pathspec: this.criteria.pathspec, renames: {} };
    const { objects } = this.repository;
    const { changes } = diffTreesWithRenames(objects, before, table.treeOf(commit), options);
    return changes.filter((change) => pickaxe?.matches(change));
  }

  private verdicts(): Map<number, boolean> | undefined {
    const key = this.criteria.content?.key;
    if (key === undefined) return undefined;
    if (lastVerdicts.get(this.table)?.key !== key) {
      lastVerdicts.set(this.table, { key, byCommit: new Map() });
    }
    return lastVerdicts.get(this.table)?.byCommit;
  }

  /** Cheapest first. */
  private tests(): Test[] {
    const { table, texts, criteria } = this;
    const { since = -Infinity, until = Infinity, pathspec, content, ids } = criteria;
    const tests: Test[] = [
      (commit) => table.columns.dates[commit] >= since && table.columns.dates[commit] <= until,
    ];
    const idTests = ids.map((id) => this.idTest(id));
    if (ids.length > 0) tests.push((commit) => idTests.some((test) => test(commit)));
    for (const role of ['author', 'committer'] as const) {
      const expressions = criteria[role];
      if (expressions.length === 0) continue;
      const matches = (name: string, email: string) =>
        expressions.some((expression) => expression.test(`${name} <${email}>`));
      tests.push(this.personTest(role, matches));
    }
    for (const expression of criteria.messages) {
      tests.push((commit) => expression.test(texts.messageOf(commit)));
    }
    for (const { expression, id } of criteria.words) {
      const isAuthor = this.personTest('author', (name) => expression.test(name));
      const isId = id === undefined ? undefined : this.idTest(id);
      tests.push(
        (commit) => isId?.(commit) || isAuthor(commit) || expression.test(texts.messageOf(commit)),
      );
    }
    if (content) tests.push((commit) => !table.unreadable.has(commit));
    else if (pathspec) tests.push(this.pathTest(pathspec));
    return tests;
  }

  private idTest(start: string): Test {
    const firstByte = start.length < 2 ? -1 : parseInt(start.slice(0, 2), 16);
    return (commit) => {
      const { ids, idLength } = this.table.columns;
      if (firstByte >= 0 && ids[commit * idLength] !== firstByte) return false;
      return this.table.idOf(commit).startsWith(start);
    };
  }

  private personTest(role: Role, matches: (name: string, email: string) => boolean): Test {
    const mailmap = (this.mailmap ??= loadMailmap(this.repository));
    const known = new Map<number, boolean>();
    return (commit) => {
      const person = this.texts.personOf(commit, role);
      let isMatch = known.get(person);
      if (isMatch === undefined) {
        const { name, email } = this.texts.identityOf(person, mailmap);
        known.set(person, (isMatch = matches(name, email)));
      }
      return isMatch;
    };
  }

  /** A merge counts only if it took the paths whole from none of its parents. */
  private pathTest(pathspec: Pathspec): Test {
    const { table } = this;
    const paths = new PathChanges(this.repository, table, pathspec);
    return (commit) => {
      if (table.unreadable.has(commit)) return false;
      const parents = table.parentsOf(commit);
      if (parents.length === 0) return paths.differ(-1, commit);
      return parents.every(
        (parent) => table.unreadable.has(parent) || paths.differ(parent, commit),
      );
    };
  }
}
