import { checkRepository } from '../../../core/operations/health/check';
import { findLostTips } from '../../../core/operations/health/lost-commits';
import { optimise } from '../../../core/operations/maintenance/optimise';
import { withStoredView } from '../../../core/store/packing/stored-view';
import { openRepository } from '../../../core/store/repository';

const repository = openRepository(process.argv[2]);

function time(work: () => unknown) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

console.log(
  JSON.stringify({
    check: time(() => withStoredView(repository, {}, checkRepository)),
    lost: time(() => withStoredView(repository, {}, findLostTips)),
    gc: time(() => optimise(repository)),
  }),
);
