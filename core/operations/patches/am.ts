import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { identityOf } from '../../store/identity';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts } from '../../store/index-tree';
import { updateRef, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import { mergeTreesIntoIndex } from '../../worktree/read-tree';
import type { Worktree } from '../../worktree/worktree';
import { commitSigningOf } from '../commit/create';
import { clearMergeState } from '../ended-state';
import { assertHooksMayRun, programScopeFor } from '../hooks';
import { assertNoOperation } from '../in-progress';
import { moveWithIndex } from '../move-head';
import { clearRerere, learnResolutions } from '../rerere/rerere';
import { withConflictsAsFiles } from '../reset';
import { assertMaySign } from '../signing/sign';
import { Importer, stagedPaths, type AmRun, type AmStop } from './am-importer';
import { AmState, type AmSettings } from './am-state';
import { subjectOf } from './am-step';

function assertNothingStaged(repository: Repository): void {
  assertNoConflicts(readIndex(repository));
  assertNoObstacles(stagedPaths(repository).map((path) => ({ path, reason: 'staged' })));
}

/** Whatever would refuse every commit is found out before the first change. */
function assertMayCommit(worktree: Worktree, { sign }: AmRun): void {
  const { repository } = worktree;
  const scope = programScopeFor(worktree);
  assertHooksMayRun(scope, ['applypatch-msg', 'pre-applypatch', 'post-applypatch']);
  identityOf(repository, 'committer');
  if (commitSigningOf(repository.config, sign) !== false) assertMaySign(scope);
}

/** As `git am`. Null when every mail went through. */
export function startAm(
  worktree: Worktree,
  mails: readonly ByteString[],
  settings: AmSettings,
  run: AmRun = {},
): AmStop | null {
  const { repository } = worktree;
  assertNoOperation(repository, 'apply patches');
  assertNothingStaged(repository);
  assertMayCommit(worktree, run);
  updateRef(repository, { name: 'ORIG_HEAD', to: repository.refs.head().id, noDeref: true });
  return new Importer(worktree, AmState.begin(repository, mails, settings), run).applyRest();
}

/** Tries the waiting patch again, as after moving a file that was in its way. */
export function retryAm(worktree: Worktree, run: AmRun = {}): AmStop | null {
  const state = AmState.require(worktree.repository);
  assertNothingStaged(worktree.repository);
  assertMayCommit(worktree, run);
  return new Importer(worktree, state, run).applyRest();
}

/** Commits what is staged as the waiting patch, and goes on. */
export function continueAm(worktree: Worktree, run: AmRun = {}, allowsEmpty = false) {
  const { repository } = worktree;
  const state = AmState.require(repository);
  const { authorship } = state;
  // It was cancelled or killed between two mails.
  if (!authorship) return retryAm(worktree, run);
  assertNoConflicts(readIndex(repository));
  const isEmpty = stagedPaths(repository).length === 0;
  if (isEmpty && !(allowsEmpty && !state.read('patch'))) {
    const message = `Nothing is staged for “${toDisplayText(subjectOf(authorship))}”. Stage its changes, or skip it.`;
    throw new PlaitError('nothing-to-do', message);
  }
  assertMayCommit(worktree, run);
  const importer = new Importer(worktree, state, run);
  importer.announce(authorship);
  importer.commit(authorship);
  learnResolutions(worktree);
  clearMergeState(repository);
  state.advance();
  return importer.applyRest();
}

/** Takes the index and the files back to a commit, keeping changes that were never staged. */
function rewind(worktree: Worktree, commit: ObjectId | null, updates: RefUpdate[]): void {
  const { repository } = worktree;
  const tree = repository.objects.peelTo(commit ?? repository.hash.emptyTree, 'tree');
  moveWithIndex(repository, updates, (index) =>
    mergeTreesIntoIndex(worktree, withConflictsAsFiles(worktree, index), [tree], true),
  );
  clearRerere(repository);
  clearMergeState(repository);
}

export function skipAm(worktree: Worktree, run: AmRun = {}): AmStop | null {
  const state = AmState.require(worktree.repository);
  assertMayCommit(worktree, run);
  const importer = new Importer(worktree, state, run);
  rewind(worktree, worktree.repository.refs.head().id, []);
  state.advance();
  return importer.applyRest();
}

/** Goes back to before the first patch, unless that would drop commits made by hand since. */
export function abortAm(worktree: Worktree): void {
  const { refs } = worktree.repository;
  const state = AmState.require(worktree.repository);
  const { id: from, branch } = refs.head();
  if (state.read('dirtyindex') === null && state.safeHead === from) {
    const to = refs.resolve('ORIG_HEAD');
    const move = to ? { name: 'HEAD', message: 'am --abort' } : branch && { name: branch };
    rewind(worktree, to, from && move ? [{ ...move, from, to }] : []);
  } else if (state.safeHead !== from) {
    worktree.options.onWarning?.(
      'The branch has moved since the last patch, so it stays where it is.',
    );
  }
  state.drop();
}

/** Forgets the import, and leaves the branch, the index and the files as they are. */
export function quitAm(repository: Repository): void {
  const state = AmState.require(repository);
  clearRerere(repository);
  state.drop();
}
