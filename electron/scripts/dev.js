import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { build, hostBundles } from './bundles.js';
import { root } from './install.js';

await build(hostBundles, 'development');
const { createServer } = await import('vite');
const vite = await createServer({
  configFile: join(root, 'vite.config.ts'),
  server: { host: '127.0.0.1' },
  clearScreen: false,
});
await vite.listen();

let plait = launch();
let restarting = Promise.resolve();

// The page reloads hot. The engine and the host cannot, so a change to them restarts Plait.
const hostFolders = ['core', 'electron'].map((folder) => join(root, folder));
vite.watcher.add(hostFolders).on('change', (path) => {
  if (!hostFolders.some((folder) => path.startsWith(folder))) return;
  restarting = restarting.then(restart).catch((error) => console.error(String(error)));
});
process.on('exit', () => plait.kill());
process.on('SIGINT', () => process.exit());

function launch() {
  const args = [join(root, 'dist/plait/index.cjs'), ...process.argv.slice(2)];
  const { origin } = new URL(vite.resolvedUrls?.local[0] ?? '');
  const child = spawn(process.execPath, args, {
    cwd: process.env.INIT_CWD,
    env: { ...process.env, PLAIT_DEV_SERVER: origin },
    stdio: 'inherit',
  });
  return child.on('exit', (code) => child.killed || process.exit(code ?? 1));
}

async function restart() {
  if (!(await build(hostBundles, 'development'))) return;
  plait.kill();
  await once(plait, 'exit');
  plait = launch();
}
