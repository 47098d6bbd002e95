import { toBuffer, toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import type { Environment } from '../../store/environment';
import { Programs, type ProgramPolicy, type RunOptions } from '../../store/programs/programs';
import type { Repository } from '../../store/repository';
import type { Conversation, ServingOptions, SideBands } from './conversation';
import type { SignatureChecker } from './push-certificate';
import type { RefMove } from './push-request';

export interface ReceivingOptions extends ServingOptions {
  /** Whether the served repository's hooks may run. As in Git, they may by default. */
  policy?: ProgramPolicy;
  /** Without it, hooks are told that a certificate's signature could not be checked. */
  checkSignature?: SignatureChecker;
  /** Is given the messages for a client that has no side band to take them. */
  onMessage?: (bytes: Buffer) => void;
}

const hookNames = [
  'pre-receive',
  'proc-receive',
  'update',
  'push-to-checkout',
  'post-receive',
  'post-update',
] as const;

/** Runs the hooks of a push, and passes what they and the server have to say on to the client. */
export class PushHooks {
  readonly programs: Programs;
  /** Push options and the certificate, for `pre-receive` and `post-receive`. */
  pushEnv: Environment = {};

  constructor(
    private readonly repository: Repository,
    private readonly bands: SideBands | null,
    private readonly options: ReceivingOptions,
  ) {
    this.programs = new Programs(repository, options.policy);
  }

  /** Refuses before anything changes, rather than halfway. */
  assertMayRun(): void {
    for (const hook of hookNames.map((name) => this.programs.hook(name))) {
      if (hook) this.programs.assertMayRun(hook);
    }
  }

  /** `sentence` is display text. */
  *say(level: 'error' | 'warning', sentence: string): Generator<Buffer> {
    yield* this.pass(toBuffer(`${level}: ${toByteString(sentence)}\n`));
  }

  *runOnAll(name: 'pre-receive' | 'post-receive', commands: RefMove[], env: Environment = {}) {
    const input = toBuffer(commands.map((it) => `${this.fieldsOf(it).join(' ')}\n`).join(''));
    return yield* this.run(name, { input, env: { ...this.pushEnv, ...env } });
  }

  *runUpdate(command: RefMove) {
    const [from, to, name] = this.fieldsOf(command);
    return yield* this.run('update', { args: [toDisplayText(name), from, to] });
  }

  /**
   * Gives whether the hook agreed, as one that does not exist does. With `talk`, the hook's standard
   * streams carry that, and only its errors reach the client.
   */
  *run(
    name: (typeof hookNames)[number],
    call: RunOptions,
    talk?: Conversation,
  ): Generator<Buffer, boolean> {
    const hook = this.programs.hook(name);
    if (!hook) return true;
    const throwIfCancelled = () => {
      this.bands?.keepAlive();
      this.options.throwIfCancelled?.();
    };
    const running = this.programs.start(hook, {
      args: call.args,
      cwd: this.repository.gitDir,
      env: { GIT_DIR: '.', GIT_WORK_TREE: undefined, ...call.env },
      throwIfCancelled: this.options.throwIfCancelled,
    });
    // Gives whether there is more to hear.
    const answer = (heard: Buffer | null) => {
      let step = talk?.next(heard);
      for (; step?.value; step = talk?.next(null)) running.write(step.value);
      if (step?.done !== false) running.endInput();
      return step?.done === false;
    };
    try {
      if (call.input) running.write(call.input);
      for (let isListening = answer(null); ;) {
        const event = running.next(throwIfCancelled);
        if ('status' in event) return event.status === 0 && !isListening;
        if (isListening && event.stream === 'stdout') isListening = answer(event.data);
        else yield* this.pass(event.data);
      }
    } finally {
      running.stop();
    }
  }

  private *pass(bytes: Buffer): Generator<Buffer> {
    if (this.bands) yield this.bands.message(bytes);
    else this.options.onMessage?.(bytes);
  }

  private fieldsOf({ from, to, name }: RefMove): ByteString[] {
    const { nullId } = this.repository.hash;
    return [from ?? nullId, to ?? nullId, name];
  }
}
