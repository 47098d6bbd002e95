import { exportFileCalls, importFileCalls } from '../contract/exchange';
import { lazyHandlers } from './lazy';

export const exchangeHandlers = {
  ...lazyHandlers(exportFileCalls, () => import('../exchange/exporting')),
  ...lazyHandlers(importFileCalls, () => import('../exchange/importing')),
};
