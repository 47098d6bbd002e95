import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { walkCommits } from '../../history/walk';
import { commitBehind } from '../../operations/remotes/fetch-results';
import { outgoingCommits } from '../../operations/remotes/push-preview';
import type { Repository } from '../../store/repository';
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

/** What moving or deleting a ref of a remote would add to it and take from it, as far as is known here. */
export function commitsOfPush(
  repository: Repository,
  remote: ByteString,
  ref: { name: ByteString; from: ObjectId | null; to: ObjectId | null },
) {
  const { outgoing, overwritten } = outgoingCommits(repository, remote, ref);
  const folder = `refs/remotes/${remote}/`;
  const own = ref.name.replace(/^refs\/heads\//, () => folder);
  const isHeldByTwin =
    ref.to === null &&
    repository.refs
      .list(folder)
      .some(({ name, id, target }) => !target && name !== own && id === overwritten[0]);
  return {
    outgoing: commitList(repository, outgoing),
    overwritten: commitList(repository, isHeldByTwin ? [] : overwritten),
  };
}
