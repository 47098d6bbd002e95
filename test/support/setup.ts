import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTempFolders } from './git';

fc.configureGlobal({ seed: Number(process.env.PLAIT_TEST_SEED ?? 2005) });
afterAll(removeTempFolders);
