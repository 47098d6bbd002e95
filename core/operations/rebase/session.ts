import type { ByteString } from '../../format/bytes';
import type { Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import type { MergeResult } from '../../merge/result';
import { environmentBytes } from '../../store/environment';
import { identityOf } from '../../store/identity';
import { updateRefs } from '../../store/refs/ref-transaction';
import { headTreeOf } from '../../worktree/working-changes';
import type { Worktree } from '../../worktree/worktree';
import {
  assertHooksMayRun,
  notifyHook,
  programScopeFor,
  type OutputListener,
  type ProgramScope,
} from '../hooks';
import { setupForMerge } from '../merge-setup';
import { endAutostash } from '../merging/autostash';
import { carryNotes } from '../notes/rewriting';
import { runRerere, type RerereResult } from '../rerere/rerere';
import { assertMaySign } from '../signing/sign';
import { createStash } from '../stash/push';
import { assertAgreedTo, runCommand } from './commands';
import { land, refUpdatesOf, type Landing, type OnDisk } from './landing';
import { landingAtEnd, landingMidway } from './landings';
import { listAutostash } from './local-changes';
import { commitMaker, viewOver } from './making';
import { ReplayObjects } from './replay-objects';
import { Replayer, type Pause } from './replayer';
import { stateFolder, type RebaseState } from './state';
import { removeStateFolder, writeStateFiles } from './state-folder';
import { progressFiles } from './state-format';
import { readState } from './state-parse';
import { assertLeavesCommit } from './tip';
import { assertRunnable, type CommitLine, type TodoLine } from './todo';

export interface RebaseListener {
  onOutput?: OutputListener;
  /** The user has a terminal. Without one, no editor opens and a `reword` step stops as `edit` does. */
  hasEditor?: boolean;
  /** The commands that the user has agreed to, where repositories are not trusted outright. */
  commands?: readonly string[];
  /** Before each step, which counts from 1. */
  onStep?: (step: number, total: number, line: TodoLine) => void;
  onMerged?: (result: MergeResult) => void;
  onDropped?: (line: CommitLine) => void;
  onStashed?: (id: ObjectId) => void;
}

/** `line` is null for a stop that was reached before an interruption. */
export interface RebaseStop {
  reason: Pause['reason'];
  line: TodoLine | null;
  rerere?: RerereResult;
  refusal?: Failure;
}

export type RebaseOutcome =
  | { kind: 'up-to-date'; branch: ByteString | null }
  /** `updated` are the other branches that moved. */
  | { kind: 'done'; branch: ByteString | null; updated: ByteString[] }
  | { kind: 'stopped'; stop: RebaseStop };

/** Hooks that look at HEAD around every commit, and so need each step on disk. */
const watchingHooks = ['prepare-commit-msg', 'post-commit'];

/** Whatever would refuse a step half-way is found out first. */
export function assertMayReplay(
  scope: ProgramScope,
  { todo, options }: Pick<RebaseState, 'todo' | 'options'>,
  { commands }: RebaseListener,
): void {
  identityOf(scope.repository, 'committer');
  assertHooksMayRun(scope, [...watchingHooks, 'post-checkout', 'post-rewrite']);
  if (options.sign) assertMaySign(scope);
  assertAgreedTo(scope, todo, commands);
}

/** What is left once the last landing is on disk. */
export function concludeRebase(
  worktree: Worktree,
  scope: ProgramScope,
  { branch, refs, rewritten }: Landing,
  autostash: ObjectId | null,
): RebaseOutcome {
  const { repository } = worktree;
  carryNotes(worktree, 'rebase', rewritten);
  const input = Buffer.from(rewritten.map((pair) => `${pair.join(' ')}\n`).join(''));
  if (input.length > 0) notifyHook(scope, 'post-rewrite', { args: ['rebase'], input });
  listAutostash(repository, autostash);
  removeStateFolder(repository);
  endAutostash(worktree, autostash);
  const updated = refs.filter(({ name, from }) => from !== undefined && name !== branch);
  return { kind: 'done', branch, updated: updated.map(({ name }) => name).sort() };
}

interface Beginning {
  ontoName: ByteString;
  action?: ByteString;
  hasLocalChanges: boolean;
  /** At this commit's `edit` step, its changes are left staged and not committed. */
  takesApart?: ObjectId;
}

/** Replays in memory for as long as nobody needs to see the files, and then puts the result on disk. */
export class RebaseSession {
  private readonly replayer: Replayer;
  private readonly scope: ProgramScope;
  private readonly objects: ReplayObjects;
  private readonly action: ByteString;
  private readonly isWatched: boolean;
  private onDisk: OnDisk;
  private hasLanded: boolean;
  private hasCommitted = false;

  /** Without a `beginning`, the state is the one on disk. */
  constructor(
    private readonly worktree: Worktree,
    private readonly state: RebaseState,
    private readonly listener: RebaseListener,
    private readonly beginning?: Beginning,
  ) {
    const { repository, programs } = worktree;
    const { hasEditor = false, onMerged, onDropped } = listener;
    this.scope = programScopeFor(worktree, listener.onOutput);
    this.objects = new ReplayObjects(repository);
    this.action =
      beginning?.action ?? environmentBytes(repository.env, 'GIT_REFLOG_ACTION') ?? 'rebase';
    this.isWatched = watchingHooks.some((name) => programs.hook(name));
    const { id } = repository.refs.head();
    this.onDisk = {
      head: id ?? state.origHead,
      tree: headTreeOf(repository) ?? repository.hash.emptyTree,
    };
    this.hasLanded = !beginning;
    const view = viewOver(repository, this.objects);
    const make = commitMaker(this.scope, view, state.options);
    this.replayer = new Replayer(view, state, beginning ? state.onto : this.onDisk.head, {
      action: this.action,
      hasEditor,
      onMerged,
      onDropped,
      merging: { ...setupForMerge(worktree), objects: this.objects },
      maker: (draft, commit) => {
        const id = make(draft, commit);
        this.hasCommitted = true;
        return id;
      },
    });
    if (beginning) this.replayer.tip.start(beginning.ontoName);
  }

  /** After a command, another session takes over. */
  run(): RebaseOutcome | RebaseSession {
    const { state, listener, replayer } = this;
    while (state.todo.length > 0) {
      this.worktree.options.throwIfCancelled?.();
      const [line] = state.todo;
      if (this.needsFiles(line)) this.checkpoint();
      listener.onStep?.(state.done.length + 1, state.done.length + state.todo.length, line);
      const pause = replayer.step();
      if (pause?.reason === 'exec') return this.execute(line);
      if (pause) return this.stopAt(pause);
    }
    return this.finish();
  }

  /** Ends the step that waits with what is staged. */
  resume(staged: ObjectId, mergeHeads?: ObjectId[]): void {
    this.onDisk.tree = staged;
    this.replayer.resume(staged, mergeHeads);
  }

  /** Puts things on disk between two steps. */
  checkpoint(): void {
    this.land(() => landingMidway(this.worktree.repository, this.replayer));
  }

  private needsFiles(line: TodoLine): boolean {
    const opensEditor =
      line.verb === 'reword' || line.verb === 'squash' || ('flag' in line && line.flag === '-c');
    return this.isWatched || line.verb === 'exec' || (opensEditor && !!this.listener.hasEditor);
  }

  private land(describe: () => Landing): Landing {
    const { worktree, state, beginning, scope, onDisk } = this;
    const { repository } = worktree;
    this.objects.save();
    const landing = describe();
    const isFirst = !this.hasLanded;
    if (isFirst && !landing.files && landing.tree === onDisk.tree) {
      // No file changes, so local changes can stay just as they are, staged or not.
      updateRefs(repository, refUpdatesOf(repository, landing, onDisk.head));
    } else {
      if (isFirst && beginning?.hasLocalChanges) landing.stashed = this.stash();
      land(worktree, state, landing, onDisk);
    }
    this.hasLanded = true;
    this.onDisk = { head: landing.head, tree: landing.tree };
    this.replayer.tip.moves = [];
    if (isFirst) notifyHook(scope, 'post-checkout', { args: [onDisk.head, landing.head, '1'] });
    if (this.hasCommitted) notifyHook(scope, 'post-commit');
    this.hasCommitted = false;
    return landing;
  }

  /** Gives the tree of the working files. They stay until the rebase's state names the stash. */
  private stash(): ObjectId | null {
    const stash = createStash(this.worktree, { message: 'autostash' });
    if (!stash) return null;
    this.state.autostash = stash.id;
    this.listener.onStashed?.(stash.id);
    return this.objects.peelTo(stash.id, 'tree');
  }

  private stopAt(reached: Pause): RebaseOutcome {
    const { worktree, replayer, state } = this;
    const isTakenApart =
      reached.reason === 'edit' && state.waiting?.id === this.beginning?.takesApart;
    const pause = isTakenApart ? replayer.takeApart(reached) : reached;
    this.land(() => landingMidway(worktree.repository, replayer, pause));
    const { reason, line } = pause;
    const stop: RebaseStop = { reason, line };
    if (pause.reason === 'conflicts') stop.rerere = runRerere(worktree, state.options);
    if (pause.reason === 'refused') stop.refusal = pause.refusal;
    return { kind: 'stopped', stop };
  }

  private finish(): RebaseOutcome {
    const { worktree, replayer, action } = this;
    const { repository, options } = worktree;
    assertLeavesCommit(replayer.tip);
    if (this.isWatched && this.hasCommitted) this.checkpoint();
    const landing = this.land(() => landingAtEnd(repository, replayer, action, options.onWarning));
    return concludeRebase(worktree, this.scope, landing, this.state.autostash);
  }

  /** A command may commit, or edit the list, so what follows starts from the disk again. */
  private execute(line: TodoLine): RebaseOutcome | RebaseSession {
    const { worktree, listener, state } = this;
    const { repository } = worktree;
    const note = (current: RebaseState) =>
      writeStateFiles(repository, stateFolder, progressFiles(repository, current));
    note(state);
    const refusal = runCommand(worktree, this.scope, line, !!listener.hasEditor);
    repository.objects.refresh();
    const next = { ...readState(repository), options: state.options };
    if (refusal) {
      if (state.options.reschedulesExec) note({ ...next, todo: [line, ...next.todo] });
      return { kind: 'stopped', stop: { reason: 'exec', line, refusal } };
    }
    assertRunnable(next.todo, true);
    assertMayReplay(this.scope, next, listener);
    return new RebaseSession(worktree, next, listener);
  }
}

export function runSessions(first: RebaseSession): RebaseOutcome {
  let next = first.run();
  while (next instanceof RebaseSession) next = next.run();
  return next;
}
