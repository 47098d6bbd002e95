import type { ObjectId } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import type { ObjectType } from '../../format/object';
import { unlessDamaged, type Reach } from '../../history/objects/reach';
import { statsOf } from '../../store/objects/inventory';
import { Meter, type PackJob } from '../../store/packing/job';
import { LinkReader } from '../../store/packing/pack-links';
import type { StoredView } from '../../store/packing/stored-view';
import { looseIdsIn } from './storage-check';

export interface Unreachable {
  id: ObjectId;
  type: ObjectType;
  /** No other object leads to it either. */
  isDangling: boolean;
}

/** The readable objects outside `reach`, by id. What a partial clone was sent does not count. */
export function findUnreachable(
  view: StoredView,
  reach: Reach,
  options: PackJob & { commitsOnly?: boolean; unsound?: ReadonlyMap<ObjectId, unknown> },
): Unreachable[] {
  const { objects, hash } = view;
  const { packs, folders } = objects.sources;
  const meter = new Meter(options, 'Looking for unreachable objects');
  const found = new Map<ObjectId, ObjectType>();
  const linked = new IdSet(hash.byteLength);
  const links = new LinkReader(hash, (rawIds, start) => void linked.add(rawIds, start));
  const consider = (id: ObjectId) => {
    meter.step();
    unlessDamaged(() => {
      const type = found.has(id) || options.unsound?.has(id) ? null : objects.info(id)?.type;
      if (!type || (options.commitsOnly && type !== 'commit')) return;
      if (type !== 'blob') links.read(type, objects.read(id).data);
      found.set(id, type);
    });
  };
  for (const { index, path } of [...packs]) {
    if (statsOf(path.replace(/pack$/, 'promisor'))) continue;
    for (let position = 0; position < index.count; position++) {
      const rawId = index.idAt(position);
      if (reach.list.ids.find(rawId) < 0) consider(rawId.toString('hex'));
    }
  }
  for (const id of folders.flatMap(looseIdsIn)) if (!reach.has(id)) consider(id);
  meter.finish();
  return [...found.keys()]
    .sort()
    .map((id) => ({ id, type: found.get(id)!, isDangling: linked.findId(id) < 0 }));
}
