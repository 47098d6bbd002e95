import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import { commitTableOf } from '../../history/table/commit-table';
import { outgoingCommits } from '../../operations/remotes/push-preview';
import type { Config } from '../../store/config/config';
import { mapToDestination } from '../../store/refs/refspec';
import { configuredUrls, remoteFor } from '../../store/remotes';
import { configuredUpstreamOf, pushRemoteOf, remoteBranchesTrackedBy } from '../../store/upstream';
import { withoutSecret } from '../../transport/address';
import type { remoteQuestions } from '../contract/remotes';
import type { Handlers } from '../handler';
import { maskLogins } from '../settings/secrets';
import { commitList, lostCommits } from './commit-lists';

function usualRemote(config: Config, source: ByteString): ByteString {
  const remotes = config.subsections('remote');
  const preferred = [pushRemoteOf(config, source), 'origin'].find((it) => remotes.includes(it));
  const remote = preferred ?? remotes.at(0);
  if (remote !== undefined) return remote;
  throw new PlaitError('not-found', 'There is nowhere to push to. Add a remote first.');
}

function usualName(config: Config, remote: ByteString, source: ByteString): ByteString {
  if (!source.startsWith('refs/')) return '';
  const upstream = configuredUpstreamOf(config, source);
  const goesUpstream = /^(upstream|tracking)$/.test(config.get('push.default') ?? '');
  return (
    mapToDestination(remoteFor(config, remote).push, source) ??
    (goesUpstream && upstream?.remote === remote ? upstream.ref : source)
  );
}

export const handlers: Handlers<keyof typeof remoteQuestions> = {
  'remote.list': (_, { repository: { config } }) =>
    config.subsections('remote').map((name) => {
      const [[url = ''], [pushUrl = '']] = (['url', 'pushurl'] as const).map((key) =>
        configuredUrls(config, name, key).map(maskLogins),
      );
      return { name, url, pushUrl, shownUrl: withoutSecret(toDisplayText(url)) };
    }),

  'remote.branchBehind'({ name }, { repository }) {
    const branch = remoteBranchesTrackedBy(repository.config, name).at(0);
    if (branch) return branch;
    const message = `No remote is fetched into ${toDisplayText(name)}, so it exists only here.`;
    throw new PlaitError('not-found', message);
  },

  'remote.previewPush'(input, { repository, cacheFolder }) {
    const { config, refs } = repository;
    commitTableOf(repository, cacheFolder);
    const source = input.source ?? '';
    const remote = input.remote ?? usualRemote(config, source);
    const name = input.name ?? usualName(config, remote, source);
    // A tag has no copy that tracks it, so the remote's is taken to be the same as ours.
    const copy = mapToDestination(remoteFor(config, remote).fetch, name);
    const lastSeen = !source && name.startsWith('refs/tags/') ? name : copy !== source && copy;
    const [from, to] = [lastSeen, source].map((it) =>
      it && refs.exists(it) ? refs.resolve(it) : null,
    );
    const move = { name, from, to };
    const upstream = configuredUpstreamOf(config, source);
    const isUpstream = upstream?.remote === remote && upstream.ref === name;
    return {
      ...{ remote, name, from },
      outgoing: commitList(repository, outgoingCommits(repository, remote, move).outgoing),
      overwritten: lostCommits(repository, remote, move, [move]),
      upstream: isUpstream ? 'this' : upstream ? 'other' : 'none',
      followTags: config.getBoolean('push.followTags') ?? false,
      signed: config.getBooleanOr('push.gpgSign', 'if-asked') === true,
    };
  },
};
