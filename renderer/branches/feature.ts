import type { Feature } from '../app/feature';
import { branchActions } from './actions';

export default { actions: branchActions } satisfies Feature;
