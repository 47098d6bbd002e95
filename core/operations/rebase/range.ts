import type { ObjectId } from '../../format/hash';
import { parentsOf } from '../../history/ancestry';
import { commitsBeside } from '../../history/beside';
import { findEquivalents } from '../../history/cherry';
import { walkCommits } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';
import { startsEmpty } from './arrange';

export interface RangeCommit {
  id: ObjectId;
  parents: ObjectId[];
}

/** Null where a merge, a root or a cycle of grafts comes before any of `ends`. */
function lineDownTo(repository: Repository, tip: ObjectId, ends: ObjectId[]): RangeCommit[] | null {
  const line: RangeCommit[] = [];
  const passed = new Set<ObjectId>();
  for (let id = tip; !ends.includes(id); id = line[line.length - 1].parents[0]) {
    const parents = parentsOf(repository, id);
    if (parents.length !== 1 || passed.has(id)) return null;
    passed.add(id);
    line.push({ id, parents });
  }
  return line.reverse();
}

/**
 * What `tip` has and none of `excluded`, parents first. `bases` are its merge bases with them. The
 * usual branch is one line down to those, which is found without reading the history behind it.
 */
export function commitsToReplay(
  repository: Repository,
  { tip, excluded, bases }: { tip: ObjectId; excluded: ObjectId[]; bases: ObjectId[] },
  throwIfCancelled?: () => void,
): RangeCommit[] {
  const tips = [{ id: tip }, ...excluded.map((id) => ({ id, exclude: true }))];
  const order = { order: 'topo', reverse: true, throwIfCancelled } as const;
  return lineDownTo(repository, tip, bases) ?? [...walkCommits(repository, tips, order)];
}

/** Those whose change the upstream has made too since the two parted. */
export function appliedUpstream(
  repository: Repository,
  commits: readonly RangeCommit[],
  upstream: ObjectId,
  throwIfCancelled?: () => void,
): ObjectId[] {
  if (commits.length === 0) return [];
  const ours = commits.map(({ id }) => id);
  const theirs = commitsBeside(repository, [upstream], ours.slice(-1), throwIfCancelled);
  const equivalents = findEquivalents(repository, theirs, ours, { throwIfCancelled });
  return ours.filter((id) => equivalents.has(id) && !startsEmpty(repository, id));
}
