import { changesCalls } from '../contract/changes';
import type { Handlers } from '../handler';

type Name = keyof typeof changesCalls;

/** Loaded on first use, so that a thread starts without the code that writes. */
export const changesHandlers = Object.fromEntries(
  (Object.keys(changesCalls) as Name[]).map((name) => [
    name,
    async (input: never, context: never) => {
      const { handlers } = await import('../changes/handlers');
      return handlers[name](input, context);
    },
  ]),
) as Handlers<Name>;
