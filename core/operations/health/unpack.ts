import { appendFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hasErrorCode } from '../../format/errors';
import { idsIn } from '../../store/objects/inventory';
import { ObjectChecker } from '../../store/objects/object-checker';
import { Meter, type PackJob } from '../../store/packing/job';
import { chunksOfFile } from '../../store/packing/pack-input';
import { Quarantine } from '../../store/packing/quarantine';
import { withStoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import type { ChunkSource } from '../../transport/packet-reader';
import { receivePack, type IncomingPack } from '../../transport/packs/incoming';
import { salvagePack } from './salvage';

interface UnpackOptions extends PackJob {
  dryRun?: boolean;
  /** Takes what can be saved of a damaged pack, rather than nothing. */
  recovers?: boolean;
  strict?: boolean;
  maxSize?: number;
}

function receive(repository: Repository, source: ChunkSource, options: UnpackOptions) {
  const checker = options.strict ? new ObjectChecker(repository, 'fsck', true) : null;
  if (!options.recovers)
    return { incoming: receivePack(repository, source, { ...options, checker }), isWhole: true };
  const spool = new Quarantine(repository);
  const path = join(spool.folder, 'input.pack');
  try {
    appendFileSync(path, '');
    for (let chunk = source(); chunk; chunk = source()) appendFileSync(path, chunk);
    return {
      incoming: receivePack(repository, chunksOfFile(path), { ...options, checker }),
      isWhole: true,
    };
  } catch (error) {
    if (!hasErrorCode(error, 'corrupt-pack')) throw error;
    const incoming = withStoredView(repository, {}, (view) =>
      salvagePack(view, path, { ...options, checker }),
    );
    return { incoming, isWhole: false };
  } finally {
    spool.discard();
  }
}

function idsOf({ view }: IncomingPack) {
  const { packs, folders } = view.objects.sources;
  const own = packs.filter(({ path }) => dirname(dirname(path)) === folders[0].folder);
  return own.flatMap((pack) => [...idsIn(pack)]);
}

/** Stores each object of a pack that is not here yet as a loose file. */
export function unpackObjects(repository: Repository, source: ChunkSource, options: UnpackOptions) {
  const { incoming, isWhole } = receive(repository, source, options);
  try {
    const ids = idsOf(incoming);
    if (options.strict) incoming.checkConnected(ids);
    const meter = new Meter(options, 'Unpacking objects', ids.length);
    for (const id of options.dryRun ? [] : ids) {
      const { type, data } = incoming.view.objects.read(id);
      repository.objects.write(type, data);
      meter.step();
    }
    meter.finish();
    return { count: ids.length, isWhole };
  } finally {
    incoming.close();
  }
}
