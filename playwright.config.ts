import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/e2e',
  testMatch: '**/*.spec.ts',
  globalSetup: './test/e2e/support/global-setup.ts',
  // Windows share one display, and with it the keyboard focus and the clipboard.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // A test that passes only the second time is listed as flaky, and should be mended.
  retries: process.env.CI ? 1 : 0,
  forbidOnly: true,
  reporter: 'list',
});
