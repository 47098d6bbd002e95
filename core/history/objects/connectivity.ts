import { existsSync } from 'node:fs';
import { hasErrorCode, PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { IdSet } from '../../format/id-set';
import { corruptObject } from '../../format/object';
import { Meter, type PackJob } from '../../store/packing/job';
import { Role } from '../../store/packing/object-list';
import { LinkReader } from '../../store/packing/pack-links';
import { withStoredView, type StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import { listObjects } from './list-objects';

export interface ConnectivityOptions extends PackJob {
  /** Boundaries besides those in the repository's `shallow` file. */
  shallow?: Iterable<ObjectId>;
  /** Boundaries that are about to be lifted, so that their parents must be here too. */
  unshallow?: readonly ObjectId[];
}

/** Throws unless all that `tips` reach is here. What the refs reach is taken to be. */
export function checkConnected(
  repository: Repository,
  tips: readonly ObjectId[],
  options: ConnectivityOptions = {},
): void {
  withStoredView(repository, options, (view) => {
    const isPromised = promisesIn(view, options);
    const onProgress: PackJob['onProgress'] = (progress) =>
      options.onProgress?.({ ...progress, label: 'Checking connectivity' });
    try {
      const uncovered = options.unshallow?.flatMap((id) => view.objects.readCommit(id).parents);
      const list = listObjects(view, {
        wants: tips.concat(uncovered ?? []),
        haves: view.refs.listStored().refs.flatMap(({ value }) => value.id ?? []),
        mayBeAbsent: isPromised,
        throwIfCancelled: options.throwIfCancelled,
        onProgress,
      });
      for (const row of list.rowsWith(Role.sent)) {
        options.throwIfCancelled?.();
        const id = list.ids.idOf(row);
        const expected = list.typeOf(row);
        // Trees have been read. A commit may have come from a commit-graph that outlived it.
        if (expected === 'tree') continue;
        const type = view.objects.info(id)?.type;
        if (!type && !isPromised?.(id)) throw view.objects.missing(id);
        if (type && type !== expected)
          throw corruptObject(id, `it is a ${type}, used as a ${expected}`);
      }
    } catch (error) {
      if (!hasErrorCode(error, 'missing-object')) throw error;
      throw new PlaitError(
        'missing-object',
        `The new history needs object ${String(error.data?.id)}, which was not sent and is not here, so no ref was moved. The sender may be shallow or damaged.`,
        error.data,
      );
    }
  });
}

export function isConnected(
  repository: Repository,
  tips: readonly ObjectId[],
  options: ConnectivityOptions = {},
): boolean {
  try {
    checkConnected(repository, tips, options);
    return true;
  } catch (error) {
    if (!hasErrorCode(error, 'missing-object', 'corrupt-object', 'wrong-object-type')) throw error;
    return false;
  }
}

/**
 * Tells whether a partial clone's server has promised an object: whether anything in a promisor pack
 * refers to it. Those packs are read at the first question. Undefined where there are none.
 */
export function promisesIn(view: StoredView, job: PackJob = {}) {
  const { objects, hash } = view;
  const isPromisor = ({ path }: { path: string }) => existsSync(path.replace(/pack$/, 'promisor'));
  const packs = objects.sources.packs.filter(isPromisor);
  if (packs.length === 0) return undefined;
  let promised: IdSet | undefined;
  const readPromises = () => {
    const ids = new IdSet(hash.byteLength);
    const links = new LinkReader(hash, (rawIds, start) => void ids.add(rawIds, start));
    const meter = new Meter(job, 'Reading promises');
    for (const pack of packs) {
      for (let position = 0; position < pack.index.count; position++, meter.step()) {
        const rawId = pack.index.idAt(position);
        const [offset, id] = [pack.index.find(rawId, 0), rawId.toString('hex')];
        const { type } = pack.info(offset, id);
        if (type !== 'blob') links.read(type, pack.read(offset, id).data);
      }
    }
    return ids;
  };
  return (id: ObjectId): boolean => (promised ??= readPromises()).findId(id) >= 0;
}
