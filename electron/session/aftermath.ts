import { unlinkSync } from 'node:fs';
import { toBuffer, type ByteString } from '../../core/format/bytes';
import type { Failure } from '../../core/format/errors';
import type { EngineThread } from '../../core/service/contract/call';
import type { LockNews } from '../../core/store/disk/held-locks';

/** More deaths than this, within that many milliseconds, are no accident. */
const [mostAccidents, accidentSpan] = [3, 10 * 60_000];

const tasks: Record<EngineThread, string> = {
  history: 'reads the history',
  detail: 'reads commits and files',
  worktree: 'makes changes',
  job: 'runs long jobs',
  search: 'searches',
  share: 'shares this repository',
  network: 'talks to remotes',
  clone: 'clones',
};

/** Clears up after the deaths of one kind of thread, and puts them into words. */
export class Aftermath {
  private readonly locks = new Set<ByteString>();
  private deaths: number[] = [];

  noteLock({ lock, isHeld }: LockNews): void {
    if (isHeld) this.locks.add(lock);
    else this.locks.delete(lock);
  }

  removeLocks(): void {
    for (const lock of this.locks) {
      try {
        unlinkSync(toBuffer(lock));
      } catch {
        // If it is still there, the next write names it.
      }
    }
    this.locks.clear();
  }

  explain(thread: EngineThread, cause: unknown): { failure: Failure; keepsHappening: boolean } {
    const now = performance.now();
    this.deaths = [...this.deaths.filter((time) => now - time < accidentSpan), now];
    const keepsHappening = this.deaths.length > mostAccidents;
    const sentences = [
      `The part of Plait that ${tasks[thread]} ${fateOf(cause)}.`,
      keepsHappening ? 'This keeps happening.' : 'It has been restarted, so you can try again.',
      thread === 'worktree' && 'If a change was left half done, Undo takes it back.',
    ];
    const message = sentences.filter(Boolean).join(' ');
    return { failure: { code: 'engine-crashed', message, data: { thread } }, keepsHappening };
  }
}

function fateOf(cause: unknown): string {
  if (!(cause instanceof Error)) return 'stopped unexpectedly';
  const isOutOfMemory = 'code' in cause && cause.code === 'ERR_WORKER_OUT_OF_MEMORY';
  return isOutOfMemory ? 'ran out of memory' : `stopped unexpectedly (${cause.message})`;
}
