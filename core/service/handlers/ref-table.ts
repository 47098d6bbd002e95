import { refTableCalls, refTableQuestions } from '../contract/ref-table';
import { lazyHandlers } from './lazy';

export const refTableHandlers = {
  ...lazyHandlers(refTableQuestions, () => import('../ref-table/questions')),
  ...lazyHandlers(refTableCalls, () => import('../ref-table/deleting')),
};
