import { healthJobs, recoveryCalls } from '../contract/health';
import { lazyHandlers } from './lazy';

export const healthHandlers = {
  ...lazyHandlers(healthJobs, () => import('../health/jobs')),
  ...lazyHandlers(recoveryCalls, () => import('../health/recovery')),
};
