import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build } from './bundles.js';
import { root } from './install.js';

await build();
for (const [script, command] of [
  ['vitest/vitest.mjs', 'run'],
  ['@playwright/test/cli.js', 'test'],
]) {
  const args = [join(root, 'node_modules', script), command];
  const { status, signal } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  // The window tests run even so, to report every failure at once.
  if (status !== 0) process.exitCode = status ?? 1;
  if (signal) break;
}
