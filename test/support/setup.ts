import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { removeTempFolders } from './git';

fc.configureGlobal({ seed: Number(process.env.PLAIT_TEST_SEED ?? 2005) });

afterAll(() => {
  removeTempFolders();
  // The next file shares this process and its packages, but none of our modules' state.
  vi.resetModules();
});
