import { accessSync, constants, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import envPaths from 'env-paths';
import type { EnginePaths } from './spare-thread';

/** Where this system wants an application's settings, cache and data. */
export const userFolders = envPaths('plait', { suffix: '' });

/** For Chromium, which cannot start without a folder that it may write to. */
export function dataFolder(name: string): string {
  const folder = join(userFolders.data, name);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return mkdtempSync(join(tmpdir(), 'plait-'));
  }
}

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
