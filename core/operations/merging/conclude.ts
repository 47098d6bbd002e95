import { PlaitError } from '../../format/errors';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts } from '../../store/index-tree';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import type { Worktree } from '../../worktree/worktree';
import { commit, type CommitOptions, type Committed } from '../commit/commit';
import { autostashRef } from '../ended-state';
import { operationsInProgress } from '../in-progress';
import { reset } from '../reset';
import { endAutostash } from './autostash';
import { dropConflictComment } from './conflict-comment';

/** A squash has no head of its own, and lasts until the next commit or reset. */
function isSquashing(repository: Repository): boolean {
  return readStateFile(repository, 'SQUASH_MSG') !== null;
}

function mergeHeadsOrThrow(repository: Repository) {
  const operation = operationsInProgress(repository).find((it) => it.kind === 'merge');
  if (operation || isSquashing(repository)) return operation?.heads ?? [];
  throw new PlaitError('not-found', 'No merge is in progress.');
}

/** Commits the merge or squash under way, whoever began it. */
export function continueMerge(worktree: Worktree, options: CommitOptions = {}): Committed {
  const { repository } = worktree;
  const heads = mergeHeadsOrThrow(repository);
  assertNoConflicts(readIndex(repository));
  if (!options.edit) dropConflictComment(repository);
  // Git writes what it knows of a tag's signature into the message, as comments.
  const hasTags = heads.some((id) => repository.objects.info(id)?.type === 'tag');
  return commit(worktree, { cleanup: hasTags ? 'strip' : undefined, ...options });
}

/** Goes back to before the merge. Changes to files that it did not touch stay. */
export function abortMerge(worktree: Worktree): void {
  const { repository } = worktree;
  mergeHeadsOrThrow(repository);
  const autostash = repository.refs.resolve(autostashRef);
  reset(worktree, 'merge');
  endAutostash(worktree, autostash, { index: 'if-possible' });
}
