import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listFolder } from '../../store/files';
import { bisectCalls, bisectJobs, type bisectPresence } from '../contract/bisect';
import type { Handlers } from '../handler';
import { lazyHandlers } from './lazy';

const presence: Handlers<keyof typeof bisectPresence> = {
  'bisect.isPresent': (_, { repository: { gitDir, commonDir } }) =>
    existsSync(join(gitDir, 'BISECT_START')) ||
    listFolder(join(commonDir, 'worktrees')).some(({ name }) => name.startsWith('bisect-')),
};

export const bisectHandlers = {
  ...presence,
  ...lazyHandlers(bisectJobs, () => import('../bisect/jobs')),
  ...lazyHandlers(bisectCalls, () => import('../bisect/writes')),
};
