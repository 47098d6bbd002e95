import type { PackJob, PackProgress } from '../../store/packing/job';
import type { CallContext } from '../handler';

/** Long work that reports to the caller, and stops when the call is cancelled. */
export function jobOf({ report, throwIfCancelled }: CallContext<PackProgress>): PackJob {
  return { onProgress: report, throwIfCancelled };
}
