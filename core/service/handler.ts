import type { Environment } from '../store/environment';
import type { Repository } from '../store/repository';
import type { Login } from '../transport/scope';
import type { EngineCallName, EngineGroup, OutputOf, ParsedInputOf, UpdateOf } from './contract';
import type { Account, Prompt, PromptAnswer } from './contract/prompts';

/** The host holds the logins, and shows prompts. */
export type HostQuestion =
  | { kind: 'prompt'; prompt: Prompt }
  | { kind: 'recall'; url: string; username?: string }
  | { kind: 'keep'; url: string; login: Login; remember: boolean }
  | ({ kind: 'forget' } & Account);

/** Blocks the thread until there is an answer. Null for none, or once the call is cancelled. */
export type AskHost = (question: HostQuestion) => PromptAnswer | null;

export interface CallContext<Update> {
  /** One per thread, kept between calls, so handlers may hang caches on it with a WeakMap. */
  readonly repository: Repository;
  /** The repository's, or the user's on a thread that has none. */
  readonly env: Environment;
  /** Where Plait may keep data that is safe to delete. */
  readonly cacheFolder: string;
  readonly report: (update: Update) => void;
  readonly ask: AskHost;
  /** Throws `cancelled` once the caller has given up. Cheap enough for inner loops. */
  readonly throwIfCancelled: () => void;
}

export type FindHandler = (
  group: EngineGroup,
  name: string,
) => Promise<(input: unknown, context: CallContext<unknown>) => unknown>;

export type Handlers<Names extends EngineCallName> = {
  [Name in Names]: (
    input: ParsedInputOf<Name>,
    context: CallContext<UpdateOf<Name>>,
  ) => OutputOf<Name> | Promise<OutputOf<Name>>;
};
