import { fileQuestions, fileSearches } from '../contract/files';
import { lazyHandlers } from './lazy';

export const filesHandlers = {
  ...lazyHandlers(fileQuestions, () => import('../files/viewing')),
  ...lazyHandlers(fileSearches, () => import('../files/searches')),
};
