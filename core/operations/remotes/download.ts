import type { ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { parseObjectFilter } from '../../format/object-filter';
import type { Repository } from '../../store/repository';
import { missingAmong, receiveObjects } from '../../transport/client/receiving';
import type { Deepening, FetchSource } from '../../transport/client/source';
import { followedTags, type MappedRef, type RemoteRefTable } from './ref-map';
import type { RemoteScope } from './scope';

export interface HistoryLimits {
  /** Commits from each tip. */
  depth?: number;
  /** Commits beyond the present boundary. */
  deepen?: number;
  /** In seconds. */
  since?: number;
  /** Branches or tags of the remote whose history is left out. */
  exclude?: ByteString[];
  unshallow?: boolean;
}

interface DownloadOptions {
  followsTags: boolean;
  deepening?: Deepening;
  filter?: ByteString;
  isPromisor?: boolean;
  mayBecomeShallow?: boolean;
}

/** The protocol's word for all of history. */
const infiniteDepth = 2 ** 31 - 1;

export function deepeningOf({ shallow }: Repository, limits: HistoryLimits): Deepening | undefined {
  const { since, exclude = [], unshallow, deepen } = limits;
  const depths = [limits.depth, deepen, unshallow ? infiniteDepth : undefined];
  const [depth, ...others] = depths.filter((it) => it !== undefined);
  const isByRevision = since !== undefined || exclude.length > 0;
  const refuse = (message: string) => new PlaitError('bad-argument', message);
  if (others.length > 0 || (depth !== undefined && isByRevision)) {
    throw refuse('History can be cut by a depth, or by dates and refs, in one way at a time.');
  }
  if (depth !== undefined && !(depth > 0)) throw refuse(`The depth is ${depth}. Give 1 or more.`);
  if (unshallow && shallow.size === 0) throw refuse('This repository has all its history already.');
  if (isByRevision) return { since, exclude };
  if (depth === undefined || (deepen && shallow.size === 0)) return undefined;
  return { depth: Math.min(depth, infiniteDepth), isRelative: deepen !== undefined };
}

/** With a size in plain bytes, which every server understands. */
export function checkedFilter(filter: ByteString | undefined): ByteString | undefined {
  if (filter === undefined) return undefined;
  parseObjectFilter(filter);
  const scaled = (_: string, count: string, unit: string) =>
    `blob:limit=${Number(count) * 1024 ** ('kmg'.indexOf(unit.toLowerCase()) + 1)}`;
  return filter.replace(/^blob:limit=(\d+)([kmg])$/i, scaled);
}

/** Gets the objects of these refs. Gives the refs, with the tags that came along. */
export function downloadRefs(
  scope: RemoteScope,
  source: FetchSource,
  table: RemoteRefTable,
  mapped: MappedRef[],
  { followsTags, deepening, isPromisor, ...options }: DownloadOptions,
): MappedRef[] {
  const { repository } = scope;
  const { objects } = repository;
  const idsOf = (refs: MappedRef[]) => [...new Set(refs.map(({ id }) => id))];
  const receive = (refs: MappedRef[], more: { deepening?: Deepening; extraTips?: ObjectId[] }) =>
    receiveObjects(scope, repository, source, {
      ...options,
      ...more,
      wants: more.deepening ? idsOf(refs) : missingAmong(scope, repository, idsOf(refs)),
      includeTags: followsTags,
      promisor: isPromisor
        ? refs.map(({ id, remoteName }) => `${id} ${remoteName}\n`).join('')
        : undefined,
    });
  const tagsNow = (taken: MappedRef[], isHere: (id: ObjectId) => boolean) => {
    if (!followsTags) return [];
    const here = repository.refs.listStored('refs/tags/').refs.map(({ name }) => name);
    return followedTags(table, new Set([...here, ...taken.map((it) => it.localName)]), isHere);
  };
  const wanted = new Set(idsOf(mapped));
  // A depth would apply to a tag too, and cut history that is here.
  const isHere = (id: ObjectId) => wanted.has(id) || (!deepening && objects.hasSinceRefresh(id));
  const first = [...mapped, ...tagsNow(mapped, isHere)];
  receive(first, { deepening });
  const later = tagsNow(first, (id) => objects.hasSinceRefresh(id));
  if (later.some(({ id }) => !objects.has(id))) {
    const peeled = idsOf(first).map((id) => objects.peel(id));
    receive(later, { extraTips: peeled.flatMap(({ id, type }) => (type === 'commit' ? id : [])) });
  } else if (later.length > 0) {
    receive(later, {});
  }
  return [...first, ...later];
}
