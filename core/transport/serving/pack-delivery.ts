import { toByteString } from '../../format/bytes';
import { flushPacket } from '../../format/pkt-line';
import { listObjects } from '../../history/objects/list-objects';
import type { PackJob } from '../../store/packing/job';
import { writePack, type WrittenPack } from '../../store/packing/pack-writer';
import { progressLine } from '../packs/progress-line';
import type { ServingOptions, SideBands } from './conversation';
import type { FetchRequest } from './fetch-request';

/** The pack that answers a fetch. Without side bands it goes bare, and a failure can only cut it short. */
export function* deliverPack(
  request: FetchRequest,
  bands: SideBands | null,
  options: ServingOptions,
): Generator<Buffer> {
  const { view, flags, cut, filter } = request;
  const speaks = bands !== null && !flags.has('no-progress');
  const job: PackJob = {
    throwIfCancelled: options.throwIfCancelled,
    onProgress(progress) {
      // The client counts what arrives for itself.
      if (progress.bytes !== undefined) return;
      options.onProgress?.(progress);
      if (speaks) options.sendNow?.(bands.message(toByteString(progressLine(progress))));
      bands?.keepAlive();
    },
  };
  const uncovered = cut.lifted.flatMap((id) => view.objects.readCommit(id).parents);
  const list = listObjects(view, {
    ...job,
    wants: [...request.wants, ...uncovered],
    haves: [...request.common],
    shallow: cut.boundary,
    theirShallow: request.theirShallow,
    filter,
    tags: flags.has('include-tag')
      ? request.refs().filter(({ name }) => name.startsWith('refs/tags/'))
      : [],
  });
  // A partial clone may lack the very objects that a thin pack would build on.
  const thin = flags.has('thin-pack') && !filter;
  const pieces = writePack(view, list, { ...job, thin, offsetDeltas: flags.has('ofs-delta') });
  let step = pieces.next();
  for (; !step.done; step = pieces.next()) yield bands ? bands.data(step.value) : step.value;
  if (speaks) yield bands.message(summaryOf(step.value));
  if (bands) yield flushPacket;
}

function summaryOf({ rows, deltaCount, reusedCount, reusedDeltaCount }: WrittenPack): string {
  return `Total ${rows.length} (delta ${deltaCount}), reused ${reusedCount} (delta ${reusedDeltaCount})\n`;
}
