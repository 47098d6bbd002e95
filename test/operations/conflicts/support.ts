import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitLines } from '../../../core/format/text/lines';
import { handlers } from '../../../core/service/conflicts/calls';
import { checkedInput } from '../../../core/service/input';
import { conflictsOf } from '../../../core/service/model/resolution';
import { type Take } from '../../../core/service/model/takes';
import { openRepository } from '../../../core/store/repository';
import type { TestRepository } from '../../support/git';

/** A call as the window makes it. */
export async function ask(test: TestRepository, name: string, input = {}) {
  const repository = openRepository(test.path, { env: test.env });
  try {
    const context = { repository, cacheFolder: '', report() {}, throwIfCancelled() {} };
    return await handlers[`conflicts.${name}`](checkedInput(`conflicts.${name}`, input), context);
  } finally {
    repository.close();
  }
}

/** Agrees to the question of trust, where one is asked. */
export const askTrusting = (test: TestRepository, name: string, input = {}) =>
  ask(test, name, input).catch((error) => {
    if (error.code !== 'untrusted') throw error;
    return ask(test, name, { ...input, trusted: [error.data.request.fingerprint] });
  });

export const bytesAt = (test: TestRepository, path: string) => readFileSync(join(test.path, path));

export function statesOf(text) {
  const lines = splitLines(text.result);
  return conflictsOf(text).map((it) =>
    it.stateOf(lines.slice(it.region.result.start, it.region.result.end).join('')),
  );
}

/** The result after a take for each conflict; null leaves one as it is. */
export function afterTaking(text, takeFor: (nth: number) => Take | null) {
  const lines = splitLines(text.result);
  for (const [nth, conflict] of [...conflictsOf(text).entries()].reverse()) {
    const take = takeFor(nth);
    const { start, end } = conflict.region.result;
    if (take) lines.splice(start, end - start, conflict.take(take)!);
  }
  return lines.join('');
}

export async function saveTaking(
  test: TestRepository,
  path: string,
  takeFor: (nth: number) => Take | null,
) {
  const { text, version } = await askTrusting(test, 'open', { path });
  await ask(test, 'save', {
    path,
    version,
    content: { text: afterTaking(text, takeFor), format: text.format },
  });
}
