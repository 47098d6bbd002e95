import type { Repository } from '../store/repository';
import type { EngineCallName, OutputOf, ParsedInputOf, UpdateOf } from './contract';

export interface CallContext<Update> {
  /** One per thread, kept between calls, so handlers may hang caches on it with a WeakMap. */
  readonly repository: Repository;
  /** Where Plait may keep data that is safe to delete. */
  readonly cacheFolder: string;
  readonly report: (update: Update) => void;
  /** Throws `cancelled` once the caller has given up. Cheap enough for inner loops. */
  readonly throwIfCancelled: () => void;
}

export type Handlers<Names extends EngineCallName> = {
  [Name in Names]: (
    input: ParsedInputOf<Name>,
    context: CallContext<UpdateOf<Name>>,
  ) => OutputOf<Name> | Promise<OutputOf<Name>>;
};
