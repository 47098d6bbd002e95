import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { Mode } from '../../format/tree';
import { simplifyMerges, type LinkedCommit } from '../../history/walking/simplify-merges';
import { walkCommits, type WalkOptions, type WalkTip } from '../../history/walking/walk';
import type { ObjectDatabase } from '../../store/objects/object-database';
import { Meter, type PackJob } from '../../store/packing/job';
import type { Repository } from '../../store/repository';

/** The commits that a filter goes through, and what each has become. */
export class Selection {
  /** Parents first. */
  readonly commits: LinkedCommit[];
  /** Also those that the paths leave out. */
  readonly walked: LinkedCommit[];
  /** None where a commit and all before it are dropped; several where a commit filter says so. */
  readonly results = new Map<ObjectId, ObjectId[]>();
  private readonly standIns = new Map<ObjectId, ObjectId | null>();

  constructor(
    private readonly repository: Repository,
    private readonly tips: readonly WalkTip[],
    { pathspec, ...limits }: WalkOptions,
    job: PackJob = {},
  ) {
    const walk = (options: WalkOptions) => [
      ...walkCommits(repository, tips, {
        ...options,
        ...{ order: 'topo', reverse: true, boundary: false },
        throwIfCancelled: job.throwIfCancelled,
      }),
    ];
    if (!pathspec) {
      this.commits = this.walked = walk(limits);
      return;
    }
    const { firstParent, skip = 0, maxCount = Infinity } = limits;
    this.walked = walk({ firstParent });
    const meter = new Meter(job, 'Choosing commits', this.walked.length);
    const simple = simplifyMerges(repository, this.walked, pathspec, () => meter.step());
    const allowed = new Set(walk({ ...limits, skip: 0, maxCount: -1 }).map(({ id }) => id));
    const newestFirst = simple.commits.filter(({ id }) => allowed.has(id)).reverse();
    this.commits = newestFirst.slice(skip, skip + maxCount).reverse();
    this.standIns = simple.standIns;
  }

  newParentsOf({ parents }: LinkedCommit): ObjectId[] {
    return [...new Set(parents.flatMap((parent) => this.results.get(parent) ?? parent))];
  }

  /** What a commit has become or, if it was left out, its nearest ancestor that was not. */
  nearestResult(commit: ObjectId): ObjectId[] | undefined {
    const { results, standIns } = this;
    const start = standIns.has(commit) ? standIns.get(commit) : commit;
    if (!start) return undefined;
    if (results.has(start)) return results.get(start);
    const range = [{ id: start }, ...this.tips.filter(({ exclude }) => exclude)];
    for (const { id } of walkCommits(this.repository, range))
      if (results.has(id)) return results.get(id);
    return undefined;
  }
}

/** A folder of a tree as a root. It is empty where there is no such folder. */
export function subtreeOf(objects: ObjectDatabase, tree: ObjectId, folder: ByteString): ObjectId {
  const entry = objects.entryAt(tree, folder);
  return entry?.mode === Mode.tree ? entry.id : objects.hash.emptyTree;
}

/** Whether a commit would change nothing. A merge always counts as a change. */
export function isEmptyCommit(
  { hash }: Repository,
  tree: ObjectId,
  parents: readonly ObjectId[],
  treeOf: (commit: ObjectId) => ObjectId,
): boolean {
  return parents.length < 2 && tree === (parents[0] ? treeOf(parents[0]) : hash.emptyTree);
}
