import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import type { Repository } from '../../store/repository';
import type { ParsedInputOf } from '../contract';
import type { Base, CommitChanges, CommitDetail, OpenedCommit } from '../contract/detail';
import { Describer } from './commit-detail';
import { notesOn } from './commit-notes';
import { compareAfresh } from './comparisons';

type Request = ParsedInputOf<'detail.open'>;

export function openCommit(
  repository: Repository,
  request: Request,
  throwIfCancelled: () => void,
): OpenedCommit {
  const describer = new Describer(repository);
  const commit = describer.commit(request.id);
  const other = typeof request.base === 'object' ? describer.commit(request.base.id) : null;
  const tags = request.tags.flatMap((name) => describer.tag(name) ?? []);
  const notes = other ? [] : notesOn(repository, request.id);
  try {
    const changes = changesOf(repository, commit, request, throwIfCancelled);
    return { commit, other, tags, notes, changes };
  } catch (error) {
    if (hasErrorCode(error, 'cancelled')) throw error;
    return { commit, other, tags, notes, changes: { failure: toFailure(error) } };
  }
}

function changesOf(
  repository: Repository,
  { id, parents }: CommitDetail,
  { base: wanted, isStash, paths, options, screenLines }: Request,
  throwIfCancelled: () => void,
): CommitChanges {
  const treeOf = (commit: string) => repository.objects.readCommit(commit).tree;
  const against = (base: Base) => {
    const untracked = isStash && base === 0 ? parents.at(2) : undefined;
    const comparison = {
      tree: treeOf(id),
      baseTrees: commitsOf(base, parents).map(treeOf),
      remerged: base === 'remerge' ? parents : undefined,
      addedTree: untracked && treeOf(untracked),
      paths,
      options,
    };
    return { base, comparison, ...compareAfresh(repository, comparison, throwIfCancelled) };
  };
  const first = against(wanted ?? (parents.length > 1 && !isStash ? 'combined' : 0));
  const isCleanMerge = first.base === 'combined' && first.set.isEmpty;
  const { set, ...chosen } = isCleanMerge && wanted === undefined ? against(0) : first;
  return { ...chosen, isCleanMerge, ...set.open(throwIfCancelled, screenLines) };
}

function commitsOf(base: Base, parents: string[]): string[] {
  if (base === 'combined') return parents;
  if (base === 'remerge') {
    if (parents.length === 2) return [];
    throw new PlaitError('bad-argument', 'Only a merge of two commits can be merged again.');
  }
  if (typeof base === 'object') return [base.id];
  if (base === 0 || base < parents.length) return parents.slice(base, base + 1);
  throw new PlaitError('bad-argument', `This commit has no parent ${base + 1}.`);
}
