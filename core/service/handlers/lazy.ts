import type { EngineCallName } from '../contract';
import type { Handlers } from '../handler';

/** Handlers that are loaded on first use, so that a thread starts without their code. */
export function lazyHandlers<Name extends EngineCallName>(
  calls: Record<Name, unknown>,
  load: () => Promise<{ handlers: Handlers<NoInfer<Name>> }>,
): Handlers<Name> {
  const entries = (Object.keys(calls) as Name[]).map((name) => [
    name,
    async (input: never, context: never) => (await load()).handlers[name](input, context),
  ]);
  return Object.fromEntries(entries) as Handlers<Name>;
}
