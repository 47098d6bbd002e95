import { defineConfig } from '@playwright/test';
import { setFlagsFromString } from 'node:v8';
import { xvfb } from './test/e2e/support/host';
import { preferMemoryForTempFolders } from './test/support/memory-folder';

preferMemoryForTempFolders();
process.env.PLAIT_WINDOW_TEST = '1';
// Playwright's own processes mostly wait, so optimising their code costs more than it saves.
setFlagsFromString('--no-opt');

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '**/*.spec.ts',
  globalSetup: './test/e2e/support/global-setup.ts',
  // Each worker needs a display of its own.
  workers: xvfb ? 2 : 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // A test that passes only the second time is listed as flaky, and should be mended.
  retries: process.env.CI ? 1 : 0,
  forbidOnly: true,
  reporter: 'list',
});
