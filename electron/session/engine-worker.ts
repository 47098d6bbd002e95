import type { Worker } from 'node:worker_threads';
import type { Failure } from '../../core/format/errors';
import type { EngineThread } from '../../core/service/contract/call';
import type { PromptAnswer } from '../../core/service/contract/prompts';
import type { Reply } from '../../core/service/contract/wire';
import type { HostQuestion } from '../../core/service/handler';
import { checkedInput, groupOf } from '../../core/service/input';
import type {
  FromThread,
  ThreadData,
  ThreadQuestion,
  ThreadReply,
  ToThread,
} from '../thread/protocol';
import { Aftermath } from './aftermath';
import { takeThread, type EnginePaths } from './spare-thread';

export interface EngineCall {
  id: number;
  name: string;
  input: unknown;
  send(text: string, isLast: boolean): void;
  /** Without this, its questions get no answer. */
  ask?(question: HostQuestion, reply: (answer: PromptAnswer | null) => void): void;
}

/** When a window closes, how long its calls may run undisturbed, and then once cancelled. */
const writeGrace = 10_000;
const readGrace = 3000;

/** Threads that only read and run people's patterns, inside which no flag can be polled. */
const expendable: EngineThread[] = ['search'];
/** How long a cancelled call may keep such a thread before the thread is replaced. */
const cancelGrace = 1000;

interface Running {
  call: EngineCall;
  cancelled: Int32Array;
}

/** One engine thread, seen from the host. It starts at the first call, and again after a crash. */
export class EngineWorker {
  private worker?: Worker;
  private lastKey = 0;
  private readonly aftermath = new Aftermath();
  private readonly running = new Map<number, Running>();
  private onIdle?: () => void;
  private isClosing = false;
  private isReplacing = false;

  constructor(
    private readonly paths: EnginePaths,
    private readonly data: ThreadData,
    private readonly onCrash: (failure: Failure) => void,
  ) {}

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = takeThread(this.paths);
    worker.postMessage(this.data);
    let cause: unknown;
    worker.on('message', (message: FromThread) => {
      if ('lock' in message) this.aftermath.noteLock(message);
      else if ('question' in message) this.ask(message);
      else this.receive(message);
    });
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => this.recover(cause));
    return (this.worker = worker);
  }

  /** Returns the function that cancels the call. Throws if the contract does not allow it. */
  run(call: EngineCall): () => void {
    const key = ++this.lastKey;
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    this.post(key, { call, cancelled });
    return () => {
      Atomics.store(cancelled, 0, 1);
      Atomics.notify(cancelled, 0);
      if (!expendable.includes(this.data.kind)) return;
      setTimeout(() => this.running.has(key) && this.replace(), cancelGrace).unref();
    };
  }

  private post(key: number, running: Running): void {
    const { id, name, input } = running.call;
    const checked = { group: groupOf(name), input: checkedInput(name, input) };
    const request = { id, name, ...checked, cancelled: running.cancelled };
    this.start().postMessage({ key, request } satisfies ToThread);
    this.running.set(key, running);
  }

  private replace(): void {
    this.isReplacing = true;
    void this.worker?.terminate();
  }

  /** Reading is cut short. Writing is never killed: it ends, or stops at a safe point. */
  async close(): Promise<void> {
    this.isClosing = true;
    const { worker } = this;
    if (!worker) return;
    const writes = this.data.kind === 'worktree';
    const exited = new Promise((resolve) => worker.once('exit', resolve));
    const cancelAll = () => this.running.forEach(({ cancelled }) => Atomics.store(cancelled, 0, 1));
    const timers = [setTimeout(cancelAll, writes ? writeGrace : 0)];
    if (!writes) timers.push(setTimeout(() => void worker.terminate(), readGrace));
    this.onIdle = () => worker.postMessage('close' satisfies ToThread);
    if (this.running.size === 0) this.onIdle();
    await exited;
    timers.forEach(clearTimeout);
  }

  private ask({ key, question, port }: ThreadQuestion): void {
    const running = this.running.get(key);
    const reply = (answer: PromptAnswer | null) => {
      port.postMessage(answer);
      if (running) Atomics.notify(running.cancelled, 0);
    };
    if (running?.call.ask) running.call.ask(question, reply);
    else reply(null);
  }

  private receive({ key, text, isLast }: ThreadReply): void {
    this.running.get(key)?.call.send(text, isLast);
    if (isLast) this.running.delete(key);
    if (this.running.size === 0) this.onIdle?.();
  }

  private recover(cause: unknown): void {
    this.worker = undefined;
    this.aftermath.removeLocks();
    if (this.isClosing) return;
    if (this.isReplacing) return this.startOver();
    const { failure, keepsHappening } = this.aftermath.explain(this.data.kind, cause);
    for (const [key, { call }] of [...this.running]) this.fail(key, call, failure);
    // The window answers this news by reading everything again, which may be the very cause.
    if (!keepsHappening) this.onCrash(failure);
  }

  /** Calls that are still wanted begin again on the new thread, so their updates may repeat. */
  private startOver(): void {
    this.isReplacing = false;
    for (const [key, running] of [...this.running]) {
      if (Atomics.load(running.cancelled, 0) === 0) this.post(key, running);
      else this.fail(key, running.call, { code: 'cancelled', message: 'Cancelled.' });
    }
  }

  private fail(key: number, { id }: EngineCall, failure: Failure): void {
    const reply: Reply = { kind: 'failure', id, failure };
    this.receive({ key, text: JSON.stringify(reply), isLast: true });
  }
}
