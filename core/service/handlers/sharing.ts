import { bundleCalls, shareCalls } from '../contract/sharing';
import { lazyHandlers } from './lazy';

export const sharingHandlers = {
  ...lazyHandlers(shareCalls, () => import('../sharing/share')),
  ...lazyHandlers(bundleCalls, () => import('../sharing/bundles')),
};
