import { join } from 'node:path';
import envPaths from 'env-paths';
import type { EnginePaths } from './spare-thread';

/** Where this system wants an application's settings, cache and data. */
export const userFolders = envPaths('plait', { suffix: '' });

export interface ApplicationPaths extends EnginePaths {
  settingsFile: string;
}

export function defaultPaths(appFolder: string): ApplicationPaths {
  return {
    threadScript: join(appFolder, 'dist/thread/index.cjs'),
    cacheFolder: userFolders.cache,
    settingsFile: join(userFolders.config, 'settings.json'),
  };
}
