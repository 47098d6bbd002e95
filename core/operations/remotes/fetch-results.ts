import { join } from 'node:path';
import { toBuffer, toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { formatFetchHead, sourceName } from '../../format/refs/fetch-head';
import { isAncestor } from '../../history/ancestry';
import { editConfig } from '../../store/config/config-writer';
import { replaceFile } from '../../store/disk/lock-file';
import { sharingOf } from '../../store/disk/permissions';
import { readText } from '../../store/disk/text-files';
import { commitBehind } from '../../store/objects/commit-behind';
import { isValidRefName, plainRefName } from '../../store/refs/ref-names';
import { updateRef, updateRefs, type RefUpdate } from '../../store/refs/ref-transaction';
import type { Repository } from '../../store/repository';
import { listWorktrees, worktreesUsingBranch } from '../../store/worktrees';
import type { MappedRef } from './ref-map';

/** What the network half of a fetch found. Plain data, so that another thread can apply it. */
export interface FetchDownload {
  /** Null for a URL that is no configured remote. */
  remote: ByteString | null;
  /** With no user or password. */
  url: ByteString;
  refs: MappedRef[];
  /** To be pruned. */
  stale: { name: ByteString; id: ObjectId }[];
  /** The remote's current branch, where it tells. */
  remoteHead?: ByteString;
  /** The filter that makes this remote one that promises objects. */
  newFilter?: ByteString;
  updateHeadOk?: boolean;
}

export interface FetchedRef {
  /** Empty for one that is pruned. */
  remoteName: ByteString;
  localName: ByteString | null;
  from: ObjectId | null;
  to: ObjectId | null;
  /** `fetched` went only to FETCH_HEAD. */
  status:
    | 'new'
    | 'fast-forward'
    | 'forced'
    | 'tag-update'
    | 'up-to-date'
    | 'fetched'
    | 'pruned'
    | 'rejected';
  reason?: 'non-fast-forward' | 'tag-exists' | 'failed';
  /** Display text: why it `failed`. */
  detail?: string;
}

export interface FetchResult {
  url: ByteString;
  refs: FetchedRef[];
}

export interface ApplyOptions {
  dryRun?: boolean;
  /** Add to FETCH_HEAD. */
  append?: boolean;
  /** Change every ref or none. */
  atomic?: boolean;
  writeFetchHead?: boolean;
  /** What the reflog says before each outcome. */
  reflogAction?: ByteString;
}

export function assertNoneCheckedOut(
  repository: Repository,
  refs: Pick<MappedRef, 'localName'>[],
): void {
  const branches = refs.flatMap(({ localName: it }) => (it?.startsWith('refs/heads/') ? it : []));
  if (branches.length === 0 || (repository.isBare && listWorktrees(repository).length < 2)) return;
  for (const name of branches) {
    const [user] = worktreesUsingBranch(repository, name);
    if (!user) continue;
    const message = `${toDisplayText(plainRefName(name))} is checked out in ${user.path}, so it cannot be fetched into. Pull there instead.`;
    throw new PlaitError('in-use', message, { name });
  }
}

function judge(repository: Repository, ref: MappedRef): FetchedRef {
  const { remoteName, localName, id: to, force } = ref;
  const { refs } = repository;
  const from = localName !== null && refs.exists(localName) ? refs.resolve(localName) : null;
  const as = (status: FetchedRef['status'], reason?: FetchedRef['reason']): FetchedRef => ({
    ...{ remoteName, localName, from, to, status },
    ...(reason && { reason }),
  });
  if (localName === null) return as('fetched');
  if (from === to) return as('up-to-date');
  if (from === null) return as('new');
  if (localName.startsWith('refs/tags/')) {
    return force ? as('tag-update') : as('rejected', 'tag-exists');
  }
  const [before, after] = [from, to].map((id) => commitBehind(repository, id));
  if (!before || !after) return as('new');
  if (isAncestor(repository, before, after)) return as('fast-forward');
  return force ? as('forced') : as('rejected', 'non-fast-forward');
}

function updateFor(ref: FetchedRef, action: ByteString): RefUpdate | null {
  const { remoteName, localName: name, from, to, status } = ref;
  const kind = /^refs\/(tag|head)s\//.exec(remoteName)?.[1] ?? 'ref';
  const words: Partial<Record<FetchedRef['status'], string>> = {
    new: `storing ${kind}`,
    'fast-forward': 'fast-forward',
    forced: 'forced-update',
    'tag-update': 'updating tag',
    pruned: 'prune',
  };
  return name && words[status] ? { name, from, to, message: `${action}: ${words[status]}` } : null;
}

function fail(ref: FetchedRef, detail: string): void {
  Object.assign(ref, { status: 'rejected', reason: 'failed', detail });
}

/** All together if that works, which is quicker; otherwise each that can be. */
function store(repository: Repository, refs: FetchedRef[], action: ByteString, atomic?: boolean) {
  const changing = refs.filter((ref) => updateFor(ref, action));
  if (changing.length === 0) return;
  try {
    updateRefs(
      repository,
      changing.map((ref) => updateFor(ref, action)!),
    );
  } catch (error) {
    if (!(error instanceof PlaitError) || error.code === 'too-large-to-undo') throw error;
    if (error.code === 'cancelled') throw error;
    for (const ref of changing) {
      if (atomic || changing.length === 1) fail(ref, error.message);
      else store(repository, [ref], action);
    }
  }
}

/** As `remote.<name>.followRemoteHEAD` says: by default only where there is none yet. */
function followRemoteHead(repository: Repository, { remote, remoteHead, refs }: FetchDownload) {
  const setting = repository.config.get(`remote.${remote}.followRemoteHEAD`);
  const name = `refs/remotes/${remote}/HEAD`;
  const target = refs.find(({ remoteName }) => remoteName === remoteHead)?.localName;
  if (setting === 'never' || !target?.startsWith(`refs/remotes/${remote}/`)) return;
  if (!isValidRefName(name) || !repository.refs.exists(target)) return;
  const present = repository.refs.read(name);
  if (present && (setting !== 'always' || present.target === target)) return;
  updateRef(repository, { name, to: { target }, message: 'fetch' });
}

/** Marks a remote as the one to ask for what a filter has left out. */
export function registerPromisor(repository: Repository, remote: ByteString, filter: ByteString) {
  if (repository.config.entry(`remote.${remote}.partialCloneFilter`)) return;
  editConfig(repository, 'local', (document) => {
    document.set('core.repositoryformatversion', '1');
    document.set(`remote.${remote}.promisor`, 'true');
    document.set(`remote.${remote}.partialclonefilter`, filter);
  });
}

export function writeFetchHead(repository: Repository, lines: ByteString, append = false): void {
  const path = join(repository.gitDir, 'FETCH_HEAD');
  const text = ((append && readText(path)) || '') + lines;
  replaceFile(path, toBuffer(text), { sharing: sharingOf(repository.config), timeoutMs: 1000 });
}

/** The half of a fetch that writes: refs and FETCH_HEAD. A ref that cannot move is a result. */
export function applyFetch(
  repository: Repository,
  download: FetchDownload,
  options: ApplyOptions = {},
): FetchResult {
  const { dryRun, atomic, reflogAction: action = 'fetch' } = options;
  const { url, remote, newFilter } = download;
  // Another thread may have stored the objects.
  repository.refresh();
  const inOrder = (['merge', 'not-for-merge', 'unlisted'] as const).flatMap((use) => {
    const useOf = (ref: MappedRef) =>
      ref.use === 'merge' && !commitBehind(repository, ref.id) ? 'not-for-merge' : ref.use;
    return download.refs.filter((ref) => useOf(ref) === use).map((ref) => ({ ...ref, use }));
  });
  const pruned = download.stale.map(({ name, id }): FetchedRef => ({
    ...{ remoteName: '', localName: name, from: id, to: null },
    status: 'pruned',
  }));
  if (!download.updateHeadOk) assertNoneCheckedOut(repository, [...download.refs, ...pruned]);
  const fetched = inOrder.map((ref) => judge(repository, ref));
  const refs = [...pruned, ...fetched];
  if (dryRun) return { url, refs };
  if (remote && newFilter) registerPromisor(repository, remote, newFilter);
  const isRejected = ({ status }: FetchedRef) => status === 'rejected';
  if (atomic && refs.some(isRejected)) {
    for (const ref of refs) if (updateFor(ref, action)) fail(ref, 'Another ref was rejected.');
  }
  // Pruning first frees a name such as `topic` for a new `topic/one`.
  for (const group of atomic ? [refs] : [pruned, fetched]) store(repository, group, action, atomic);
  if (remote && !refs.some(isRejected)) followRemoteHead(repository, download);
  if (options.writeFetchHead !== false) {
    const listed = atomic && refs.some(isRejected) ? [] : inOrder;
    const heads = listed.flatMap(({ id, use, remoteName: name }) =>
      use === 'unlisted' ? [] : { id, name, isForMerge: use === 'merge', source: sourceName(url) },
    );
    writeFetchHead(repository, formatFetchHead(heads), options.append);
  }
  return { url, refs };
}
