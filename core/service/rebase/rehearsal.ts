import type { ObjectId } from '../../format/hash';
import type { MergeSetup } from '../../merge/options';
import type { MergeResult } from '../../merge/result';
import type { RebasePlan } from '../../operations/rebase/plan';
import { Replayer, type Pause } from '../../operations/rebase/replayer';
import { stateFor } from '../../operations/rebase/start';
import { applyCommit } from '../../operations/rebase/step-merges';
import { assertRunnable, commitOf } from '../../operations/rebase/todo';
import { writeCommit } from '../../store/objects/commit-writer';
import type { Repository } from '../../store/repository';
import type { RebaseForecast, ResultingCommit } from '../contract/rebase';
import type { KeyedLine } from './todo-of-steps';

/** Runs every step in memory, and on through each stop. `repository` must keep nothing that it is given. */
export class Rehearsal {
  readonly fates: RebaseForecast['fates'] = {};
  /** What is on disk at the first stop. */
  firstStop?: Pause;
  firstConflict?: MergeResult;
  private readonly replayer: Replayer;
  /** Each commit that the tip has been at through a step of its own, in that order. */
  private readonly reached = new Map<ObjectId, KeyedLine>();

  constructor(
    private readonly repository: Repository,
    private readonly plan: RebasePlan,
    lines: readonly KeyedLine[],
    private readonly merging: MergeSetup,
  ) {
    const state = stateFor(
      repository,
      plan,
      lines.map(({ line }) => line),
    );
    assertRunnable(state.todo, false);
    this.replayer = new Replayer(repository, state, state.onto, {
      merging,
      action: 'rebase',
      hasEditor: false,
      maker: (draft) => writeCommit(repository, draft),
      onDropped: () =>
        (this.fates[lines[state.done.length - 1].key] = { fate: 'empty', paths: [] }),
    });
    for (const keyed of lines) {
      merging.throwIfCancelled?.();
      const before = this.tip.id;
      const pause = this.replayer.step();
      if (pause) this.pass(pause, keyed.key);
      if (commitOf(keyed.line) && this.tip.id !== before) this.reached.set(this.tip.id, keyed);
    }
  }

  get tip() {
    return this.replayer.tip;
  }

  get movesOtherBranches(): boolean {
    return [...this.replayer.state.branchUpdates.values()].some(({ from, to }) => from !== to);
  }

  /** The commits that the branches will have, children first. */
  result(): ResultingCommit[] {
    const { repository, plan, tip } = this;
    const updates = [...this.replayer.state.branchUpdates];
    const ends = [
      [plan.branch ?? 'HEAD', tip.id] as const,
      ...updates.map(([name, { to }]) => [name, to] as const),
    ];
    const originals = new Set(plan.commits.map(({ id }) => id));
    const wanted = new Set(ends.map(([, id]) => id));
    return [...this.reached].reverse().flatMap(([id, { group, isFirstPart = false }]) => {
      if (!wanted.has(id)) return [];
      const { parents } = repository.objects.readCommit(id);
      for (const parent of parents) wanted.add(parent);
      const branches = ends.filter(([, end]) => end === id).map(([name]) => name);
      return { id, parents, key: group, isFirstPart, isUnchanged: originals.has(id), branches };
    });
  }

  private pass(pause: Pause, key: number): void {
    const { repository, replayer, merging } = this;
    this.firstStop ??= pause;
    let { tree } = pause;
    if (pause.reason === 'conflicts') {
      const paths = [...pause.result.conflicts.keys()];
      this.fates[key] = { fate: this.firstConflict ? 'may-conflict' : 'conflicts', paths };
      this.firstConflict ??= pause.result;
      const id = pause.mergeHeads ? undefined : commitOf(pause.line);
      const guess =
        id &&
        applyCommit(repository, id, this.tip.tree, { strategyOptions: ['theirs'] }, merging).tree;
      if (guess && guess !== this.tip.tree) tree = guess;
    }
    // The user stops there to change the commit, so it and all after it count as rewritten.
    if (pause.reason === 'edit')
      this.tip.commit({ verb: 'edit', tree, message: `${this.tip.message}\n`, amends: true });
    replayer.resume(tree, pause.mergeHeads);
  }
}
