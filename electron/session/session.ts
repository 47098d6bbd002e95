import { PlaitError, toFailure } from '../../core/format/errors';
import type { OpenedRepository } from '../../core/service/contract/app';
import type { EngineThread } from '../../core/service/contract/call';
import { windowMessage, type HostMessage, type Reply } from '../../core/service/contract/wire';
import { answererOf, checkedInput } from '../../core/service/input';
import { environmentFor } from '../launcher/launch';
import type { Emit } from '../watch/repository-watcher';
import type { Destination, LocatedRepository } from './destination';
import { Engine } from './engine';
import { EngineWorker, type EngineCall } from './engine-worker';
import type { Logins } from './logins';
import { Presence } from './presence';
import { Prompts } from './prompts';
import type { EnginePaths } from './spare-thread';

/** One load of the page. A reload makes a new one, which hears nothing meant for the old. */
interface Page {
  send(text: string): void;
  /** For each engine call under way, how to cancel it and whether it may be writing. */
  calls: Map<number, { cancel: () => void; writes: boolean }>;
}

/** The host's side of one window, whichever host that is. */
export class Session {
  readonly prompts: Prompts;
  /** For the next page that starts. */
  readonly notices: string[] = [];
  private engine?: Engine;
  private presence?: Presence;
  private enginesEnded: Promise<unknown> = Promise.resolve();
  private cloner?: EngineWorker;
  private page?: Page;

  constructor(
    public destination: Destination,
    private readonly paths: EnginePaths,
    logins: Logins,
    private readonly answerHostCall: (name: string, input: unknown) => unknown,
  ) {
    this.prompts = new Prompts(logins, this.emit);
    if (destination.repository) this.show(destination.repository);
  }

  get opened(): OpenedRepository | null {
    const { repository } = this.destination;
    if (!repository) return null;
    const { path, name, args, blame } = repository;
    return { path, name, args, blame };
  }

  get isEmpty(): boolean {
    return !this.opened && !this.destination.mergeTool;
  }

  /** Fills an empty window, or gives new arguments to one that has this repository. */
  show(repository: LocatedRepository): void {
    this.destination = { repository, failure: null };
    if (!this.presence) this.startEngine(repository);
    if (this.opened) this.emit('repository-opened', this.opened);
  }

  readonly emit: Emit = (name, payload) => {
    this.page?.send(JSON.stringify({ kind: 'event', name, payload } satisfies HostMessage));
  };

  /** Takes a newly loaded page in place of any earlier one. */
  connect(send: (text: string) => void): void {
    this.disconnect();
    const page: Page = { send: (text) => this.page === page && send(text), calls: new Map() };
    this.page = page;
  }

  /** Anything that is not one of our messages is dropped: it has no id to answer to. */
  receive(text: string): void {
    const { page } = this;
    const message = windowMessage.safeParse(parseJson(text)).data;
    if (!page || !message) return;
    if (message.kind === 'cancel') page.calls.get(message.id)?.cancel();
    else void this.answer(page, message.id, message.name, message.input);
  }

  focused(): void {
    if (!this.noticeLoss()) this.engine?.watcher.catchUp();
  }

  async close(): Promise<void> {
    this.disconnect();
    this.presence?.close();
    this.presence = undefined;
    await Promise.all([this.engine?.close(), this.cloner?.close(), this.enginesEnded]);
  }

  private startEngine(repository: LocatedRepository): void {
    this.engine = new Engine(repository, this.paths, this.emit);
    this.presence = new Presence(repository);
  }

  /** Whatever happens on disk makes the page call, so that is when to look. */
  private noticeLoss(): PlaitError | null {
    const { presence } = this;
    if (!presence || presence.isThere) return null;
    this.enginesEnded = Promise.all([this.enginesEnded, this.engine?.close()]);
    this.engine = undefined;
    presence.awaitReturn((repository) => {
      this.destination = { repository, failure: null };
      // The old page's writes were meant for what was there before.
      this.emit('repository-returned', {});
      this.disconnect();
      this.startEngine(repository);
    });
    const { loss } = presence;
    this.emit('repository-lost', toFailure(loss));
    return loss;
  }

  private disconnect(): void {
    for (const { cancel, writes } of this.page?.calls.values() ?? []) if (!writes) cancel();
    this.page = undefined;
    this.prompts.withdraw();
  }

  private run(thread: EngineThread, call: EngineCall): () => void {
    if (thread === 'clone') {
      const data = { kind: thread, folder: null, env: environmentFor({}) };
      this.cloner ??= new EngineWorker(this.paths, data, (it) => this.emit('engine-restarted', it));
      return this.cloner.run(call);
    }
    const loss = this.noticeLoss();
    if (loss || !this.engine) throw loss ?? noRepository();
    return this.engine.run(thread, call);
  }

  private async answer(page: Page, id: number, name: string, input: unknown): Promise<void> {
    const reply = (message: Reply) => page.send(JSON.stringify(message));
    try {
      const answerer = answererOf(name);
      if (answerer === 'host') {
        const output = await this.answerHostCall(name, checkedInput(name, input));
        return reply({ kind: 'result', id, output: output ?? null });
      }
      const call: EngineCall = {
        ...{ id, name, input },
        send: (text, isLast) => {
          if (isLast) page.calls.delete(id);
          if (isLast) this.prompts.withdraw(call);
          page.send(text);
        },
        // A write outlives its page, and then has no one to ask.
        ask: (question, reply) =>
          question.kind === 'prompt' && this.page !== page
            ? reply(null)
            : this.prompts.ask(call, question, reply),
      };
      const cancel = this.run(answerer, call);
      page.calls.set(id, { cancel, writes: answerer === 'worktree' });
    } catch (error) {
      reply({ kind: 'failure', id, failure: toFailure(error) });
    }
  }
}

export function noRepository(): PlaitError {
  return new PlaitError('not-a-repository', 'This window has no repository. Open one first.');
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
