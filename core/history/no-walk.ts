import { treesDiffer } from '../diff/tree-diff';
import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { parentsOf } from './ancestry';
import { commitTableOf } from './commit-table';
import type { WalkedCommit, WalkOptions, WalkTip } from './walk';

/** `--no-walk`: those of the tips themselves that the options select. */
export function listTips(
  repository: Repository,
  tips: readonly WalkTip[],
  options: WalkOptions,
  order: 'sorted' | 'unsorted',
): WalkedCommit[] {
  const { minParents = 0, maxParents = Infinity, since = 0, until = Infinity, pathspec } = options;
  const { skip = 0, maxCount = Infinity, filter = () => true } = options;
  const table = commitTableOf(repository);
  const treeOf = (id: ObjectId | null) => id && table.treeOf(table.rowOf(id));
  const dateOf = ({ id }: WalkTip) => {
    const row = table.rowOf(id);
    return table.columns.dates[row];
  };
  const changesPaths = ({ id, parents }: WalkedCommit) => {
    if (!pathspec) return true;
    const compared = options.firstParent || parents.length === 0 ? [parents[0] ?? null] : parents;
    const differs = (parent: ObjectId | null) =>
      treesDiffer(repository.objects, treeOf(parent), treeOf(id), pathspec);
    return options.fullHistory ? compared.some(differs) : compared.every(differs);
  };

  const commits = [...new Set(tips.map(({ id }) => id))]
    .map((id): WalkedCommit => ({
      id,
      parents: parentsOf(repository, id),
      side: 'right',
      boundary: false,
    }))
    .filter(({ parents }) => parents.length >= minParents && parents.length <= maxParents)
    .filter((commit) => dateOf(commit) >= since && dateOf(commit) <= until)
    .filter((commit) => filter(commit.id) && changesPaths(commit));
  if (order === 'sorted') commits.sort((a, b) => dateOf(b) - dateOf(a));
  const shown = commits.slice(skip, skip + maxCount);
  return options.reverse ? shown.reverse() : shown;
}
