export function timed(work: () => unknown) {
  const started = performance.now();
  work();
  return performance.now() - started;
}
