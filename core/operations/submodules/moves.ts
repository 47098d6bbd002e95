import type { ObjectId } from '../../format/hash';
import { walkCommits, type WalkOptions } from '../../history/walking/walk';
import type { Repository } from '../../store/repository';

/** What moving a submodule from one commit to another adds and removes, newest first. */
export function commitsOfMove(
  submodule: Repository,
  from: ObjectId | null,
  to: ObjectId | null,
  options: WalkOptions = {},
): { added: ObjectId[]; removed: ObjectId[] } {
  const beyond = (tip: ObjectId | null, base: ObjectId | null) => {
    const range = tip ? [{ id: tip }, ...(base ? [{ id: base, exclude: true }] : [])] : [];
    return Array.from(walkCommits(submodule, range, options), ({ id }) => id);
  };
  return { added: beyond(to, from), removed: beyond(from, to) };
}
