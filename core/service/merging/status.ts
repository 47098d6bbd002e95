import { toDisplayText } from '../../format/bytes';
import { splitMessage } from '../../format/commit';
import type { ObjectId } from '../../format/hash';
import { isAncestor } from '../../history/ancestry';
import { readRecodedCommit } from '../../history/commit-encoding';
import { conflictSides, patchSubject } from '../../operations/conflict-sides';
import { autostashRef } from '../../operations/ended-state';
import { operationsInProgress } from '../../operations/in-progress';
import { readTodoLines } from '../../operations/picking/sequencer';
import { operationWithinRebase } from '../../operations/rebase/within';
import { isSample, sample } from '../../operations/sample/facts';
import { readIndex } from '../../store/index-file';
import type { Repository } from '../../store/repository';
import { readStateFile } from '../../store/state-files';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { headTreeOf } from '../../worktree/working-changes';
import type { CommitBrief, operationQuestions, OperationStatus } from '../contract/merging';
import type { Handlers } from '../handler';
import { rebaseStatus } from '../rebase/status';

export function briefOf({ objects }: Repository, id: ObjectId): CommitBrief {
  const { message, author } = readRecodedCommit(objects, id);
  return {
    id,
    subject: toDisplayText(splitMessage(message).subject),
    author: toDisplayText(author.name),
  };
}

export function operationStatus(repository: Repository): OperationStatus | null {
  if (repository.workTree === null) return null;
  const outermost = operationsInProgress(repository).find((it) => it.kind !== 'bisect');
  const operation =
    (outermost?.kind === 'rebase' && operationWithinRebase(repository)) || outermost;
  if (!operation && readStateFile(repository, 'SQUASH_MSG') === null) return null;
  const { ours, theirs, applied, cause } = conflictSides(repository);
  const index = readIndex(repository);
  const isEmpty = diffTreeToIndex(repository.objects, headTreeOf(repository), index).length === 0;
  if (!operation && isEmpty) return null;
  const stepsLeft =
    operation && 'total' in operation
      ? operation.total - operation.step
      : readTodoLines(repository).length - 1;
  return {
    kind: operation?.kind ?? 'squash',
    here: ours.name,
    incoming: cause === 'unknown' || cause === 'stash' ? '' : theirs.name,
    commit: applied && cause !== 'stash' ? briefOf(repository, applied) : null,
    subject: operation?.kind === 'am' ? patchSubject(repository) : undefined,
    stepsLeft: Math.max(0, stepsLeft),
    conflictCount: index.conflicts().size,
    isEmpty,
    hasAutostash:
      repository.refs.exists(autostashRef) ||
      readStateFile(repository, 'rebase-merge/autostash') !== null,
    rebase: operation?.kind === 'rebase' ? rebaseStatus(repository) : undefined,
  };
}

export const handlers: Handlers<keyof typeof operationQuestions> = {
  'operation.status': (_, { repository }) => operationStatus(repository),

  'sample.hint'(_, { repository }) {
    const { config, refs } = repository;
    if (!isSample(config) || operationsInProgress(repository).length > 0) return null;
    const branch = `refs/heads/${sample.conflictingBranch}`;
    const [head, tip] = [refs.head(), refs.resolve(branch)];
    const isOnMain = head.branch === `refs/heads/${sample.mainBranch}`;
    return isOnMain && head.id && tip && !isAncestor(repository, tip, head.id) ? { branch } : null;
  },
};
