import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { walkCommits } from '../../history/walking/walk';
import { commitBehind } from '../../store/objects/commit-behind';
import { mapToSource } from '../../store/refs/refspec';
import type { Repository } from '../../store/repository';
import { refspecsOf } from '../../store/upstream';
import type { PushedRef } from './push-checks';

/**
 * The commits that moving a remote's ref would add to it, and those that it would lose, newest
 * first. For a new ref, or one whose commit is not here, `outgoing` is what none of the remote's
 * branches is known to have.
 */
export function outgoingCommits(
  repository: Repository,
  remote: ByteString,
  { from, to }: Pick<PushedRef, 'from' | 'to'>,
  limit = -1,
): { outgoing: ObjectId[]; overwritten: ObjectId[] } {
  const [before, after] = [from, to].map((id) => id && commitBehind(repository, id));
  const specs = refspecsOf(repository.config, remote, 'fetch');
  const published = () =>
    repository.refs
      .list()
      .filter(({ name }) => !name.startsWith('refs/heads/') && mapToSource(specs, name))
      .flatMap(({ id }) => commitBehind(repository, id) ?? []);
  const between = (tip: ObjectId | null, bases: ObjectId[]) => {
    const tips = tip ? [{ id: tip }, ...bases.map((id) => ({ id, exclude: true }))] : [];
    return [...walkCommits(repository, tips, { maxCount: limit })].map(({ id }) => id);
  };
  return {
    outgoing: between(after, before ? [before] : published()),
    overwritten: between(before, after ? [after] : published().filter((id) => id !== before)),
  };
}
