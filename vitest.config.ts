import { defineConfig } from 'vitest/config';
import { preferMemoryForTempFolders } from './test/support/memory-folder.ts';

preferMemoryForTempFolders();
// Starting a program copies the worker's page tables, which large pages keep short.
process.env.GLIBC_TUNABLES ??= 'glibc.malloc.hugetlb=1';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // These are to end a hang, not to judge speed: a busy machine can be many times slower.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    // With every processor busy, helper threads and a heap that shrinks only add to collecting.
    execArgv: ['--single-threaded-gc', '--min-semi-space-size=16'],
    // A worker runs many files, so a test must undo what it changes in the process.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
  },
});
