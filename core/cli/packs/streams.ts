import type { PackJob } from '../../store/packing/job';
import type { ChunkSource } from '../../transport/packet-reader';
import { progressLine } from '../../transport/packs/progress-line';
import type { Context } from '../context';

export function inputOf(context: Context): ChunkSource {
  const chunks = context.stdin.chunks();
  return () => {
    const step = chunks.next();
    return step.done ? null : step.value;
  };
}

export function metersOf(context: Context, areShown: boolean | undefined): PackJob {
  return areShown ? { onProgress: (progress) => context.writeError(progressLine(progress)) } : {};
}
