import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { aheadBehind } from '../../history/ancestry';
import { abbreviator } from '../../store/objects/abbreviation';
import { expandRefName, plainRefName, shortenRefName } from '../../store/refs/ref-names';
import type { Repository } from '../../store/repository';
import { upstreamOf } from '../../store/upstream';

export interface BranchSummary {
  /** Short; null when HEAD is detached. */
  name: ByteString | null;
  id: ObjectId | null;
  /** `counts` is null when the upstream is gone or the branch has no commit. */
  upstream: { name: ByteString; counts: { ahead: number; behind: number } | null } | null;
}

export function summarizeBranch(repository: Repository): BranchSummary {
  const { refs } = repository;
  const { branch, id } = refs.head();
  const name = branch?.replace(/^refs\/heads\//, '') ?? null;
  const upstream = branch === null ? null : upstreamOf(repository, branch);
  if (upstream === null) return { name, id, upstream };
  const upstreamId = refs.resolve(upstream);
  const counts = id && upstreamId ? aheadBehind(repository, id, upstreamId) : null;
  return { name, id, upstream: { name: shortenRefName(refs, upstream, false), counts } };
}

/** Says where HEAD was detached, from the last checkout in its reflog. */
export function describeDetachedHead(repository: Repository, head: ObjectId | null): ByteString {
  const { refs, objects } = repository;
  const checkout = /^checkout: moving from .*? to (.*)/;
  const entry = refs
    .reflog('HEAD')
    .reverse()
    .find(({ message }) => checkout.test(message));
  if (!entry) return 'Not currently on any branch.';
  const target = checkout.exec(entry.message)?.[1] ?? 'HEAD';
  const names = target === 'HEAD' ? [] : expandRefName(refs, target);
  const named = names.length === 1 ? refs.resolve(names[0]) : null;
  const isStillThere = named !== null && objects.peel(named).id === entry.newId;
  const name = names[0]?.startsWith('refs/heads/') ? names[0] : plainRefName(names[0] ?? '');
  const place = isStillThere ? name : abbreviator(repository)(entry.newId);
  return `HEAD detached ${head === entry.newId ? 'at' : 'from'} ${place}`;
}
