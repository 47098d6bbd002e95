/** Runs `refresh` one at a time. Calls made while a run is waiting to start share that run. */
export function coalesced(refresh: () => Promise<void>): () => Promise<void> {
  let last = Promise.resolve();
  let isWaiting = false;
  const begin = () => {
    isWaiting = false;
    return refresh();
  };
  return () => {
    if (!isWaiting) last = last.then(begin);
    isWaiting = true;
    return last;
  };
}
