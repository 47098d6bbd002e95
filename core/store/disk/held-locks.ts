import { toByteString, type ByteString } from '../../format/bytes';

export interface LockNews {
  lock: ByteString;
  isHeld: boolean;
}

let listener: ((news: LockNews) => void) | undefined;

/** A thread that dies runs no `finally`, so someone outside it must know which locks to remove. */
export function reportLocksTo(tell: (news: LockNews) => void): void {
  listener = tell;
}

/** Call after taking a lock and before giving it up, so that another's is never taken for ours. */
export function noteLock(path: string | Buffer, isHeld: boolean): void {
  listener?.({
    lock: typeof path === 'string' ? toByteString(path) : path.toString('latin1'),
    isHeld,
  });
}
