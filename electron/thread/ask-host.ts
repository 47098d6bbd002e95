import { MessageChannel, parentPort, receiveMessageOnPort } from 'node:worker_threads';
import type { PromptAnswer } from '../../core/service/contract/prompts';
import type { HostQuestion } from '../../core/service/handler';
import type { FromThread } from './protocol';

/** The host wakes the thread, so this only bounds a wake-up that came just before the sleep. */
const napMilliseconds = 250;

/** Sleeps until the host answers. Null, as if declined, once the call is cancelled. */
export function askHost(
  key: number,
  cancelled: Int32Array,
  question: HostQuestion,
): PromptAnswer | null {
  const { port1: answers, port2: port } = new MessageChannel();
  parentPort?.postMessage({ key, question, port } satisfies FromThread, [port]);
  try {
    while (Atomics.load(cancelled, 0) === 0) {
      const received = receiveMessageOnPort(answers);
      if (received) return received.message as PromptAnswer | null;
      Atomics.wait(cancelled, 0, 0, napMilliseconds);
    }
    return null;
  } finally {
    answers.close();
  }
}
