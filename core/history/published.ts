import type { ByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import type { Repository } from '../store/repository';
import { upstreamOf } from '../store/upstream';
import { isAncestor, parentsOf } from './ancestry';
import { walkCommits } from './walking/walk';

export interface Published {
  /** In the order given. */
  ids: ObjectId[];
  /** The first few remote-tracking branches that hold any of them, by full name. */
  refs: ByteString[];
}

const mostRefsNamed = 3;

/** Those of some commits that a remote-tracking branch reaches, so that others may have them. */
export function publishedAmong(
  repository: Repository,
  commits: readonly ObjectId[],
  throwIfCancelled?: () => void,
): Published {
  const { refs, objects } = repository;
  const remotes = refs
    .list('refs/remotes/')
    .filter(({ id, target }) => !target && objects.info(id)?.type === 'commit');
  if (remotes.length === 0 || commits.length === 0) return { ids: [], refs: [] };
  const tips = [
    ...commits.map((id) => ({ id })),
    ...remotes.map(({ id }) => ({ id, exclude: true })),
  ];
  const shared = new Set(commits);
  for (const { id } of walkCommits(repository, tips, { throwIfCancelled })) shared.delete(id);
  const ids = [...shared];
  const oldest = ids.filter((id) => !parentsOf(repository, id).some((it) => shared.has(it)));
  const upstream = upstreamOf(repository, refs.currentBranch() ?? '');
  const holders: ByteString[] = [];
  for (const { name, id } of remotes.sort(
    (a, b) => +(b.name === upstream) - +(a.name === upstream),
  )) {
    throwIfCancelled?.();
    if (oldest.some((commit) => isAncestor(repository, commit, id))) holders.push(name);
    if (holders.length === mostRefsNamed) break;
  }
  return { ids, refs: holders };
}
