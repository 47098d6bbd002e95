import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure, type Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { formatMailInfo } from '../../format/mail/mail-info';
import { environmentBytes } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { readIndex } from '../../store/index-file';
import { assertNoConflicts, writeTree } from '../../store/index-tree';
import { updateRef, type RefUpdate } from '../../store/ref-transaction';
import type { Repository } from '../../store/repository';
import { assertNoObstacles } from '../../worktree/checkout-planner';
import { mergeTreesIntoIndex } from '../../worktree/read-tree';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { commitSigningOf, createCommit } from '../commit/create';
import { clearMergeState } from '../ended-state';
import { assertHooksMayRun, notifyHook, pathForHook, runHook, type ProgramScope } from '../hooks';
import { setupForMerge } from '../merge-setup';
import { land } from '../merging/landing';
import { programScopeFor, type OutputListener } from '../merging/merge';
import { moveWithIndex } from '../move-head';
import { clearRerere, learnResolutions, runRerere, type RerereResult } from '../rerere';
import { withConflictsAsFiles } from '../reset';
import { assertMaySign, type Signing } from '../signing/sign';
import { assertNoOperation } from '../state';
import { AmState, type AmSettings, type Authorship } from './am-state';
import { authorOf, computeStep, readMail, subjectOf, type StepResult } from './am-step';
import { selectPatches } from './patch-options';

/** The choices that Git does not keep across a stop, and who is told what happens. */
export interface AmRun {
  /** For a mail without a patch. */
  empty?: 'stop' | 'drop' | 'keep';
  sign?: Signing;
  noVerify?: boolean;
  ignoresDate?: boolean;
  usesAuthorDate?: boolean;
  /** Overrides what the import began with. */
  threeWay?: boolean;
  /** Goes further than Git: adapts line ends, and merges even without the original files. */
  isLenient?: boolean;
  onOutput?: OutputListener;
  onPatch?(patch: { number: number; total: number; subject: ByteString; isEmpty: boolean }): void;
  onMerged?(result: StepResult, isRedundant: boolean): void;
}

type Cause =
  | { reason: 'conflicts'; rerere: RerereResult }
  | { reason: 'empty' }
  | { reason: 'failed'; failure: Failure };

/** Why an import waits at a mail. */
export type AmStop = Cause & { number: number; subject: ByteString };

function stagedPaths(repository: Repository): ByteString[] {
  const changes = diffTreeToIndex(
    repository.objects,
    headTreeOf(repository),
    readIndex(repository),
  );
  return changes.map(({ after }) => after.path);
}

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

/** Commits one mail after another, until one needs the user. */
class Importer {
  private readonly repository: Repository;
  private readonly scope: ProgramScope;
  private readonly settings: AmSettings;

  constructor(
    private readonly worktree: Worktree,
    private readonly state: AmState,
    private readonly run: AmRun,
  ) {
    this.repository = worktree.repository;
    this.scope = programScopeFor(worktree, run.onOutput);
    this.settings = state.settings;
  }

  applyRest(): AmStop | null {
    const { state } = this;
    for (; state.next <= state.last; state.advance()) {
      this.worktree.options.throwIfCancelled?.();
      const cause = this.attempt();
      if (cause)
        return {
          ...cause,
          number: state.next,
          subject: subjectOf({ message: state.read('final-commit') ?? '' }),
        };
    }
    state.drop();
    return null;
  }

  private attempt(): Cause | null {
    try {
      const authorship = this.state.authorship ?? this.prepare();
      return authorship && this.apply(authorship);
    } catch (error) {
      const startsOver = hasErrorCode(error, 'cancelled', 'untrusted', 'too-large-to-undo');
      // So that continuing begins this mail again, rather than ask for its changes.
      if (startsOver && stagedPaths(this.repository).length === 0) this.state.forgetAuthorship();
      if (startsOver || !(error instanceof PlaitError)) throw error;
      return { reason: 'failed', failure: toFailure(error) };
    }
  }

  /** Takes the mail apart into the files from which either tool goes on. Null for one to pass over. */
  private prepare(): Authorship | null {
    const { repository, state, settings } = this;
    const { mail } = state;
    if (mail === null) return null;
    const { info, authorship } = readMail(repository, mail, settings);
    // The first mail of a folder that an IMAP server keeps.
    if (info.author?.name === 'Mail System Internal Data') return null;
    state.write('info', formatMailInfo(info));
    state.write('msg', info.body);
    state.write('patch', info.patch);
    state.saveAuthorship(authorship);
    return authorship;
  }

  announce(authorship: Authorship, isEmpty = false): void {
    const { next: number, last: total } = this.state;
    this.run.onPatch?.({ number, total, subject: subjectOf(authorship), isEmpty });
  }

  private apply(authorship: Authorship): Cause | null {
    const { repository, worktree, state, settings, run } = this;
    const { empty = 'stop', threeWay = settings.threeWay, isLenient } = run;
    const text = state.read('patch') ?? '';
    if (text === '' && empty === 'stop') return { reason: 'empty' };
    this.announce(authorship, text === '');
    if (text === '' && empty === 'drop') return null;
    authorOf(repository, authorship);
    const args = [pathForHook(repository, state.pathOf('final-commit'))];
    if (!run.noVerify) runHook(this.scope, 'applypatch-msg', 'the patch was not applied', { args });
    if (text !== '') {
      const from = headTreeOf(repository);
      const ours = from ?? repository.hash.emptyTree;
      const lenience = { guessesBase: isLenient, adaptsLineEnds: isLenient };
      const options = { ...settings.apply, ...lenience, threeWay, label: subjectOf(authorship) };
      const patches = selectPatches([text], options);
      const result = computeStep(repository, patches, ours, options, setupForMerge(worktree));
      land(worktree, {
        from,
        tree: result.tree,
        conflicts: result.conflicts,
        needsCleanIndex: true,
      });
      if (result.warning && !settings.quiet) worktree.options.onWarning?.(result.warning);
      const isRedundant = result.how !== 'applied' && result.isClean && result.tree === ours;
      if (result.how !== 'applied') run.onMerged?.(result, isRedundant);
      if (!result.isClean) return { reason: 'conflicts', rerere: runRerere(worktree, settings) };
      if (result.conflicts) clearMergeState(repository);
      if (isRedundant) return null;
    }
    this.commit(state.authorship ?? authorship);
    return null;
  }

  commit(authorship: Authorship): void {
    const { repository, scope, run } = this;
    if (!run.noVerify) runHook(scope, 'pre-applypatch', 'the patch is staged and not committed');
    const author = authorOf(repository, run.ignoresDate ? { ...authorship, date: '' } : authorship);
    const own = identityOf(repository, 'committer');
    const committer = run.usesAuthorDate ? { ...own, time: author.time, zone: author.zone } : own;
    const from = repository.refs.head().id;
    const tree = writeTree(repository.objects, readIndex(repository)).id;
    const { message } = authorship;
    const draft = { tree, parents: from ? [from] : [], author, committer, message };
    const to = createCommit(scope, draft, run.sign);
    const action = environmentBytes(repository.env, 'GIT_REFLOG_ACTION') ?? 'am';
    updateRef(repository, {
      name: 'HEAD',
      from,
      to,
      message: `${action}: ${subjectOf(authorship)}`,
    });
    notifyHook(scope, 'post-applypatch');
  }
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
