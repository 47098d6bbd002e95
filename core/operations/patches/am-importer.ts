import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure, type Failure } from '../../format/errors';
import { formatMailInfo } from '../../format/mail/mail-info';
import { environmentBytes } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { readIndex } from '../../store/index-file';
import { writeTree } from '../../store/index-tree';
import { updateRef } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { diffTreeToIndex } from '../../worktree/staged-changes';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import { createCommit } from '../commit/create';
import { clearMergeState } from '../ended-state';
import {
  notifyHook,
  pathForHook,
  programScopeFor,
  runHook,
  type OutputListener,
  type ProgramScope,
} from '../hooks';
import { setupForMerge } from '../merge-setup';
import { land } from '../merging/landing';
import { runRerere, type RerereResult } from '../rerere/rerere';
import type { Signing } from '../signing/sign';
import { AmState, type AmSettings, type Authorship } from './am-state';
import { authorOf, computePatchStep, readMail, subjectOf, type StepResult } from './am-step';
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

export function stagedPaths(repository: Repository): ByteString[] {
  const changes = diffTreeToIndex(
    repository.objects,
    headTreeOf(repository),
    readIndex(repository),
  );
  return changes.map(({ after }) => after.path);
}

/** Commits one mail after another, until one needs the user. */
export class Importer {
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
      const result = computePatchStep(repository, patches, ours, options, setupForMerge(worktree));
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
