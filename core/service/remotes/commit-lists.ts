import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { walkCommits } from '../../history/walking/walk';
import type { PushedRef } from '../../operations/remotes/push-checks';
import { commitBehind } from '../../store/objects/commit-behind';
import { mapToSource } from '../../store/refs/refspec';
import type { Repository } from '../../store/repository';
import { refspecsOf } from '../../store/upstream';
import type { CommitList } from '../contract/remotes';
import { briefOf } from '../merging/status';

const mostCommitsNamed = 200;

export function commitList(repository: Repository, ids: ObjectId[]): CommitList {
  const commits = ids.slice(0, mostCommitsNamed).map((id) => briefOf(repository, id));
  return { commits, commitCount: ids.length };
}

/** Newest first. Both lists may hold tags, and things that are no commits. */
export function commitsBetween(repository: Repository, bases: ObjectId[], tips: ObjectId[]) {
  const known = new Set(bases);
  const fresh = tips.filter((id) => !known.has(id));
  if (fresh.length === 0) return [];
  const ends = (ids: ObjectId[], exclude: boolean) =>
    ids.flatMap((id) => commitBehind(repository, id) ?? []).map((id) => ({ id, exclude }));
  const walk = walkCommits(repository, [...ends(fresh, false), ...ends([...known], true)]);
  return Array.from(walk, ({ id }) => id);
}

type RefMove = Pick<PushedRef, 'name' | 'from' | 'to'>;

/**
 * The commits that a remote's ref would lose. For a deletion, those that none of its branches
 * would still hold, as far as is known here, once all of `moves` are made.
 */
export function lostCommits(
  repository: Repository,
  remote: ByteString,
  { from, to }: RefMove,
  moves: RefMove[],
): CommitList {
  const survivors = () => {
    const specs = refspecsOf(repository.config, remote, 'fetch');
    const moved = new Set(moves.map(({ name }) => name));
    const untouched = repository.refs.list('refs/remotes/').filter(({ name, target }) => {
      const source = target ? null : mapToSource(specs, name);
      return source !== null && !moved.has(source);
    });
    const branches = moves.filter(({ name }) => name.startsWith('refs/heads/'));
    return [...untouched.map(({ id }) => id), ...branches.flatMap((move) => move.to ?? [])];
  };
  const lost = from ? commitsBetween(repository, to ? [to] : survivors(), [from]) : [];
  return commitList(repository, lost);
}
