import { PlaitError } from '../format/errors';
import { contract, type CallName } from './contract';
import type { Answerer } from './contract/call';

export function answererOf(name: string): Answerer {
  return declaredCall(name).answerer;
}

function declaredCall(name: string) {
  if (!Object.hasOwn(contract, name)) {
    throw new PlaitError('bad-argument', `There is no call named "${name}". Restart Plait.`);
  }
  return contract[name as CallName];
}

/** Nothing from a window reaches a handler except through here. */
export function checkedInput(name: string, input: unknown): unknown {
  const parsed = declaredCall(name).input.safeParse(input);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const field = path.length > 0 ? path.join('.') : 'input';
  throw new PlaitError('bad-argument', `${name} cannot use the ${field} it was given: ${message}.`);
}
