import { submoduleCalls, submoduleQuestions } from '../contract/submodules';
import { lazyHandlers } from './lazy';

export const submoduleHandlers = {
  ...lazyHandlers(submoduleQuestions, () => import('../submodules/listing')),
  ...lazyHandlers(submoduleCalls, () => import('../submodules/changing')),
};
