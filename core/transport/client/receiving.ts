import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { checkConnected, isConnected } from '../../history/objects/connectivity';
import { ObjectChecker } from '../../store/objects/object-checker';
import type { Repository } from '../../store/repository';
import { moveBoundary } from '../../store/shallow-file';
import type { ChunkSource } from '../packet-reader';
import { receivePack, type IncomingPack } from '../packs/incoming';
import type { TransportHooks } from '../scope';
import type { FetchSource, ObjectRequest } from './source';

interface ReceiveRequest extends ObjectRequest {
  /** For a remote that promises what a filter leaves out: the text of the pack's `.promisor` file. */
  promisor?: string;
  /** Take history that ends where the server's own does. Deepening implies it. */
  mayBecomeShallow?: boolean;
}

/** The pack stays in quarantine, and goes, unless `check` passes. */
export function storePack(
  { onProgress, throwIfCancelled }: TransportHooks,
  repository: Repository,
  pack: ChunkSource,
  promisor?: string,
  check?: (incoming: IncomingPack) => void,
): void {
  const checker = ObjectChecker.forTransfer(repository, 'fetch');
  const options = { onProgress, throwIfCancelled, promisor, checker };
  const incoming = receivePack(repository, pack, options);
  try {
    if (pack())
      throw new PlaitError('corrupt-pack', 'The pack is followed by stray data. Try again.');
    check?.(incoming);
    if (incoming.objectCount > 0) incoming.accept();
  } finally {
    incoming.close();
  }
  repository.objects.refresh();
}

/** Of the commits that the server called shallow, those at which the history here is to end. */
function newBoundary(
  { shallow }: Repository,
  { view: { objects } }: IncomingPack,
  announced: ObjectId[],
  request: ReceiveRequest,
) {
  const arrived = announced.filter((id) => !shallow.has(id) && objects.has(id));
  if (request.deepening) return arrived;
  const cut = arrived.filter((id) => objects.readCommit(id).parents.some((it) => !objects.has(it)));
  if (cut.length === 0 || request.mayBecomeShallow) return cut;
  throw new PlaitError(
    'remote-refused',
    'The remote is a shallow clone, and lacks history that these refs need. Fetch with --update-shallow to accept that.',
  );
}

/** Those of these objects that are not here with all that they need. */
export function missingAmong(hooks: TransportHooks, repository: Repository, ids: ObjectId[]) {
  const wanted = [...new Set(ids)];
  const absent = wanted.filter((id) => !repository.objects.hasSinceRefresh(id));
  if (absent.length === wanted.length) return wanted;
  const known = new Set([...absent, ...repository.refs.list().map(({ id }) => id)]);
  const doubtful = wanted.filter((id) => !known.has(id));
  const { throwIfCancelled } = hooks;
  const areWhole = doubtful.length === 0 || isConnected(repository, doubtful, { throwIfCancelled });
  return areWhole ? absent : [...absent, ...doubtful];
}

/** Gets objects and all that they need, or throws. Changes no ref. */
export function receiveObjects(
  hooks: TransportHooks,
  repository: Repository,
  source: FetchSource,
  request: ReceiveRequest,
): void {
  if (request.wants.length === 0) return;
  const job = { onProgress: hooks.onProgress, throwIfCancelled: hooks.throwIfCancelled };
  const delivery = source.deliver(repository, request);
  if (!delivery.pack) return checkConnected(repository, request.wants, job);
  const unshallow = delivery.unshallow.filter((id) => repository.shallow.has(id));
  let shallow: ObjectId[] = [];
  storePack(hooks, repository, delivery.pack, request.promisor, (incoming) => {
    shallow = newBoundary(repository, incoming, delivery.shallow, request);
    incoming.checkConnected(request.wants, { ...job, shallow, unshallow });
  });
  moveBoundary(repository, { shallow, unshallow });
}
