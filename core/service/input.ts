import type { z } from 'zod';
import { PlaitError } from '../format/errors';
import { callGroups, type EngineGroup } from './contract';
import type { Answerer } from './contract/call';

export function answererOf(name: string): Answerer {
  return declaredCall(name).answerer;
}

/** For a call that a thread answers. It finds the handler by this, and so needs no contract. */
export function groupOf(name: string): EngineGroup {
  return declaredCall(name).group as EngineGroup;
}

function declaredCall(name: string) {
  const groups =
    Object.entries<Record<string, { answerer: Answerer; input: z.ZodType }>>(callGroups);
  const found = groups.find(([, calls]) => Object.hasOwn(calls, name));
  if (!found) {
    throw new PlaitError('bad-argument', `There is no call named "${name}". Restart Plait.`);
  }
  return { group: found[0], ...found[1][name] };
}

/** Nothing from a window reaches a handler except through here. */
export function checkedInput(name: string, input: unknown): unknown {
  const parsed = declaredCall(name).input.safeParse(input);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const field = path.length > 0 ? path.join('.') : 'input';
  throw new PlaitError('bad-argument', `${name} cannot use the ${field} it was given: ${message}.`);
}
