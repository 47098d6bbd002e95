import { workerData } from 'node:worker_threads';
import { enableCodeCache } from './code-cache';
import type { ThreadData } from './protocol';

enableCodeCache((workerData as ThreadData).cacheFolder);
void import('./run');
