import type { z } from 'zod';

/**
 * Who answers a call. Each window has one engine thread of each kind, started when first needed,
 * so that a long job never delays the diff just clicked. `host` is the main process itself.
 * `search` only reads, so the host may end it when a call will not stop, as in a runaway regex.
 * `share` is kept for as long as the repository is served to others.
 * `network` waits for remotes, and `clone` does so with no repository, in any window.
 */
export type EngineThread =
  'history' | 'detail' | 'worktree' | 'job' | 'search' | 'share' | 'network' | 'clone';
export type Answerer = EngineThread | 'host';

export interface Progress {
  label: string;
  done: number;
  total?: number;
}

/** Inputs, outputs and updates must survive JSON: the browser host sends them that way. */
interface Call<Input extends z.ZodType, Output, Update, By extends Answerer> {
  readonly answerer: By;
  readonly input: Input;
  /** Never set; it carries the types. */
  readonly types?: { output: Output; update: Update };
}

/** Declares a call: `call('detail', z.object({ ... })).returns<Result>()`. */
export function call<By extends Answerer, Input extends z.ZodType>(answerer: By, input: Input) {
  return {
    returns: <Output, Update = Progress>(): Call<Input, Output, Update, By> => ({
      answerer,
      input,
    }),
  };
}
