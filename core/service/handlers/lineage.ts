import { lineageJobs, lineageQuestions, noteCalls } from '../contract/lineage';
import { lazyHandlers } from './lazy';

export const lineageHandlers = {
  ...lazyHandlers(lineageQuestions, () => import('../lineage/questions')),
  ...lazyHandlers(lineageJobs, () => import('../lineage/jobs')),
  ...lazyHandlers(noteCalls, () => import('../lineage/notes')),
};
