import { mergeCalls, mergeQuestions, operationQuestions } from '../contract/merging';
import { lazyHandlers } from './lazy';

export const mergingHandlers = {
  ...lazyHandlers(operationQuestions, () => import('../merging/status')),
  ...lazyHandlers(mergeQuestions, () => import('../merging/forecasts')),
  ...lazyHandlers(mergeCalls, () => import('../merging/handlers')),
};
