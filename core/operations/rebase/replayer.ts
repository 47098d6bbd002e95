import { toDisplayText, type ByteString } from '../../format/bytes';
import { cleanMessage, signOff } from '../../format/commit-message';
import type { Failure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parentsOf } from '../../history/ancestry';
import { isBadRevision, resolveCommit } from '../../history/revisions/revision';
import type { MergeSetup } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import { identityOf } from '../../store/identity';
import type { Repository } from '../../store/repository';
import { readForReuse } from '../commit/plan';
import { refusalOf } from '../merging/merge';
import { commentPrefixOf } from '../message';
import { startsEmpty } from './arrange';
import { extendChain, needsEditor, shortenChain } from './fixup-chain';
import type { RebaseState } from './state';
import { applyCommit, recreateMerge } from './step-merges';
import { Tip, type CommitMaker, type NewCommit } from './tip';
import {
  commitOf,
  doesNothing,
  formatTodoLine,
  isFixup,
  newRoot,
  splitLabels,
  unrunnable,
} from './todo';
import type { CommitLine, MergeLine, TodoLine } from './todo';

/** Why the replay cannot go on in memory. `tree` is what the index is to hold meanwhile. */
export type Pause = { line: TodoLine; tree: ObjectId; mergeHeads?: ObjectId[] } & (
  | { reason: 'conflicts'; result: MergeResult }
  | { reason: 'refused'; refusal: Failure }
  | { reason: 'empty' | 'edit' | 'split' | 'break' | 'exec' }
);

interface ReplaySetup {
  merging: MergeSetup;
  maker: CommitMaker;
  /** What the reflog calls the operation. */
  action: ByteString;
  /** Without one, nobody is shown a message, so none may be lost or land on the wrong commit. */
  hasEditor: boolean;
  onMerged?: (result: MergeResult) => void;
  onDropped?: (line: CommitLine) => void;
}

/** Runs a rebase's steps from commit to commit. It touches no ref, no index and no file. */
export class Replayer {
  readonly tip: Tip;

  constructor(
    private readonly repository: Repository,
    readonly state: RebaseState,
    head: ObjectId,
    private readonly setup: ReplaySetup,
  ) {
    this.tip = new Tip(repository, state, head, setup);
  }

  /** Takes the next step, of which there must be one. */
  step(): Pause | null {
    const { state, tip } = this;
    const line = state.todo.shift()!;
    state.done.push(formatTodoLine(line));
    switch (line.verb) {
      case 'pick':
      case 'reword':
      case 'edit':
        return this.pick(line);
      case 'fixup':
      case 'squash':
        return this.join(line);
      case 'merge':
        return this.merge(line);
      case 'exec':
      case 'break':
        return { reason: line.verb, line, tree: tip.tree };
      case 'label':
        state.labels.set(line.text, tip.id);
        return null;
      case 'reset': {
        const [label = ''] = splitLabels(line.text).labels;
        tip.moveTo(label === newRoot ? tip.noParent() : this.resolve(label), 'reset', `'${label}'`);
        return null;
      }
      case 'update-ref': {
        const update = state.branchUpdates.get(line.text);
        if (update) update.to = tip.id;
        return null;
      }
      default:
        return null;
    }
  }

  /** Ends the step that waits. `staged` is the index's tree; with nothing in it, the step is left out. */
  resume(staged: ObjectId, mergeHeads: ObjectId[] = []): void {
    const { state, tip, setup } = this;
    const { waiting, chain } = state;
    const commit = { verb: 'continue', tree: staged, edits: setup.hasEditor };
    if (waiting && (staged !== tip.tree || mergeHeads.length > 0)) {
      const { id: source, amends } = waiting;
      const joined = chain && (chain.settled ?? cleanMessage(chain.draft, 'strip', this.comment));
      const message = setup.hasEditor
        ? waiting.message
        : (joined ?? waiting.message.replace(/\n+$/, '\n'));
      tip.commit({ ...commit, message, source, amends: !!amends, mergeHeads });
      state.chain = null;
    } else if (chain && waiting?.amends) {
      state.chain = waiting.amends === tip.id ? shortenChain(chain, tip.message) : null;
      this.endShortenedChain();
    } else if (waiting && !waiting.amends && !this.isCommittedByHand) {
      this.releaseFixups();
    }
    state.waiting = null;
    if (waiting?.id) this.record(waiting.id);
  }

