import { defineConfig } from 'vitest/config';
import { preferMemoryForTempFolders } from './test/support/memory-folder.ts';

preferMemoryForTempFolders();

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // These are to end a hang, not to judge speed: a busy machine can be many times slower.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    // A worker runs many files, so a test must undo what it changes in the process.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
  },
});
