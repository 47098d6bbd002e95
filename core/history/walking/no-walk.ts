import { treesDiffer } from '../../diff/tree-diff';
import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { parentsOf } from '../ancestry';
import { commitTableOf } from '../table/commit-table';
import type { WalkedCommit, WalkOptions, WalkTip } from './walk';

/** Whether a commit, taken on its own, has the parents, the text and the changes that are asked for. */
export function commitSelector(
  repository: Repository,
  options: WalkOptions,
): (commit: WalkedCommit) => boolean {
  const { minParents = 0, maxParents = Infinity, pathspec, filter = () => true } = options;
  const table = commitTableOf(repository);
  const treeOf = (id: ObjectId | null) => id && table.treeOf(table.rowOf(id));
  return ({ id, parents }) => {
    if (parents.length < minParents || parents.length > maxParents || !filter(id)) return false;
    if (!pathspec) return true;
    const compared = options.firstParent || parents.length === 0 ? [parents[0] ?? null] : parents;
    const differs = (parent: ObjectId | null) =>
      treesDiffer(repository.objects, treeOf(parent), treeOf(id), pathspec);
    return options.fullHistory ? compared.some(differs) : compared.every(differs);
  };
}

/** `--no-walk`: those of the tips themselves that the options select. */
export function listTips(
  repository: Repository,
  tips: readonly WalkTip[],
  options: WalkOptions,
  order: 'sorted' | 'unsorted',
): WalkedCommit[] {
  const { since = 0, until = Infinity, skip = 0, maxCount = Infinity } = options;
  const table = commitTableOf(repository);
  const dateOf = ({ id }: WalkTip) => {
    const row = table.rowOf(id);
    return table.columns.dates[row];
  };
  const commits = [...new Set(tips.map(({ id }) => id))]
    .map((id): WalkedCommit => ({
      id,
      parents: parentsOf(repository, id),
      side: 'right',
      boundary: false,
    }))
    .filter((commit) => dateOf(commit) >= since && dateOf(commit) <= until)
    .filter(commitSelector(repository, options));
  if (order === 'sorted') commits.sort((a, b) => dateOf(b) - dateOf(a));
  const shown = commits.slice(skip, skip + maxCount);
  return options.reverse ? shown.reverse() : shown;
}
