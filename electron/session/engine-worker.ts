import { Worker } from 'node:worker_threads';
import type { Failure } from '../../core/format/errors';
import type { Reply } from '../../core/service/contract/wire';
import type { FromThread, ThreadData, ToThread } from '../thread/protocol';

export interface EngineCall {
  id: number;
  name: string;
  input: unknown;
  send(text: string, isLast: boolean): void;
}

/** When a window closes, how long its calls may run undisturbed, and then once cancelled. */
const writeGrace = 10_000;
const readGrace = 3000;

/** One engine thread, seen from the host. It starts at the first call, and again after a crash. */
export class EngineWorker {
  private worker?: Worker;
  private lastKey = 0;
  private readonly running = new Map<number, { call: EngineCall; cancel: () => void }>();
  private onIdle?: () => void;
  private isClosing = false;

  constructor(
    private readonly script: string,
    private readonly data: ThreadData,
    private readonly onCrash: (failure: Failure) => void,
  ) {}

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(this.script, { workerData: this.data });
    let cause = 'it ended';
    worker.on('message', (message: FromThread) => this.receive(message));
    worker.on('error', (error) => (cause = error instanceof Error ? error.message : String(error)));
    worker.on('exit', () => this.recover(cause));
    return (this.worker = worker);
  }

  /** Returns the function that cancels the call. */
  run(call: EngineCall): () => void {
    const key = ++this.lastKey;
    const cancelled = new Int32Array(new SharedArrayBuffer(4));
    const cancel = () => void Atomics.store(cancelled, 0, 1);
    const { id, name, input } = call;
    this.start().postMessage({ key, request: { id, name, input, cancelled } } satisfies ToThread);
    this.running.set(key, { call, cancel });
    return cancel;
  }

  /** Reading is cut short. Writing is never killed: it ends, or stops at a safe point. */
  async close(): Promise<void> {
    this.isClosing = true;
    const { worker } = this;
    if (!worker) return;
    const writes = this.data.kind === 'worktree';
    const exited = new Promise((resolve) => worker.once('exit', resolve));
    const cancelAll = () => this.running.forEach(({ cancel }) => cancel());
    const timers = [setTimeout(cancelAll, writes ? writeGrace : 0)];
    if (!writes) timers.push(setTimeout(() => void worker.terminate(), readGrace));
    this.onIdle = () => worker.postMessage('close' satisfies ToThread);
    if (this.running.size === 0) this.onIdle();
    await exited;
    timers.forEach(clearTimeout);
  }

  private receive({ key, text, isLast }: FromThread): void {
    this.running.get(key)?.call.send(text, isLast);
    if (isLast) this.running.delete(key);
    if (this.running.size === 0) this.onIdle?.();
  }

  private recover(cause: string): void {
    this.worker = undefined;
    if (this.isClosing) return;
    const failure: Failure = {
      code: 'engine-crashed',
      message: `Plait's ${this.data.kind} thread stopped (${cause}) and has been restarted. Try again.`,
      data: { thread: this.data.kind },
    };
    for (const [key, { call }] of [...this.running]) {
      const reply: Reply = { kind: 'failure', id: call.id, failure };
      this.receive({ key, text: JSON.stringify(reply), isLast: true });
    }
    this.onCrash(failure);
  }
}
