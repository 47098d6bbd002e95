import type { Feature } from '../app/feature';
import { stashActions } from './actions';

export default { actions: stashActions } satisfies Feature;
