import { rebaseCalls, rebaseQuestions } from '../contract/rebase';
import { lazyHandlers } from './lazy';

export const rebaseHandlers = {
  ...lazyHandlers(rebaseQuestions, () => import('../rebase/questions')),
  ...lazyHandlers(rebaseCalls, () => import('../rebase/handlers')),
};
