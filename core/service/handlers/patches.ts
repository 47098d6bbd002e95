import { exportCalls, importCalls, mailCalls } from '../contract/patches';
import { lazyHandlers } from './lazy';

export const patchHandlers = {
  ...lazyHandlers(exportCalls, () => import('../patches/exporting')),
  ...lazyHandlers(importCalls, () => import('../patches/importing')),
  ...lazyHandlers(mailCalls, () => import('../patches/mailing')),
};
