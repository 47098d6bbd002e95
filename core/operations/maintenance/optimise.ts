import type { ByteString } from '../../format/bytes';
import { writeCommitGraph } from '../../history/table/commit-graph-writing';
import { takeInventory } from '../../store/objects/inventory';
import { packRefs } from '../../store/refs/ref-maintenance';
import type { Repository } from '../../store/repository';
import { pruneResolutions } from '../rerere/rerere';
import { assertMayDelete, collecting, type CollectionOptions } from './collection';
import { expireAll, pruneExpiryOf, type Expiry } from './expiry';
import { expireReflogs } from './reflog-expiry';
import { Repack, type Compression } from './repack';
import { allReflogNames } from './roots';
import { deleteStaleFiles } from './sweep';

interface OptimiseOptions extends CollectionOptions, Compression {
  /** For unreachable objects. `gc.pruneExpire`, or two weeks. */
  expiry?: Expiry;
  /** Searches for every delta anew, in a wide window. */
  aggressive?: boolean;
  /** Off, unreachable objects wait as loose files. `gc.cruftPacks`, or on. */
  cruft?: boolean;
  /** Off, no reflog loses an entry for its age. */
  expiresReflogs?: boolean;
  /** Logs to empty. */
  emptiedReflogs?: readonly ByteString[];
  /** Whether the commit-graph gets changed-path filters. By default, if it has them. */
  changedPaths?: boolean;
  keptPacks?: readonly string[];
}

export interface Optimised {
  packedObjects: number;
}

function compressionOf({ config }: Repository, options: OptimiseOptions): Compression {
  if (!options.aggressive) return {};
  const {
    window = config.getInteger('gc.aggressiveWindow') ?? 250,
    depth = config.getInteger('gc.aggressiveDepth') ?? 50,
  } = options;
  return { window, depth, reuseDeltas: false };
}

/** Git's gc. It cannot be undone, and no step of it deletes what an earlier one has not secured. */
export function optimise(repository: Repository, options: OptimiseOptions = {}): Optimised {
  assertMayDelete(repository);
  const { config } = repository;
  const { onProgress, throwIfCancelled, changedPaths, emptiedReflogs = [] } = options;
  const { expiry = pruneExpiryOf(repository), cruft = config.getBoolean('gc.cruftPacks') ?? true } =
    options;
  const job = { onProgress, throwIfCancelled };
  return collecting(repository, options, (collection) => {
    const { view, inventory } = collection;
    const aged = options.expiresReflogs === false ? [] : allReflogNames(view);
    expireReflogs(view, aged, job);
    expireReflogs(view, emptiedReflogs, { expire: expireAll });
    const packsRefs = config.getBooleanOr('gc.packRefs', 'notbare') ?? true;
    if (packsRefs === 'notbare' ? !repository.isBare : packsRefs) packRefs(view);
    // While the old one is still there, so that its filters need not be computed again.
    if (config.getBoolean('gc.writeCommitGraph') !== false)
      writeCommitGraph(view, { ...job, changedPaths });
    const packedObjects = new Repack(collection, {
      ...options,
      ...compressionOf(repository, options),
      ...{ all: true, deletes: true, prunes: true, expiry },
      unreachable: cruft ? 'cruft' : 'loose',
    }).run();
    deleteStaleFiles(view, inventory, expiry);
    pruneResolutions(view);
    return { packedObjects };
  });
}

/** Whether there are more loose objects than `gc.auto`, or more packs than `gc.autoPackLimit`. */
export function needsOptimising(repository: Repository, inventory = takeInventory(repository)) {
  const { config } = repository;
  const looseLimit = config.getInteger('gc.auto') ?? 6700;
  const packLimit = config.getInteger('gc.autoPackLimit') ?? 50;
  const packs = inventory.packs.filter(({ isKept, isPromisor }) => !isKept && !isPromisor);
  return (
    looseLimit > 0 &&
    (inventory.loose.size > looseLimit || (packLimit > 0 && packs.length > packLimit))
  );
}

/** Empties some reflogs, and deletes at once all that nothing leads to, whatever undo might want. */
export function forgetUnreachable(
  repository: Repository,
  reflogs: readonly ByteString[],
  job: Pick<OptimiseOptions, 'onProgress' | 'throwIfCancelled'> = {},
): Optimised {
  const forGood = { expiry: expireAll, keepsUndo: false, expiresReflogs: false };
  return optimise(repository, { ...job, ...forGood, emptiedReflogs: reflogs });
}