  /** At an `edit` step, takes the commit back and leaves its changes to be staged. */
  takeApart({ line, tree }: Pause): Pause {
    const { state, tip } = this;
    state.waiting = { id: commitOf(line) ?? null, message: tip.message, amends: null };
    tip.moveTo(parentsOf(this.repository, tip.id)[0], 'split', line.text);
    return { reason: 'split', line, tree };
  }

  private get comment(): ByteString {
    return commentPrefixOf(this.repository.config);
  }

  private get joinsNext(): boolean {
    return isFixup(this.state.todo.find((line) => !doesNothing(line)));
  }

  private get isCommittedByHand(): boolean {
    return this.repository.refs.reflog('HEAD').at(-1)?.message.startsWith('commit') ?? false;
  }

  private endShortenedChain(): void {
    const { state, tip, setup } = this;
    if (!state.chain || this.joinsNext) return;
    const edits = setup.hasEditor && needsEditor(state.chain);
    const message = edits ? tip.message : cleanMessage(tip.message, 'strip', this.comment);
    tip.commit({ verb: 'continue', tree: tip.tree, message, edits, amends: true });
    state.chain = null;
  }

  /** What was to join a commit that is left out would otherwise join the one before it. */
  private releaseFixups(): void {
    const { todo } = this.state;
    while (!this.setup.hasEditor && this.joinsNext) {
      const at = todo.findIndex(isFixup);
      const { id, text } = todo[at] as CommitLine;
      todo[at] = { verb: startsEmpty(this.repository, id) ? 'drop' : 'pick', id, text };
    }
  }

  private record(id: ObjectId): void {
    const { state } = this;
    state.pending.push(id);
    if (this.joinsNext) return;
    for (const old of state.pending.splice(0)) state.rewritten.set(old, this.tip.id);
  }

  private resolve(label: ByteString): ObjectId {
    try {
      return (
        this.state.labels.get(label) ??
        (label === 'HEAD' ? this.tip.id : resolveCommit(this.repository, label))
      );
    } catch (error) {
      if (!isBadRevision(error)) throw error;
      throw unrunnable(
        `"${toDisplayText(label)}" is neither a commit nor a label set by an earlier step.`,
      );
    }
  }

  private messageOf(id: ObjectId): ByteString {
    return readForReuse(this.repository, id).message.replace(/^\n+/, '');
  }

  /** No line of a message that is already committed counts as a comment. */
  private readonly signOff = (message: ByteString) =>
    this.state.options.signOff
      ? signOff(message, identityOf(this.repository, 'committer'), '\0')
      : message;

  /** Commits a result, or says why that has to wait. */
  private conclude(
    line: CommitLine | MergeLine,
    result: MergeResult,
    commit: Omit<NewCommit, 'tree'>,
    { isEmpty = false, shown = commit.message } = {},
  ): Pause | null {
    const { tree } = result;
    const wait = () => {
      const amends = commit.amends ? this.tip.id : null;
      this.state.waiting = { id: line.id ?? null, message: shown, amends };
      return { line, tree, mergeHeads: commit.mergeHeads };
    };
    if (!result.isClean) return { ...wait(), reason: 'conflicts', result };
    if (isEmpty) return { ...wait(), reason: 'empty' };
    try {
      this.tip.commit({ ...commit, tree });
      return null;
    } catch (error) {
      const refusal = refusalOf(error);
      return { ...wait(), reason: 'refused', refusal };
    }
  }

