import { toFailure } from '../../format/errors';
import { flag, text, UsageError } from '../../format/options';
import { RefTransaction, updateRef, type RefUpdate } from '../../store/refs/ref-transaction';
import { defineCommand, expectOperands } from '../command';
import type { Context } from '../context';
import {
  badInstruction,
  idOrAbsence,
  readRefInstructions,
  toRefUpdate,
  type RefInstruction,
} from '../ref-instructions';

type Defaults = Pick<RefUpdate, 'message' | 'noDeref' | 'createReflog'>;

/** What may follow in each state. Updates are allowed wherever `prepare` is. */
const allowedVerbs = {
  implicit: ['start', 'prepare', 'commit', 'abort'],
  started: ['prepare', 'commit', 'abort'],
  prepared: ['commit', 'abort'],
  closed: ['start'],
};

class Session {
  private state: keyof typeof allowedVerbs = 'implicit';
  private updates: RefUpdate[] = [];
  private prepared?: RefTransaction;
  private nextHasNoDeref = false;

  constructor(
    private readonly context: Context,
    private readonly defaults: Defaults,
  ) {}

  run(instructions: Iterable<RefInstruction>): void {
    try {
      for (const instruction of instructions) this.follow(instruction);
      if (this.state === 'implicit') this.prepare().commit();
    } finally {
      this.prepared?.abort();
    }
  }

  private follow(instruction: RefInstruction): void {
    const { verb, values } = instruction;
    if (!allowedVerbs[this.state].includes(values.length > 0 ? 'prepare' : verb)) {
      throw badInstruction(verb, `the transaction is already ${this.state}`);
    }
    if (values.length === 0) return this.control(verb);
    if (verb !== 'option') this.queue(instruction);
    else if (values[0] !== 'no-deref') throw badInstruction(verb, 'the only option is no-deref');
    this.nextHasNoDeref = verb === 'option';
  }

  /** Unlike the engine, this command follows symbolic refs even when it sets one. */
  private queue(instruction: RefInstruction): void {
    const { repository } = this.context;
    const noDeref = !!this.defaults.noDeref || this.nextHasNoDeref;
    const update = toRefUpdate(repository, instruction);
    if (update.noDeref && !noDeref) throw badInstruction(instruction.verb, 'it needs no-deref');
    const isFollowed = instruction.verb.startsWith('symref-') && !noDeref;
    const name = isFollowed ? repository.refs.follow(update.name).name : update.name;
    this.updates.push({ ...this.defaults, ...update, name, noDeref });
  }

  private control(verb: string): void {
    if (verb === 'start') {
      this.state = 'started';
    } else if (verb === 'prepare') {
      this.prepare();
      this.state = 'prepared';
    } else {
      if (verb === 'commit') this.prepare().commit();
      this.prepared?.abort();
      [this.state, this.updates, this.prepared] = ['closed', [], undefined];
    }
    this.context.stdout.line(`${verb}: ok`);
  }

  private prepare(): RefTransaction {
    return (this.prepared ??= new RefTransaction(this.context.repository, this.updates));
  }
}

export default defineCommand({
  summary: 'Set or delete refs, checking their old values',
  usage: [
    '[<options>] <ref> <new> [<old>]',
    '[<options>] -d <ref> [<old>]',
    '[<options>] --stdin [-z]',
  ],
  options: {
    message: text('-m <reason>', 'for the reflog'),
    delete: flag('-d', 'delete the ref'),
    noDeref: flag('--no-deref', 'act on a symbolic ref itself'),
    createReflog: flag('--create-reflog', 'start a reflog if there is none'),
    stdin: flag('--stdin', 'read updates from input, and make all or none'),
    usesNuls: flag('-z', 'its fields end in NUL'),
  },
  run(context, { options, operands }) {
    const { message, noDeref, createReflog, usesNuls = false } = options;
    const defaults = { message, noDeref, createReflog };
    if (options.stdin ? options.delete : usesNuls) {
      throw new UsageError('--stdin goes with -z, and not with -d.');
    }
    if (options.stdin) {
      expectOperands(operands, 0);
      return new Session(context, defaults).run(readRefInstructions(context.stdin, usesNuls));
    }
    expectOperands(operands, options.delete ? 1 : 2, options.delete ? 2 : 3);
    const { repository } = context;
    const [name, ...revisions] = operands;
    const ids = revisions.map((revision) => idOrAbsence(repository, revision));
    if (!options.delete && revisions[0] === '')
      throw badInstruction(name, 'the new value is empty');
    if (!options.delete)
      return updateRef(repository, { ...defaults, name, to: ids[0], from: ids[1] });
    try {
      return updateRef(repository, { ...defaults, name, to: null, from: ids[0] ?? undefined });
    } catch (error) {
      context.report('error', toFailure(error).message);
      return 1;
    }
  },
});
