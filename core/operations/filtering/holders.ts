import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toByteString, type ByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { ReflogEntry } from '../../format/refs/reflog';
import { listFolder } from '../../store/disk/files';
import { readIndex } from '../../store/index-file';
import type { PackJob } from '../../store/packing/job';
import type { StoredView } from '../../store/packing/stored-view';
import { listWorktrees } from '../../store/worktrees';
import { damagedFolderOf } from '../health/salvage';
import { allReflogNames } from '../maintenance/roots';
import { originalsFolder } from './ref-moves';
import { Tracer, type Trace } from './tracer';

/** Something that keeps purged objects, and that only the user may give up. */
interface Holder {
  kind: 'ref' | 'stash' | 'worktree' | 'index' | 'alternate' | 'pack' | 'damaged';
  /** A full ref name, a stash's place in the list, or a path on disk. */
  name: ByteString;
  /** Where it has a purged file. */
  path?: ByteString;
}

export interface Holdings {
  holders: Holder[];
  /** These three are what forgetting gives up. */
  backups: { name: ByteString; id: ObjectId }[];
  reflogs: { name: ByteString; count: number }[];
  leadsToPurged: (entry: ReflogEntry) => boolean;
}

const stashRef = 'refs/stash';

function heldByStorage({ objects, objectsFolder }: StoredView, purged: ObjectId[]): Holder[] {
  const { packs, folders } = objects.sources;
  const rawIds = purged.map((id) => Buffer.from(id, 'hex'));
  const holding = packs.filter(({ index }) => rawIds.some((id) => index.find(id, 0) >= 0));
  const isIn = (folder: string, { path }: { path: string }) =>
    path.startsWith(join(folder, 'pack'));
  const alternates = folders
    .slice(1)
    .filter(
      (it) => holding.some((pack) => isIn(it.folder, pack)) || purged.some((id) => it.has(id)),
    );
  const kept = holding.filter(
    (pack) =>
      isIn(objectsFolder, pack) &&
      ['.keep', '.promisor'].some((end) => existsSync(pack.path.replace(/\.pack$/, end))),
  );
  return [
    ...alternates.map(({ folder }): Holder => ({ kind: 'alternate', name: toByteString(folder) })),
    ...kept.map(({ path }): Holder => ({ kind: 'pack', name: toByteString(path) })),
  ];
}

/** Files that a repair set aside cannot be searched, so they may hold anything. */
export function possibleHolders(view: StoredView): Holder[] {
  const folder = damagedFolderOf(view);
  return listFolder(folder).length > 0 ? [{ kind: 'damaged', name: toByteString(folder) }] : [];
}

/** Everything in a repository that leads to any of some objects. */
export function findHoldings(view: StoredView, purged: ObjectId[], job?: PackJob): Holdings {
  const wanted = new Set(purged);
  const refs = view.refs.list().filter(({ name, target }) => !target && name !== stashRef);
  const worktrees = listWorktrees(view).filter(({ isBare }) => !isBare);
  const logs = allReflogNames(view)
    .filter((name) => name !== stashRef)
    .map((name) => ({ name, entries: view.refs.reflog(name) }));
  const stashes = view.refs
    .reflog(stashRef)
    .map(({ newId }) => newId)
    .reverse();
  const top = view.refs.resolve(stashRef);
  if (top && stashes[0] !== top) stashes.unshift(top);
  const tips = [
    ...refs.map(({ id }) => id),
    ...worktrees.flatMap(({ head }) => head.id ?? []),
    ...logs.flatMap(({ entries }) => entries.flatMap(({ oldId, newId }) => [oldId, newId])),
    ...stashes,
  ];
  const tracer = new Tracer(view, wanted, tips, job);
  const leadsToPurged = ({ oldId, newId }: ReflogEntry) =>
    tracer.from(oldId) !== null || tracer.from(newId) !== null;

  const holders: Holder[] = [];
  const backups: Holdings['backups'] = [];
  const note = (kind: Holder['kind'], name: ByteString, trace: Trace) =>
    trace !== null && holders.push({ kind, name, path: trace || undefined });
  for (const { name, id } of refs) {
    const replaced = /^refs\/replace\/(.*)/.exec(name)?.[1] ?? '';
    if (!name.startsWith(originalsFolder))
      note('ref', name, wanted.has(replaced) ? '' : tracer.from(id));
    else if (tracer.from(id) !== null) backups.push({ name, id });
  }
  stashes.forEach((id, at) => note('stash', `stash@{${at}}`, tracer.from(id)));
  for (const { head, path, gitDir } of worktrees) {
    if (head.id && !head.branch) note('worktree', toByteString(path), tracer.from(head.id));
    const staged = readIndex(view, join(gitDir, 'index')).entries.find(({ id }) => wanted.has(id));
    const isCommitted = head.id !== null && tracer.from(head.id) !== null;
    if (staged && !isCommitted) note('index', toByteString(path), staged.path);
  }
  const reflogs = logs
    .map(({ name, entries }) => ({ name, count: entries.filter(leadsToPurged).length }))
    .filter(({ count }) => count > 0);
  return { holders: [...holders, ...heldByStorage(view, purged)], backups, reflogs, leadsToPurged };
}
