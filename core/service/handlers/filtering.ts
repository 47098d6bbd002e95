import { filteringCalls } from '../contract/filtering';
import { lazyHandlers } from './lazy';

export const filteringHandlers = lazyHandlers(
  filteringCalls,
  () => import('../filtering/handlers'),
);
