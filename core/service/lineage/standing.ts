import type { ObjectId } from '../../format/hash';
import { commitRefs, descentFrom, earliestRef, mergeThatBrought } from '../../history/containment';
import { firstParentLine, firstPassing, type CommitRef } from '../../history/containment';
import { Describer } from '../../history/naming/describe';
import { commitTableOf, type CommitTable } from '../../history/table/commit-table';
import { loadMailmap } from '../../store/mailmap';
import { abbreviator } from '../../store/objects/abbreviation';
import { plainRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import type { Lineage, Release } from '../contract/lineage';
import type { RefSummary } from '../contract/refs';
import { describeCommit } from '../history/page';

const mostBranches = 8;
const mainBranch = /^refs\/(heads|remotes\/[^/]+)\/(main|master|trunk)$/;

function summaryOf({ name, id, peeled = id }: CommitRef): RefSummary {
  const kind = name.startsWith('refs/tags/')
    ? 'tag'
    : name.startsWith('refs/heads/')
      ? 'branch'
      : 'remote';
  return { kind, name, shortName: plainRefName(name), id: peeled };
}

function releaseOf({ name, id, peeled = id }: Omit<CommitRef, 'commit'>): Release {
  return { name: plainRefName(name), commit: peeled };
}

/** The branches and tags as they stand, ready to be asked about one commit after another. */
export class Standing {
  readonly tags: CommitRef[];
  /** The main line first, then the current branch, then other local ones. */
  readonly branches: CommitRef[];
  private readonly table: CommitTable;
  private readonly describers: Describer[];
  /** The first parents of the first branch, on which most tags and arrivals lie. */
  private mainLine?: Int32Array;

  constructor(private readonly repository: Repository) {
    const { refs } = repository;
    const listed = (prefix: string) =>
      commitRefs(
        repository,
        refs.resurvey(prefix).refs.filter(({ target }) => target === undefined),
      );
    const current = refs.currentBranch();
    const rankOf = ({ name }: CommitRef) => (mainBranch.test(name) ? 0 : name === current ? 1 : 2);
    this.table = commitTableOf(repository);
    this.tags = listed('refs/tags/');
    const ranks: CommitRef[][] = [[], [], []];
    for (const ref of listed('refs/heads/').concat(listed('refs/remotes/')))
      ranks[rankOf(ref)].push(ref);
    this.branches = ranks[0].concat(ranks[1], ranks[2]);
    this.describers = (['annotated', 'tags'] as const).map(
      (source) => new Describer(repository, { source }, this.tags),
    );
  }

  containing(id: ObjectId): RefSummary[] {
    const { branches, tags } = this.refsContaining(id);
    const { dates } = this.table.columns;
    return [...branches, ...tags.sort((a, b) => dates[a.commit] - dates[b.commit])].map(summaryOf);
  }

  lineageOf(id: ObjectId): Lineage {
    const { repository } = this;
    const { branches, tags, earliestOnMain } = this.refsContaining(id);
    const firstRelease = earliestRef(repository, tags);
    const branch = branches.at(0);
    const merge =
      branch && mergeThatBrought(repository, id, this.table.idOf(earliestOnMain ?? branch.commit));
    const brief = merge && {
      id: merge,
      ...describeCommit(repository, merge, loadMailmap(repository)),
    };
    return {
      ...this.describe(id),
      firstRelease: firstRelease && releaseOf(firstRelease),
      branches: branches.slice(0, mostBranches).map(summaryOf),
      branchCount: branches.length,
      tagCount: tags.length,
      arrival: branch ? { branch: summaryOf(branch), merge: brief || null } : null,
    };
  }

  private refsContaining(id: ObjectId) {
    const { table } = this;
    const main = this.branches.at(0);
    const line = (this.mainLine ??= main ? firstParentLine(table, main.commit) : new Int32Array(0));
    const descends = descentFrom(table, [table.rowOf(id)], line);
    const contains = ({ commit }: CommitRef) => descends(commit);
    return {
      branches: this.branches.filter(contains),
      tags: this.tags.filter(contains),
      earliestOnMain: line.at(firstPassing(line, descends)),
    };
  }

  private describe(id: ObjectId): Pick<Lineage, 'follows' | 'description'> {
    let follows: Lineage['follows'] = null;
    let description: string | null = null;
    for (const describer of this.describers) {
      const behind = describer.nearestBehind(id);
      const nearest = describer.exact(id) ?? behind;
      follows ??= behind && { ...releaseOf(behind.ref), distance: behind.distance };
      description ??= nearest && describer.spell(id, nearest, abbreviator(this.repository));
      if (follows) break;
    }
    return { follows, description };
  }
}
