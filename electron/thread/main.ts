import { workerData } from 'node:worker_threads';
import { enableCodeCache } from './code-cache';
import type { ThreadSetup } from './protocol';

// Electron would take a user's file named *.asar for a folder.
process.noAsar = true;
enableCodeCache((workerData as ThreadSetup).cacheFolder);
void import('./run');
