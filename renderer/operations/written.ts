import { refreshRefs } from '../refs/store';

const listeners = new Set<() => unknown>();

/**
 * Calls back after every operation, undo or change of trust in this window, failed ones included.
 * Returns the function that stops listening.
 */
export function onWritten(listener: () => unknown): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Settles once the refs, and every listener that returns a promise, are up to date. */
export function announceWritten(): Promise<unknown> {
  return Promise.allSettled([refreshRefs, ...listeners].map(async (listener) => await listener()));
}
