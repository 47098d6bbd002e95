import { z } from 'zod';
import { callGroups } from '../../core/service/contract';
import { call } from '../../core/service/contract/call';

const input = z.object({ script: z.string(), file: z.string().default('') });

/** Adds to the contract one call for each thread, which does what its input says. */
export function declareScriptedCalls() {
  const threads = [
    'history',
    'detail',
    'worktree',
    'job',
    'search',
    'share',
    'network',
    'clone',
  ] as const;
  for (const thread of threads)
    callGroups.historyCalls[`test.${thread}`] = call(thread, input).returns();
  return threads.map((thread) => `test.${thread}`);
}

export function withdrawScriptedCalls(names: string[]) {
  for (const name of names) delete callGroups.historyCalls[name];
}
