import { setImmediate } from 'node:timers/promises';
import type { Batch } from '../contract/files';
import type { CallContext } from '../handler';

/** Other calls on the thread get a turn this often. */
const turnMilliseconds = 15;
const reportMilliseconds = 100;

/** Sends items as they are found, the first at once. A null is only a chance to pause. */
export async function sendInBatches<Item>(
  found: Iterable<Item | null>,
  { report, throwIfCancelled }: CallContext<Batch<Item>>,
): Promise<void> {
  let batch: Batch<Item> = { from: 0, items: [] };
  const send = () => {
    if (batch.items.length > 0) report(batch);
    batch = { from: batch.from + batch.items.length, items: [] };
  };
  let [nextTurn, nextReport] = [performance.now() + turnMilliseconds, 0];
  for (const item of found) {
    if (item !== null) batch.items.push(item);
    throwIfCancelled();
    const now = performance.now();
    if (now < nextTurn) continue;
    if (now >= nextReport && batch.items.length > 0) {
      send();
      nextReport = now + reportMilliseconds;
    }
    await setImmediate();
    nextTurn = performance.now() + turnMilliseconds;
  }
  send();
}
