import type { ObjectId } from '../../format/hash';
import type { Repository } from '../../store/repository';
import { findEquivalents } from '../cherry';
import { walkCommits, type WalkedCommit, type WalkOptions, type WalkTip } from './walk';

interface SideOptions {
  /** What to do with a commit whose change the other side has too: leave it out, or mark it. */
  cherry?: 'pick' | 'mark';
  onlySide?: 'left' | 'right';
}

/** `walkCommits` for `A...B`, with the options that set one side against the other. */
export function* walkSides(
  repository: Repository,
  tips: readonly WalkTip[],
  options: WalkOptions,
  { cherry, onlySide }: SideOptions,
): Generator<WalkedCommit> {
  // A commit that is filtered out still counts as the twin of another.
  const { pathspec, firstParent, fullHistory, since, throwIfCancelled, filter } = options;
  const range = { pathspec, firstParent, fullHistory, since, throwIfCancelled };
  const sides = { left: new Set<ObjectId>(), right: new Set<ObjectId>() };
  for (const { id, side } of walkCommits(repository, tips, range)) sides[side].add(id);
  const twins = cherry && findEquivalents(repository, [...sides.left], [...sides.right], range);
  const isKept = (id: ObjectId) =>
    (!onlySide || sides.left.has(id) === (onlySide === 'left')) &&
    !(cherry === 'pick' && twins?.has(id)) &&
    (filter?.(id) ?? true);
  for (const commit of walkCommits(repository, tips, { ...options, filter: isKept })) {
    yield cherry === 'mark' ? { ...commit, hasTwin: twins?.has(commit.id) } : commit;
  }
}
