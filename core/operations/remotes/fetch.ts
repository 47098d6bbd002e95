import { toByteString, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { Config } from '../../store/config/config';
import { mapToSource, parseRefspec, type Refspec } from '../../store/refs/refspec';
import { promisorRemotes, remoteFor, type Remote } from '../../store/remotes';
import type { Repository } from '../../store/repository';
import { fetchRemoteOf } from '../../store/upstream';
import { anonymousUrl } from '../../transport/address';
import { fetchEndOf, withSource } from '../../transport/client/connect';
import { assertSameHash } from '../../transport/client/greeting';
import type { FetchSource } from '../../transport/client/source';
import { checkedFilter, deepeningOf, downloadRefs, type HistoryLimits } from './download';
import { assertNoneCheckedOut, type FetchDownload } from './fetch-results';
import { allTags, prefixesFor, RemoteRefTable, settleRefMap, type MappedRef } from './ref-map';
import type { RemoteScope } from './scope';

export interface FetchRequest extends HistoryLimits {
  /** A name or a URL; by default the current branch's remote. */
  remote?: ByteString;
  /** By default the remote's own. */
  refspecs?: ByteString[];
  /** In place of the remote's refspecs, for the remote-tracking branches that `refspecs` update in passing. */
  refmap?: ByteString[];
  /** True for all and false for none. By default, those that point into what is here. */
  tags?: boolean;
  prune?: boolean;
  pruneTags?: boolean;
  force?: boolean;
  /** False for none, where the remote has one. */
  filter?: ByteString | false;
  updateShallow?: boolean;
  /** Allow the branch that is checked out to move, leaving its files behind. */
  updateHeadOk?: boolean;
  uploadPack?: ByteString;
}

const parseAll = (texts: ByteString[]) => texts.map((text) => parseRefspec(text, 'fetch'));

/** The remote that is meant when none is named. */
export function defaultRemoteOf({ config, refs }: Repository): ByteString {
  const name = fetchRemoteOf(config, refs.currentBranch() ?? '');
  if (name !== 'origin' || remoteFor(config, name).isNamed) return name;
  const message = 'No remote is named, and this repository has no origin. Name one, or add one.';
  throw new PlaitError('not-found', message, { reason: 'no-remote' });
}

/** Expands the groups of `remotes.<group>`; `all` leaves out those that ask to be. */
export function remotesToFetch(config: Config, names: 'all' | ByteString[]): ByteString[] {
  const skips = (name: ByteString) =>
    config.getBoolean(`remote.${name}.skipFetchAll`) ??
    config.getBoolean(`remote.${name}.skipDefaultUpdate`);
  if (names === 'all') return config.subsections('remote').filter((name) => !skips(name));
  const members = (name: ByteString) => config.getAll(`remotes.${name}`).join(' ').match(/\S+/g);
  return [...new Set(names.flatMap((name) => members(name) ?? name))];
}

/** What the current branch merges from this remote, as the remote names it. */
export function mergeSourcesOf({ config, refs }: Repository, remote: ByteString) {
  const branch = refs.currentBranch()?.replace(/^refs\/heads\//, '');
  const all = branch ? config.getAll(`branch.${branch}.merge`) : [];
  const isThisRemotes = config.get(`branch.${branch}.remote`) === remote;
  return { names: isThisRemotes ? all : [], hasUpstream: all.length > 0 };
}

function mapConfigured(repository: Repository, remote: Remote, table: RemoteRefTable): MappedRef[] {
  const { names, hasUpstream } = mergeSourcesOf(repository, remote.name);
  if (remote.fetch.length + names.length === 0) return table.map(parseAll(['HEAD'])[0], 'merge');
  const mapped = remote.fetch.flatMap((spec, at) => {
    const isMerged = at === 0 && !spec.isPattern && !hasUpstream;
    return table.map(spec, isMerged ? 'merge' : 'not-for-merge');
  });
  for (const { name, id } of names.flatMap((short) => table.find(short) ?? [])) {
    const taken = mapped.find(({ remoteName }) => remoteName === name);
    if (taken) taken.use = 'merge';
    else mapped.push({ remoteName: name, id, localName: null, force: false, use: 'merge' });
  }
  return mapped;
}

function mapNamed(specs: Refspec[], tracking: Refspec[], table: RemoteRefTable) {
  const named = specs.flatMap((spec) => table.map(spec, 'merge'));
  const taken = named.map(({ remoteName: name, id }) => ({ name, id }));
  const takenTable = new RemoteRefTable(taken, table.hash);
  const inPassing = tracking
    .filter(({ isPattern, source }) => isPattern || takenTable.find(source))
    .flatMap((spec) => takenTable.map(spec, 'unlisted'));
  return [...named, ...inPassing];
}

/** The refs here that these refspecs fetch from something that the remote no longer has. */
export function staleRefs({ refs }: Repository, specs: Refspec[], table: RemoteRefTable) {
  const negatives = specs.filter(({ negative }) => negative);
  return refs.list().filter(({ name, target }) => {
    const sources = specs.flatMap((spec) => mapToSource([spec, ...negatives], name) ?? []);
    return !target && sources.length > 0 && !sources.some((source) => table.find(source));
  });
}

function settingsFor({ config }: Repository, remote: Remote, request: FetchRequest) {
  const flag = (name: string) =>
    config.getBoolean(`remote.${remote.name}.${name}`) ?? config.getBoolean(`fetch.${name}`);
  const tagOption = config.get(`remote.${remote.name}.tagOpt`);
  const prune = request.prune ?? flag('prune');
  const isPromisor = promisorRemotes(config).includes(remote.name);
  const ownFilter = isPromisor ? config.get(`remote.${remote.name}.partialCloneFilter`) : undefined;
  if (request.filter && !remote.isNamed) {
    const message = 'A filter needs a remote to ask for the rest later. Add this URL as one first.';
    throw new PlaitError('bad-argument', message);
  }
  return {
    prune,
    pruneTags: prune && remote.isNamed && (request.pruneTags ?? flag('pruneTags')),
    tags:
      request.tags ?? (tagOption === '--tags' ? true : tagOption === '--no-tags' ? false : null),
    filter: checkedFilter((request.filter ?? ownFilter) || undefined),
    isPromisor: isPromisor || !!request.filter,
  };
}

/**
 * The half of a fetch that uses the network. It stores the objects, once they are known to be
 * complete, and moves no ref: that is for `applyFetch`.
 */
export function downloadFetch(scope: RemoteScope, request: FetchRequest = {}): FetchDownload {
  const { repository } = scope;
  const name = request.remote ?? defaultRemoteOf(repository);
  const end = fetchEndOf(repository.config, name, request.uploadPack);
  const { remote } = end;
  const { prune, pruneTags, tags, filter, isPromisor } = settingsFor(repository, remote, request);
  const deepening = deepeningOf(repository, request);
  const named = parseAll(request.refspecs ?? []);
  const own = named.length > 0 ? named : remote.fetch;
  const specs = pruneTags ? [...own, allTags] : own;
  const followsTags = tags === null && specs.some(({ destination }) => destination);
  const prefixes = [
    ...prefixesFor([...specs, ...parseAll(mergeSourcesOf(repository, name).names)]),
    ...(tags || followsTags ? ['refs/tags/'] : []),
    'HEAD',
  ];
  const download = (source: FetchSource): FetchDownload => {
    assertSameHash(repository.hash, source.hash);
    const table = new RemoteRefTable(source.listRefs(prefixes).refs, source.hash);
    const tracking = request.refmap ? parseAll(request.refmap.filter(Boolean)) : remote.fetch;
    const chosen =
      named.length > 0
        ? mapNamed(named, tracking, table)
        : mapConfigured(repository, remote, table);
    const tagRefs = tags || pruneTags ? table.map(allTags, 'not-for-merge') : [];
    const mapped = settleRefMap([...chosen, ...tagRefs], specs);
    if (!request.updateHeadOk) assertNoneCheckedOut(repository, mapped);
    const refs = downloadRefs(scope, source, table, mapped, {
      followsTags,
      deepening,
      filter,
      isPromisor,
      mayBecomeShallow: request.updateShallow,
    });
    return {
      remote: remote.isNamed ? name : null,
      url: toByteString(anonymousUrl(toDisplayText(end.url))),
      refs: request.force ? refs.map((ref) => ({ ...ref, force: true })) : refs,
      stale: prune ? staleRefs(repository, specs, table).map(({ name, id }) => ({ name, id })) : [],
      remoteHead: named.length === 0 ? table.get('HEAD')?.target : undefined,
      newFilter: request.filter ? filter : undefined,
      updateHeadOk: request.updateHeadOk,
    };
  };
  return repository.objects.promised.suspendedDuring(() => withSource(scope, end, download));
}
