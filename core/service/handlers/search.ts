import { searchCalls, searchViewCalls } from '../contract/search';
import { lazyHandlers } from './lazy';

export const searchHandlers = {
  ...lazyHandlers(searchCalls, () => import('../search/handlers')),
  ...lazyHandlers(searchViewCalls, () => import('../search/placing')),
};
