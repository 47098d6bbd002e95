import type { ObjectId } from '../../format/hash';
import { unlessDamaged } from '../../history/objects/reach';
import { holdsSoundly, takeInventory } from '../../store/objects/inventory';
import type { Repository } from '../../store/repository';
import { assertMayDelete, collecting, type CollectionOptions } from './collection';
import type { Expiry } from './expiry';
import { deleteLoose, deleteStaleFiles, loosePathOf, sweep } from './sweep';

interface PruneOptions extends CollectionOptions {
  expiry: Expiry;
  /** Objects to keep besides. */
  heads?: readonly ObjectId[];
  dryRun?: boolean;
}

/** Deletes unreachable loose objects, and gives them. The type of a damaged one is null. */
export function prune(repository: Repository, options: PruneOptions) {
  const { expiry, heads, dryRun } = options;
  assertMayDelete(repository);
  return collecting(repository, options, (collection) => {
    const { view, reach, inventory } = collection;
    collection.markUsed(heads);
    collection.spareRecent({ loose: expiry, packed: expiry });
    collection.catchUp();
    const loose = [...inventory.loose.keys()]
      .filter((id) => !reach.has(id) && !collection.touched.has(id))
      .sort();
    const pruned = loose.map((id) => ({
      id,
      type: unlessDamaged(() => view.objects.info(id))?.type ?? null,
    }));
    if (dryRun) return pruned;
    sweep(collection, { packs: [], loose });
    deleteStaleFiles(view, inventory, expiry);
    prunePacked(view);
    return pruned;
  });
}

/** Deletes loose objects of which a pack has a sound copy, and gives their paths. */
export function prunePacked(repository: Repository, { dryRun = false } = {}): string[] {
  const inventory = takeInventory(repository);
  // A loose copy of cruft is how an object's grace period is renewed.
  const packs = inventory.packs.filter(({ isCruft }) => !isCruft);
  const ids = [...inventory.loose.keys()]
    .filter((id) => packs.some(({ pack }) => holdsSoundly(pack, id, repository.hash)))
    .sort();
  if (!dryRun) deleteLoose(inventory, ids);
  return ids.map((id) => loosePathOf(inventory, id));
}
