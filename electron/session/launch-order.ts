import type { CallName } from '../../core/service/contract';
import type { EngineThread } from '../../core/service/contract/call';
import type { EngineCall } from './engine-worker';

const firstRows: CallName = 'history.rows';
/** An empty or unreadable history has no rows to wait for. */
const longestWaitMilliseconds = 700;
/** What the window needs to draw the rows that it was given. */
const drawingMilliseconds = 250;

/**
 * Starting a thread costs as much as drawing the first rows, so calls for the other threads wait
 * until those are out. They keep their order.
 */
export class LaunchOrder {
  private waiting: (() => void)[] | null = [];
  private timer?: NodeJS.Timeout;

  /** `run` starts the call and returns the function that cancels it, as this does. */
  admit(kind: EngineThread, call: EngineCall, run: (call: EngineCall) => () => void): () => void {
    if (!this.waiting || (kind === 'history' && call.name !== firstRows)) return run(call);
    if (kind === 'history') {
      return run({
        ...call,
        send: (text, isLast) => {
          call.send(text, isLast);
          this.endIn(drawingMilliseconds);
        },
      });
    }
    let cancel: (() => void) | undefined;
    let isCancelled = false;
    this.waiting.push(() => {
      cancel = run(call);
      if (isCancelled) cancel();
    });
    if (!this.timer) this.endIn(longestWaitMilliseconds);
    return () => {
      isCancelled = true;
      cancel?.();
    };
  }

  end(): void {
    clearTimeout(this.timer);
    const waiting = this.waiting ?? [];
    this.waiting = null;
    for (const start of waiting) start();
  }

  private endIn(milliseconds: number): void {
    clearTimeout(this.timer);
    if (this.waiting) this.timer = setTimeout(() => this.end(), milliseconds);
  }
}
