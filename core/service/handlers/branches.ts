import { branchCalls, branchQuestions } from '../contract/branches';
import { configCalls } from '../contract/config';
import { lazyHandlers } from './lazy';

export const branchHandlers = {
  ...lazyHandlers(branchQuestions, () => import('../branches/questions')),
  ...lazyHandlers(branchCalls, () => import('../branches/handlers')),
  ...lazyHandlers(configCalls, () => import('../settings/handlers')),
};
