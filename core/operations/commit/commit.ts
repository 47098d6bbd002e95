import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { Index } from '../../format/index-file/index-state';
import type { Person } from '../../format/person';
import { environmentBytes, type Environment } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { indexPathOf } from '../../store/index-file';
import { RefTransaction } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import type { Worktree } from '../../worktree/worktree';
import { clearMergeState } from '../ended-state';
import { assertHooksMayRun, notifyHook, pathForHook, runHook, type ProgramScope } from '../hooks';
import { endAutostash } from '../merging/autostash';
import { carryNotes } from '../notes/rewriting';
import { learnResolutions } from '../rerere/rerere';
import { assertMaySign, type Signing } from '../signing/sign';
import { withContents, type Contents, type Selection } from './contents';
import { commitSigningOf, createCommit } from './create';
import { settleMessage, type EditorNotes, type MessageOptions } from './drafting';
import { planCommit, type CommitPlan, type PlanOptions } from './plan';

export interface CommitOptions extends PlanOptions, MessageOptions, Pick<ProgramScope, 'onOutput'> {
  /** What is staged, by default. */
  selection?: Selection;
  allowEmpty?: boolean;
  noPostRewrite?: boolean;
  /** As `commit.gpgSign` says, by default. */
  sign?: Signing;
  /** Opens the user's editor on the message, above these notes. `base` is the first parent's tree. */
  edit?: (proposal: { plan: CommitPlan; index: Index; base: ObjectId | null }) => EditorNotes;
  /** What the reflog says before the subject, in place of `commit` and its kind. */
  reflogAction?: ByteString;
}

export interface Committed extends CommitPlan {
  id: ObjectId;
  message: ByteString;
}

function hookEnvironment(
  repository: Repository,
  author: Person,
  indexFile: string,
  isEdited: boolean,
) {
  const isUsual = indexFile === indexPathOf(repository);
  return {
    GIT_AUTHOR_NAME: toDisplayText(author.name),
    GIT_AUTHOR_EMAIL: toDisplayText(author.email),
    GIT_AUTHOR_DATE: `@${author.time} ${author.zone}`,
    GIT_INDEX_FILE: isUsual ? pathForHook(repository, indexFile) : indexFile,
    ...(isEdited ? {} : { GIT_EDITOR: ':' }),
  } satisfies Environment;
}

function assertSelectionFits({ kind }: CommitPlan, selection?: Selection): void {
  if (!selection || !('only' in selection) || !kind || kind === 'initial' || kind === 'amend')
    return;
  const message = `A ${kind} is committed whole. Stage what it needs, and name no paths.`;
  throw new PlaitError('operation-in-progress', message, { kind });
}

function nothingToCommit({ kind }: CommitPlan): PlaitError {
  const message =
    kind === 'amend'
      ? 'The amended commit would change nothing. Drop it instead, or allow an empty commit.'
      : kind === 'cherry-pick' || kind === 'rebase'
        ? 'The picked commit now changes nothing. Skip it, or allow an empty commit.'
        : 'Nothing is staged. Stage the changes to commit first.';
  return new PlaitError('nothing-to-do', message, { kind });
}

function record(scope: ProgramScope, plan: CommitPlan, contents: Contents, options: CommitOptions) {
  const { repository } = scope;
  const { objects } = repository;
  const { head, parents, author, extraHeaders, kind } = plan;
  const env = hookEnvironment(repository, author, contents.indexFile, !!options.edit);
  if (!options.noVerify) runHook(scope, 'pre-commit', 'nothing was committed', { env });
  const { id: tree, index } = contents.snapshot();
  const base = parents.length > 0 ? objects.peelTo(parents[0], 'tree') : null;
  const isEmpty = base ? base === tree : objects.readTree(tree).length === 0;
  if (isEmpty && !options.allowEmpty && kind !== 'merge' && parents.length < 2) {
    throw nothingToCommit(plan);
  }
  const message = settleMessage(scope, options, env, options.edit?.({ plan, index, base }));
  const id = createCommit(scope, { tree, parents, author, extraHeaders, message }, options.sign);
  const action =
    options.reflogAction ??
    environmentBytes(repository.env, 'GIT_REFLOG_ACTION') ??
    (kind ? `commit (${kind})` : 'commit');
  const reflog = `${action}: ${message.split('\n', 1)[0]}`;
  const move = new RefTransaction(repository, [
    { name: 'HEAD', from: head, to: id, message: reflog },
  ]);
  try {
    // The index goes first: a kill in between leaves the changes staged, rather than seemingly undone.
    contents.keep();
    move.commit();
  } finally {
    move.abort();
  }
  return { ...plan, id, message };
}

/** Makes a commit on HEAD as `git commit` does. If it throws, no ref has moved and nothing was staged. */
export function commit(worktree: Worktree, options: CommitOptions): Committed {
  const { repository, programs } = worktree;
  const { throwIfCancelled } = worktree.options;
  const scope = { repository, programs, throwIfCancelled, onOutput: options.onOutput };
  identityOf(repository, 'committer');
  const plan = planCommit(repository, options);
  assertSelectionFits(plan, options.selection);
  const before = ['prepare-commit-msg', ...(options.noVerify ? [] : ['pre-commit', 'commit-msg'])];
  const tellsRewrite = options.amend && !options.noPostRewrite;
  assertHooksMayRun(scope, [...before, 'post-commit', ...(tellsRewrite ? ['post-rewrite'] : [])]);
  if (commitSigningOf(repository.config, options.sign) !== false) assertMaySign(scope);
  const isWatched = !!options.edit || before.some((name) => programs.hook(name));
  const committed = withContents(worktree, options.selection, isWatched, (contents) =>
    record(scope, plan, contents, options),
  );
  learnResolutions(worktree);
  endAutostash(worktree, clearMergeState(repository));
  const env = hookEnvironment(repository, plan.author, indexPathOf(repository), !!options.edit);
  notifyHook(scope, 'post-commit', { env });
  if (tellsRewrite && plan.head) {
    carryNotes(worktree, 'amend', [[plan.head, committed.id]]);
    const input = Buffer.from(`${plan.head} ${committed.id}\n`);
    notifyHook(scope, 'post-rewrite', { args: ['amend'], input, env });
  }
  return committed;
}
