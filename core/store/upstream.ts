import type { ByteString } from '../format/bytes';
import type { Config } from './config/config';
import { expandRefName } from './refs/ref-names';
import { mapToDestination, mapToSource, parseRefspec, type Refspec } from './refs/refspec';
import type { Repository } from './repository';

/** A branch as its remote names it. The remote `.` is this repository. */
export interface RemoteBranch {
  remote: ByteString;
  ref: ByteString;
}

function branchSetting(config: Config, branchRef: ByteString, name: string): ByteString[] {
  const branch = /^refs\/heads\/(.+)$/s.exec(branchRef)?.[1];
  return branch === undefined ? [] : config.getAll(`branch.${branch}.${name}`);
}

export function refspecsOf(
  config: Config,
  remote: ByteString,
  direction: 'fetch' | 'push',
): Refspec[] {
  return config
    .getAll(`remote.${remote}.${direction}`)
    .map((text) => parseRefspec(text, direction));
}

/** What `branch.<name>.remote` and `.merge` say. */
export function configuredUpstreamOf(config: Config, branchRef: ByteString): RemoteBranch | null {
  const remote = branchSetting(config, branchRef, 'remote').at(-1);
  const [ref] = branchSetting(config, branchRef, 'merge');
  return remote && ref ? { remote, ref } : null;
}

/** The full name that `@{upstream}` stands for. That ref may be gone. */
export function upstreamOf({ config, refs }: Repository, branchRef: ByteString): ByteString | null {
  const upstream = configuredUpstreamOf(config, branchRef);
  if (!upstream) return null;
  const tracking = mapToDestination(refspecsOf(config, upstream.remote, 'fetch'), upstream.ref);
  if (tracking !== null || upstream.remote !== '.') return tracking;
  const meanings = expandRefName(refs, upstream.ref);
  return meanings.length === 1 ? meanings[0] : upstream.ref;
}

/** The remote branches that are fetched into this ref: normally one, or none for a local ref. */
export function remoteBranchesTrackedBy(config: Config, trackingRef: ByteString): RemoteBranch[] {
  return config.subsections('remote').flatMap((remote) => {
    const ref = mapToSource(refspecsOf(config, remote, 'fetch'), trackingRef);
    return ref === null ? [] : { remote, ref };
  });
}

/** The remote that a fetch on this branch uses when none is named. */
export function fetchRemoteOf(config: Config, branchRef: ByteString): ByteString {
  const remotes = config.subsections('remote');
  const fallback = remotes.length === 1 ? remotes[0] : 'origin';
  return branchSetting(config, branchRef, 'remote').at(-1) ?? fallback;
}

export function pushRemoteOf(config: Config, branchRef: ByteString): ByteString {
  return (
    branchSetting(config, branchRef, 'pushRemote').at(-1) ??
    config.get('remote.pushDefault') ??
    fetchRemoteOf(config, branchRef)
  );
}

/** The full name that `@{push}` stands for: the ref that tracks where a plain push would go. */
export function pushTargetOf(repository: Repository, branchRef: ByteString): ByteString | null {
  const { config } = repository;
  if (!branchRef.startsWith('refs/heads/')) return null;
  const remote = pushRemoteOf(config, branchRef);
  const trackerOf = (ref: ByteString | null) =>
    ref && mapToDestination(refspecsOf(config, remote, 'fetch'), ref);
  const pushSpecs = refspecsOf(config, remote, 'push');
  if (pushSpecs.length > 0) return trackerOf(mapToDestination(pushSpecs, branchRef));
  const namesake = trackerOf(branchRef);
  if (config.getBoolean(`remote.${remote}.mirror`)) return namesake;
  const mode = config.get('push.default');
  if (mode === 'nothing') return null;
  if (mode === 'current' || mode === 'matching') return namesake;
  const upstream = upstreamOf(repository, branchRef);
  return mode === 'upstream' || mode === 'tracking' || upstream === namesake ? upstream : null;
}
