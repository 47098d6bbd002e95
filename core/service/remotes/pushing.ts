import { toDisplayText } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { sendPush, type PushedRef, type PushResult } from '../../operations/remotes/push';
import { explainRejection } from '../../operations/remotes/push-advice';
import type { RemoteScope } from '../../operations/remotes/scope';
import { pushWithSubmodules } from '../../operations/submodules/pushing';
import { plainRefName } from '../../store/refs/ref-names';
import type { ParsedInputOf } from '../contract';
import type { PushedChange, PushReport } from '../contract/remotes';
import { lostCommits } from './commit-lists';

type Input = ParsedInputOf<'remote.push'>;

/** Each takes a walk through history. */
const mostLossesListed = 50;

const destroys = ({ status }: PushedRef) => status === 'forced' || status === 'deleted';
const leasesOf = ({ leases }: Input) => leases.map(({ name, id }) => ({ ref: name, expected: id }));
const shownName = ({ name }: PushedRef) => toDisplayText(plainRefName(name));

function explained(ref: PushedRef): PushedChange {
  if (ref.status !== 'rejected') return ref;
  const isGone = ref.from === null && ref.to === null;
  const explanation = isGone ? `The remote has no ${shownName(ref)}.` : explainRejection(ref);
  return { ...ref, explanation };
}

function reportOf(results: PushResult[], describe = explained): PushReport {
  return {
    servers: results.map(({ url, refs }) => ({
      url: toDisplayText(url),
      refs: refs.map((ref) => describe(ref)),
    })),
    accepted: results
      .map((result) => ({ ...result, refs: result.refs.filter((it) => it.status !== 'rejected') }))
      .filter(({ refs, isDryRun }) => refs.length > 0 && !isDryRun),
  };
}

/** Overwrites and deletes only what has a lease, even in a mirror, whose refspec would force anything. */
export function pushWithLeases(scope: RemoteScope, input: Input): PushReport {
  const leased = new Map(input.leases.map(({ name, id }) => [name, id]));
  const results = pushWithSubmodules(scope, {
    ...input,
    fallback: 'check',
    leases: leasesOf(input),
    beforeSending(refs) {
      const unseen = refs.find((ref) => destroys(ref) && leased.get(ref.name) !== ref.from);
      if (!unseen) return;
      const message = `This would take from the remote's ${shownName(unseen)} something that you were not shown, so nothing was pushed. Review the push again.`;
      throw new PlaitError('changed-meanwhile', message);
    },
  });
  return reportOf(results);
}

export function tryPush(scope: RemoteScope, input: Input & { force: boolean }): PushReport {
  const { repository } = scope;
  let listed = 0;
  const results = sendPush(scope, { ...input, leases: leasesOf(input), dryRun: true });
  const moves = results.flatMap(({ refs }) => refs).filter(({ status }) => status !== 'rejected');
  return reportOf(results, (ref) => {
    if (!destroys(ref) || ref.from === null) return explained(ref);
    if (repository.objects.hasSinceRefresh(ref.from)) {
      if (++listed > mostLossesListed) return ref;
      return { ...ref, lost: lostCommits(repository, input.remote, ref, moves) };
    }
    // A fetch would show these commits, so they are not overwritten unseen.
    const canBeSeen = ref.to !== null && ref.name.startsWith('refs/heads/') && !input.mirror;
    return canBeSeen
      ? explained({ ...ref, status: 'rejected', reason: 'fetch-first' })
      : { ...ref, lost: null };
  });
}
