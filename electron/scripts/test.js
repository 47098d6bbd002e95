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
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
