import { workerData } from 'node:worker_threads';
import { enableCodeCache } from './code-cache';
import type { ThreadSetup } from './protocol';

enableCodeCache((workerData as ThreadSetup).cacheFolder);
void import('./run');
