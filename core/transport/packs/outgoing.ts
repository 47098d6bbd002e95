import { listObjects, type ObjectRequest } from '../../history/objects/list-objects';
import type { PackOptions } from '../../store/packing/pack-plan';
import { writePack, type WrittenPack } from '../../store/packing/pack-writer';
import { StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';

/** A pack of what `wants` reach and `haves` do not, made as it is pulled. */
export function* packFor(
  repository: Repository,
  request: ObjectRequest & PackOptions,
): Generator<Buffer, WrittenPack> {
  const view = new StoredView(repository);
  try {
    return yield* writePack(view, listObjects(view, request), request);
  } finally {
    view.close();
  }
}
