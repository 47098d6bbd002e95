// make.js packages|installer [folder]: packages Plait for this system, by default into out/.
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { build } from './bundles.js';
import { install, root } from './install.js';

const [kind, folder] = process.argv.slice(2);
const out = folder ? resolve(process.env.INIT_CWD ?? '.', folder) : join(root, 'out');
const packaging = join(root, 'electron/packaging');

await build();
install(packaging);
if (kind === 'installer') {
  install(join(packaging, 'builder'));
  run('forge.ts', 'package');
  run('builder/installer.js');
} else run('forge.ts', 'make');

/**
 * The packaging tools need a newer Node than Plait does, so one is installed with them.
 * @param {string} script
 * @param {string[]} args
 */
function run(script, ...args) {
  const node = join(packaging, 'node_modules/node/bin/node');
  const command = [join(packaging, script), ...args, out];
  const { status, error } = spawnSync(node, command, { cwd: root, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
