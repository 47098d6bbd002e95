import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { listFolder } from '../../store/disk/files';
import type { bisectPresence } from '../contract/bisect';
import type { Handlers } from '../handler';

export const handlers: Handlers<keyof typeof bisectPresence> = {
  'bisect.isPresent': (_, { repository: { gitDir, commonDir } }) =>
    existsSync(join(gitDir, 'BISECT_START')) ||
    listFolder(join(commonDir, 'worktrees')).some(({ name }) => name.startsWith('bisect-')),
};
