import { checkRepository } from '../../../core/operations/health/check';
import { findLostTips } from '../../../core/operations/health/lost-commits';
import { optimise } from '../../../core/operations/maintenance/optimise';
import { withStoredView } from '../../../core/store/packing/stored-view';
import { openRepository } from '../../../core/store/repository';
import { timed } from '../support/timed';

const repository = openRepository(process.argv[2]);

console.log(
  JSON.stringify({
    check: timed(() => withStoredView(repository, {}, checkRepository)),
    lost: timed(() => withStoredView(repository, {}, findLostTips)),
    gc: timed(() => optimise(repository)),
  }),
);
