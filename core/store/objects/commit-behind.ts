import type { ObjectId } from '../../format/hash';
import type { Repository } from '../repository';

/** The commit that an id is, or tags. Null for any other object, and for one that is not here. */
export function commitBehind({ objects }: Repository, id: ObjectId): ObjectId | null {
  const end = objects.has(id) ? objects.peel(id) : null;
  return end?.type === 'commit' ? end.id : null;
}
