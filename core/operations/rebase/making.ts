import { cleanMessage, type CleanupMode } from '../../format/commit-message';
import { indexPathOf } from '../../store/index-file';
import type { ObjectDatabase } from '../../store/objects/object-database';
import type { Repository } from '../../store/repository';
import { createCommit } from '../commit/create';
import { settleMessage } from '../commit/drafting';
import { pathForHook, type ProgramScope } from '../hooks';
import { cleanupModeOf, commentPrefixOf } from '../message';
import type { StepOptions } from './state';
import type { CommitMaker, NewCommit } from './tip';

/** The repository, with other objects. Caches that hang on the real one never hear of them. */
export function viewOver(repository: Repository, objects: ObjectDatabase): Repository {
  return Object.create(repository, { objects: { value: objects } }) as Repository;
}

/** A message that nobody touches stays byte for byte. */
function cleanupFor({ config }: Repository, options: StepOptions, commit: NewCommit): CleanupMode {
  if (commit.edits) return cleanupModeOf(config, true);
  const isTidied = !commit.isInterim && (options.signOff || config.entry('commit.cleanup'));
  return isTidied ? cleanupModeOf(config, false) : 'verbatim';
}

/** Stores commits in `view`, after the hooks and the editor have had the message. */
export function commitMaker(
  scope: ProgramScope,
  view: Repository,
  options: StepOptions,
): CommitMaker {
  const { repository, programs } = scope;
  const isPrepared = programs.hook('prepare-commit-msg') !== null;
  const comment = commentPrefixOf(repository.config);
  return (draft, commit) => {
    const { edits, verifies, isInterim } = commit;
    const cleanup = cleanupFor(repository, options, commit);
    const settle = () =>
      settleMessage(
        scope,
        { message: draft.message, cleanup, noVerify: !verifies, allowEmptyMessage: !edits },
        {
          GIT_INDEX_FILE: pathForHook(repository, indexPathOf(repository)),
          ...(!edits && { GIT_EDITOR: ':' }),
        },
        edits ? { comments: ['A rebase is in progress.'] } : undefined,
      );
    const message = edits || isPrepared ? settle() : cleanMessage(draft.message, cleanup, comment);
    const sign = !isInterim && (options.sign ?? false);
    return createCommit({ ...scope, repository: view }, { ...draft, message }, sign);
  };
}
