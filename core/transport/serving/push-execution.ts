import { toDisplayText, type ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError, toFailure } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { isConnected } from '../../history/objects/connectivity';
import type { PackJob } from '../../store/packing/job';
import { StoredView } from '../../store/packing/stored-view';
import { RefTransaction, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { moveBoundary } from '../../store/shallow-file';
import type { IncomingPack } from '../packs/incoming';
import { hiddenRefsOf } from './advertisement';
import { delegate, isDelegated } from './proc-receive';
import { certificateHeaders } from './push-certificate';
import type { PushHooks } from './push-hooks';
import type { PushCommand, PushRequest } from './push-request';
import { PushRules } from './push-rules';

/** Takes a push from the arrival of its pack to its refs. What is refused gets its `refusal`. */
export class PushExecution {
  private readonly isAtomic: boolean;
  /** Where the history of a command ends, if it came from a shallow clone. */
  private readonly cuts = new Map<PushCommand, ObjectId[]>();

  constructor(
    private readonly repository: Repository,
    private readonly request: PushRequest,
    private readonly incoming: IncomingPack | null,
    private readonly hooks: PushHooks,
    private readonly job: PackJob,
  ) {
    this.isAtomic = request.capabilities.has('atomic');
  }

  *run(): Generator<Buffer, void> {
    const { hooks, incoming } = this;
    this.refuseOutright();
    this.refuseDisconnected();
    if (this.isOver()) return;
    if (!(yield* hooks.runOnAll('pre-receive', this.open, incoming?.quarantine.env))) {
      return this.refuseRest('pre-receive hook declined');
    }
    incoming?.accept();
    yield* this.delegate();
    if (this.isOver()) return;
    const view = new StoredView(this.repository, { shallow: [...this.cuts.values()].flat() });
    try {
      const rules = new PushRules(view, hooks);
      for (const command of this.open) {
        command.refusal = yield* rules.judge(command);
        if (this.isAtomic && command.refusal) break;
      }
      if (this.isOver()) return;
      const shallow = this.open.flatMap((command) => this.cuts.get(command) ?? []);
      moveBoundary(this.repository, { shallow });
      // Together is far quicker. One at a time tells which of them is at fault.
      const isPlain = rules.followers.size === 0 && this.open.length > 1;
      if (this.isAtomic) return yield* this.move(this.open, rules, 'atomic transaction failed');
      if (isPlain && this.tryTogether(this.open)) return;
      for (const command of this.open) yield* this.move([command], rules, 'failed to update ref');
    } finally {
      view.close();
    }
  }

  private get open(): PushCommand[] {
    return this.request.commands.filter(({ refusal, outcomes }) => !refusal && !outcomes);
  }

  private refuseRest(refusal: ByteString): void {
    for (const command of this.open) command.refusal = refusal;
  }

  private isOver(): boolean {
    const hasRefusal = this.request.commands.some(({ refusal }) => refusal);
    if (this.isAtomic && hasRefusal) this.refuseRest('atomic push failure');
    return this.open.length === 0;
  }

  private *delegate(): Generator<Buffer, void> {
    const { repository, request, hooks } = this;
    const commands = this.open.filter((command) => isDelegated(repository, command));
    if (commands.length === 0) return;
    try {
      const talk = delegate(repository, request, commands);
      if (hooks.programs.hook('proc-receive') && (yield* hooks.run('proc-receive', {}, talk)))
        return;
    } catch (error) {
      if (!hasErrorCode(error, 'protocol')) throw error;
      yield* hooks.say('error', 'The proc-receive hook gave an answer that makes no sense.');
    }
    for (const command of commands) command.refusal ??= 'fail to run proc-receive hook';
  }

  private refuseOutright(): void {
    const { config } = this.repository;
    const { certificate, pushOptions, commands } = this.request;
    const signedOptions =
      certificate === null ? pushOptions : certificateHeaders(certificate, 'push-option');
    if (signedOptions.join('\0') !== pushOptions.join('\0'))
      this.refuseRest('inconsistent push options');
    const isHidden = hiddenRefsOf(config, 'receive');
    for (const command of commands) {
      if (isHidden(command.name)) {
        command.refusal ??= `deny ${command.to ? 'updating' : 'deleting'} a hidden ref`;
      }
    }
  }

  private refuseDisconnected(): void {
    const { incoming, request, job } = this;
    const updates = this.open.filter(({ to }) => to !== null);
    if (!incoming || this.arrivedWhole(updates)) return;
    const { view } = incoming;
    const cuts = request.theirShallow.filter((id) => view.objects.info(id)?.type === 'commit');
    for (const command of updates) {
      const holdsWith = (shallow: ObjectId[]) =>
        isConnected(view, [command.to!], { ...job, shallow });
      if (holdsWith([])) continue;
      if (cuts.length === 0 || !holdsWith(cuts)) command.refusal = 'missing necessary objects';
      else if (!view.config.getBoolean('receive.shallowUpdate'))
        command.refusal = 'shallow update not allowed';
      else {
        // Only the cuts that it cannot do without are taken over, lest they hide history that is here.
        let needed = cuts;
        for (const cut of cuts) {
          const others = needed.filter((id) => id !== cut);
          if (holdsWith(others)) needed = others;
        }
        this.cuts.set(command, needed);
      }
    }
  }

  private arrivedWhole(updates: PushCommand[]): boolean {
    try {
      this.incoming?.checkConnected(
        updates.map(({ to }) => to!),
        this.job,
      );
      return true;
    } catch (error) {
      if (error instanceof PlaitError && error.code !== 'cancelled') return false;
      throw error;
    }
  }

  private lock(commands: PushCommand[]): RefTransaction {
    const updates = commands.map(({ name, from, to }): RefUpdate => ({
      name,
      from,
      to,
      message: 'push',
    }));
    return new RefTransaction(this.repository, updates);
  }

  private tryTogether(commands: PushCommand[]): boolean {
    let transaction: RefTransaction;
    try {
      transaction = this.lock(commands);
    } catch {
      return false;
    }
    transaction.commit();
    return true;
  }

  /** Files follow only while their branch is locked and known to be movable. */
  private *move(
    commands: PushCommand[],
    rules: PushRules,
    failure: ByteString,
  ): Generator<Buffer, void> {
    let transaction: RefTransaction | undefined;
    try {
      transaction = this.lock(commands);
      for (const command of commands) {
        const worktree = rules.followers.get(command);
        command.refusal = worktree && (yield* rules.checkOut(worktree, command.to!));
        if (!command.refusal) continue;
        for (const other of commands) other.refusal ??= 'atomic push failure';
        return;
      }
      transaction.commit();
    } catch (error) {
      for (const command of commands) command.refusal = failure;
      const names =
        commands.length === 1 ? `${toDisplayText(commands[0].name)} was` : 'The refs were';
      yield* this.hooks.say('error', `${names} not updated. ${toFailure(error).message}`);
    } finally {
      transaction?.abort();
    }
  }
}
