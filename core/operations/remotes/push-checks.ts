import type { ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import { isAncestor } from '../../history/ancestry';
import { resolveRevision } from '../../history/revisions/revision';
import { commitBehind } from '../../store/objects/commit-behind';
import { refNameCandidates } from '../../store/refs/ref-names';
import { mapToDestination } from '../../store/refs/refspec';
import type { Remote } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import type { PushTarget } from './push-targets';

/** Permission to overwrite a ref, so long as it is still what it was last seen to be. */
export interface Lease {
  /** A name on the remote; every ref by default. */
  ref?: ByteString;
  /** A revision, or empty for no such ref. By default, the remote-tracking branch. */
  expected?: ByteString;
}

export interface ForceChoices {
  force?: boolean;
  leases?: Lease[];
  /** A lease holds only if what it overwrites has been in the local branch. */
  forceIfIncludes?: boolean;
}

export type RejectionReason =
  /** The remote has commits that are not here. */
  | 'fetch-first'
  /** They are here, but not in what is pushed. */
  | 'non-fast-forward'
  | 'stale-lease'
  /** The lease holds, but only because of a fetch whose commits were never taken in. */
  | 'remote-updated'
  | 'tag-exists'
  /** One side is no commit. */
  | 'needs-force'
  | 'no-deletes'
  /** Another ref of an atomic push was rejected. */
  | 'atomic'
  /** The server refused; see `detail`. */
  | 'remote'
  | 'no-report';

export interface PushedRef {
  /** A full name, HEAD or a revision; null for a deletion. */
  source: ByteString | null;
  /** On the remote. */
  name: ByteString;
  from: ObjectId | null;
  to: ObjectId | null;
  status: 'new' | 'fast-forward' | 'forced' | 'deleted' | 'up-to-date' | 'rejected';
  reason?: RejectionReason;
  /** The server's words, as display text. */
  detail?: string;
}

function hasEverIncluded(repository: Repository, source: ByteString | null, id: ObjectId): boolean {
  const { refs } = repository;
  const commit = commitBehind(repository, id);
  if (!commit || !source || !refs.exists(source)) return false;
  const { name, value } = refs.follow(source);
  const values = [
    value!.id,
    ...refs
      .reflog(name)
      .map(({ newId }) => newId)
      .reverse(),
  ];
  const tips = [...new Set(values)].flatMap((it) => commitBehind(repository, it) ?? []);
  return tips.includes(commit) || tips.some((tip) => isAncestor(repository, commit, tip));
}

/** Null when no lease covers it. */
function leaseVerdict(
  repository: Repository,
  remote: Remote,
  { name, source }: PushTarget,
  from: ObjectId | null,
  { leases = [], forceIfIncludes }: ForceChoices,
): 'holds' | RejectionReason | null {
  const lease =
    leases.find(({ ref }) => ref !== undefined && refNameCandidates(ref).includes(name)) ??
    leases.find(({ ref }) => ref === undefined);
  if (!lease) return null;
  if (lease.expected !== undefined) {
    const expected = lease.expected === '' ? null : resolveRevision(repository, lease.expected);
    return from === expected ? 'holds' : 'stale-lease';
  }
  const tracking = mapToDestination(remote.fetch, name);
  if (from !== (tracking && repository.refs.resolve(tracking))) return 'stale-lease';
  const isSeen = !forceIfIncludes || !from || hasEverIncluded(repository, source, from);
  return isSeen ? 'holds' : 'remote-updated';
}

function obstacleTo(repository: Repository, name: ByteString, from: ObjectId, to: ObjectId) {
  if (name.startsWith('refs/tags/')) return 'tag-exists';
  if (!repository.objects.has(from)) return 'fetch-first';
  const [before, after] = [from, to].map((id) => commitBehind(repository, id));
  if (!before || !after) return 'needs-force';
  return isAncestor(repository, before, after) ? null : 'non-fast-forward';
}

/** What would become of a ref that is now `from` on the remote, as far as can be told here. */
export function judgePush(
  repository: Repository,
  remote: Remote,
  target: PushTarget,
  from: ObjectId | null,
  choices: ForceChoices,
): PushedRef {
  const { source, name, to } = target;
  const ref = { source, name, from, to };
  if (to !== null && from === to) return { ...ref, status: 'up-to-date' };
  const lease = leaseVerdict(repository, remote, target, from, choices);
  const obstacle = from && to ? obstacleTo(repository, name, from, to) : null;
  const reason = lease === 'holds' ? null : (lease ?? obstacle);
  if (reason && !target.force && !choices.force) return { ...ref, status: 'rejected', reason };
  const moved = obstacle ? 'forced' : 'fast-forward';
  return { ...ref, status: to === null ? 'deleted' : from === null ? 'new' : moved };
}
