import { cloneCalls, remoteQuestions, remoteWrites, transferCalls } from '../contract/remotes';
import { lazyHandlers } from './lazy';

export const remoteHandlers = {
  ...lazyHandlers(remoteQuestions, () => import('../remotes/questions')),
  ...lazyHandlers(transferCalls, () => import('../remotes/transfers')),
  ...lazyHandlers(remoteWrites, () => import('../remotes/writes')),
  ...lazyHandlers(cloneCalls, () => import('../remotes/cloning')),
};
