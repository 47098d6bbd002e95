import { readFileSync, readlinkSync } from 'node:fs';
import type { ByteString } from '../../format/bytes';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { hashObject, maxObjectSize, type RawObject } from '../../format/object';
import { isSafePath } from '../../format/path';
import { Reach, unlessDamaged } from '../../history/objects/reach';
import { nativePath } from '../../store/disk/files';
import { applySharing, sharingOf } from '../../store/disk/permissions';
import { lstatIfPresent } from '../../store/disk/stat-data';
import { readIndex } from '../../store/index-file';
import type { PackJob } from '../../store/packing/job';
import { Role } from '../../store/packing/object-list';
import { writePack } from '../../store/packing/pack-writer';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import { fetchEndOf, withSource } from '../../transport/client/connect';
import { assertSameHash } from '../../transport/client/greeting';
import { storePack } from '../../transport/client/receiving';
import type { FetchSource } from '../../transport/client/source';
import { receivePack } from '../../transport/packs/incoming';
import { openServedRepository } from '../../transport/serving/served-repository';
import type { Worktree } from '../../worktree/worktree';
import { selectionOf } from '../maintenance/new-packs';
import type { RemoteScope } from '../remotes/scope';
import { hasSoundCopy } from './storage-check';

/** A repair only ever adds an object under the id that its content has, so there is nothing to undo. */

/** Replaces a damaged loose copy, and is read in place of a damaged packed one. */
function restore({ objects, hash, config }: Repository, id: ObjectId, { type, data }: RawObject) {
  if (hashObject(type, data, hash) !== id) return false;
  objects.sources.folders[0].write(id, type, data, (path) => applySharing(path, sharingOf(config)));
  return true;
}

/**
 * Gives the blobs that some working file, as it is or as it would be staged, turned out to be. Where a
 * blob is staged is tried besides its `paths`.
 */
export function repairFromWorkingFiles(
  worktree: Worktree,
  wanted: readonly { id: ObjectId; paths: readonly ByteString[] }[],
): ObjectId[] {
  const { repository, root } = worktree;
  // With the staged blob lost, the line ends of a file must be judged by its attributes alone.
  const lost = new Set(wanted.map(({ id }) => id));
  const index = readIndex(repository);
  const staged = index.entries.filter(({ id }) => lost.has(id));
  const converter = worktree.converter(index.remove(staged.map(({ path }) => path)));
  const restoreFrom = (id: ObjectId, path: ByteString) => {
    const file = nativePath(root, path);
    const stats = isSafePath(path) ? lstatIfPresent(file) : null;
    const asBlob = (data: Buffer) => restore(repository, id, { type: 'blob', data });
    if (stats?.isSymbolicLink()) return asBlob(readlinkSync(file, 'buffer'));
    if (!stats?.isFile() || stats.size > maxObjectSize) return false;
    const content = readFileSync(file);
    return (
      asBlob(content) || (!converter.isVerbatim(path) && asBlob(converter.toBlob(path, content)))
    );
  };
  const named = wanted.flatMap(({ id, paths }) => paths.map((path) => ({ id, path })));
  const restored = new Set<ObjectId>();
  for (const { id, path } of [...staged, ...named]) {
    if (!restored.has(id) && restoreFrom(id, path)) restored.add(id);
  }
  return [...restored];
}

/** Takes these objects, and whatever is lacking beneath them, as far as `source` has them. */
function copyLacking(view: StoredView, source: StoredView, ids: readonly ObjectId[], job: PackJob) {
  const reach = new Reach(source, job);
  const unreadable = new Set(reach.add(ids).map(({ id }) => id));
  const { list } = reach;
  const absent: number[] = [];
  for (const row of list.rowsWith(Role.sent)) {
    job.throwIfCancelled?.();
    const id = list.ids.idOf(row);
    if (unreadable.has(id) || hasSoundCopy(view, id)) continue;
    const object = unlessDamaged(() => source.objects.read(id));
    if (!object) continue;
    if (view.objects.hasSinceRefresh(id)) restore(view, id, object);
    else if (hashObject(object.type, object.data, view.hash) === id) absent.push(row);
  }
  if (absent.length === 0) return;
  const pieces = writePack(source, selectionOf(list, absent), job);
  storePack(job, view, () => {
    const step = pieces.next();
    return step.done ? null : step.value;
  });
}

/** Gives those of `ids` that are sound once `work` is done. */
function repairing(
  repository: Repository,
  ids: readonly ObjectId[],
  work: (view: StoredView) => void,
) {
  try {
    return withStoredView(repository, {}, (view) => {
      work(view);
      view.refresh();
      return ids.filter((id) => hasSoundCopy(view, id));
    });
  } finally {
    repository.refresh();
  }
}

/** The other clone is only read. What it no longer has on any branch will do too. */
export function repairFromClone(
  repository: Repository,
  folder: string,
  ids: readonly ObjectId[],
  job: PackJob = {},
): ObjectId[] {
  const other = openServedRepository(folder, { env: repository.env });
  try {
    assertSameHash(repository.hash, other.hash);
    return repairing(repository, ids, (view) =>
      withStoredView(other, {}, (source) => copyLacking(view, source, ids, job)),
    );
  } finally {
    other.close();
  }
}

/**
 * An ordinary fetch would bring nothing, as the refs say that all is here. This asks for the objects
 * themselves and, of a server that will not give them so, for all that it has. No ref moves.
 */
export function repairFromRemote(scope: RemoteScope, remote: ByteString, ids: readonly ObjectId[]) {
  const { repository, onProgress, throwIfCancelled } = scope;
  const job = { onProgress, throwIfCancelled };
  return repairing(repository, ids, (view) => {
    const download = (wantsOf: (source: FetchSource) => ObjectId[]) =>
      withSource(scope, fetchEndOf(repository.config, remote), (source) => {
        assertSameHash(view.hash, source.hash);
        const wants = [...new Set(wantsOf(source))];
        const pack =
          wants.length > 0 && source.deliver(view, { wants, skipsNegotiation: true }).pack;
        if (!pack) return;
        // It stays in quarantine: most of it may be here already.
        const incoming = receivePack(view, pack, job);
        try {
          if (pack())
            throw new PlaitError('corrupt-pack', 'The pack is followed by stray data. Try again.');
          copyLacking(view, incoming.view, ids, job);
        } finally {
          incoming.close();
        }
      });
    try {
      download(() => [...ids]);
    } catch (error) {
      const isHangUp = hasErrorCode(error, 'network') && error.data?.reason === 'cut';
      if (
        !isHangUp &&
        !hasErrorCode(error, 'remote-refused', 'protocol', 'not-found', 'missing-object')
      )
        throw error;
      download((source) => source.listRefs().refs.map(({ id }) => id));
    }
  });
}