  private apply(id: ObjectId): MergeResult {
    const { repository, state, tip, setup } = this;
    const result = applyCommit(repository, id, tip.tree, state.options, setup.merging);
    setup.onMerged?.(result);
    return result;
  }

  private pick(line: CommitLine): Pause | null {
    const { repository, state, tip, setup } = this;
    const { id, verb } = line;
    const edits = verb === 'reword' && setup.hasEditor;
    if (!edits && tip.canStay(parentsOf(repository, id))) {
      const isLeading = verb === 'pick' && tip.startAt(id);
      if (isLeading && !this.joinsNext) return null;
      if (!isLeading) tip.fastForward(id);
    } else {
      const result = this.apply(id);
      const isRedundant =
        result.isClean && result.tree === tip.tree && !startsEmpty(repository, id);
      const fate = isRedundant ? state.options.empty : 'keep';
      if (fate === 'drop') {
        setup.onDropped?.(line);
        this.releaseFixups();
        this.record(id);
        return null;
      }
      const commit = {
        verb,
        source: id,
        message: this.signOff(this.messageOf(id)),
        edits,
        verifies: edits,
      };
      const pause = this.conclude(line, result, commit, { isEmpty: fate !== 'keep' });
      if (pause) return pause;
    }
    if (verb === 'pick' || edits) {
      this.record(id);
      return null;
    }
    state.waiting = { id, message: tip.message, amends: tip.id };
    return { reason: 'edit', line, tree: tip.tree };
  }

  private join(line: CommitLine): Pause | null {
    const { state, tip, setup, comment } = this;
    if (tip.isBeforeRoot) throw unrunnable(`A ${line.verb} step has no commit before it to join.`);
    const result = this.apply(line.id);
    const joining = { line, headMessage: tip.message, message: this.messageOf(line.id) };
    const chain = (state.chain = extendChain(state.chain, {
      ...joining,
      comment,
      signOff: this.signOff,
    }));
    const isLast = !this.joinsNext;
    const edits = isLast && setup.hasEditor && chain.settled === null;
    const message =
      !isLast || edits
        ? chain.draft
        : (chain.settled ?? cleanMessage(chain.draft, 'strip', comment));
    const isEmpty = result.tree !== tip.tree && result.tree === tip.baseTree;
    const commit = { verb: line.verb, message, edits, amends: true, isInterim: !isLast };
    const pause = this.conclude(line, result, commit, { isEmpty, shown: chain.draft });
    if (pause) return pause;
    if (isLast) state.chain = null;
    this.record(line.id);
    return null;
  }

  private merge(line: MergeLine): Pause | null {
    const { repository, state, tip, setup } = this;
    const { labels, subject } = splitLabels(line.text);
    const heads = labels.map((label) => ({ label, id: this.resolve(label) }));
    const mergeHeads = heads.map(({ id }) => id);
    const { id } = line;
    const edits = line.flag === '-c' && setup.hasEditor;
    const isUnchanged = id && !edits && tip.canStay(parentsOf(repository, id), mergeHeads);
    if (isUnchanged || tip.isBeforeRoot) {
      tip.fastForward(isUnchanged ? id : mergeHeads[0]);
    } else {
      const original = setup.hasEditor ? undefined : id;
      const result = recreateMerge(
        repository,
        { ours: tip.id, heads, original },
        state.options,
        setup.merging,
      );
      if (result) {
        setup.onMerged?.(result);
        const usual = `Merge ${labels.length > 1 ? 'branches' : 'branch'} '${labels.join(' ')}'`;
        const message = id ? this.messageOf(id) : subject || usual;
        const pause = this.conclude(line, result, {
          verb: 'pick',
          source: id,
          message,
          edits,
          mergeHeads,
        });
        if (pause) return pause;
      } else {
        this.releaseFixups();
      }
    }
    if (id) this.record(id);
    return null;
  }
}
