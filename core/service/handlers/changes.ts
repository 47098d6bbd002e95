import { changesCalls } from '../contract/changes';
import { lazyHandlers } from './lazy';

export const changesHandlers = lazyHandlers(changesCalls, () => import('../changes/handlers'));
