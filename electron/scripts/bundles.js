import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, root } from './install.js';

const everyBundle = ['package.json', 'package-lock.json', 'vite.config.ts', 'electron/scripts'];
const host = ['core', 'electron'];

/** Each folder of dist/: its environment in vite.config.ts, and what it is made from. */
const bundles = {
  renderer: { environment: 'client', sources: ['renderer', 'core', 'assets/icon.svg'] },
  main: { environment: 'main', sources: host },
  preload: { environment: 'preload', sources: ['electron'] },
  thread: { environment: 'thread', sources: host },
  plait: { environment: 'plait', sources: host },
  'plait-git': { environment: 'plait_git', sources: ['core'] },
};

export const hostBundles = ['main', 'preload', 'thread', 'plait'];

/**
 * Installs and builds whatever is missing or older than its sources. Says whether it built.
 * @param {string[]} names
 * @param {'production' | 'development'} mode
 */
export async function build(names = Object.keys(bundles), mode = 'production') {
  install();
  const stale = Object.entries(bundles)
    .filter(([name]) => names.includes(name))
    .map(([name, { environment, sources }]) => ({
      folder: join(root, 'dist', name),
      environment,
      stamp: `${mode} ${fingerprint([...everyBundle, ...sources])}`,
    }))
    .filter(({ folder, stamp }) => readStamp(folder) !== stamp);
  if (stale.length === 0) return false;

  console.error('Building Plait...');
  // Vite and React read this, and it must not reach the programs that run afterwards.
  const { NODE_ENV } = process.env;
  process.env.NODE_ENV = mode;
  const { createBuilder } = await import('vite');
  const configFile = join(root, 'vite.config.ts');
  const builder = await createBuilder({ configFile, mode, logLevel: 'warn' }, false);
  for (const { folder, environment, stamp } of stale) {
    await builder.build(builder.environments[environment]);
    if (environment.startsWith('plait')) chmodSync(join(folder, 'index.cjs'), 0o755);
    writeFileSync(join(folder, '.stamp'), stamp);
  }
  if (NODE_ENV === undefined) delete process.env.NODE_ENV;
  else process.env.NODE_ENV = NODE_ENV;
  return true;
}

/** @param {string} folder */
function readStamp(folder) {
  const path = join(folder, '.stamp');
  return existsSync(path) ? readFileSync(path, 'utf8') : null;
}

/** @param {string[]} sources */
function fingerprint(sources) {
  const hash = createHash('sha256');
  /** @param {string} path */
  const add = (path) => {
    const stats = statSync(join(root, path));
    if (stats.isFile()) hash.update(`${path} ${stats.size} ${stats.mtimeMs}\n`);
    else if (!path.endsWith('node_modules'))
      for (const name of readdirSync(join(root, path)).sort()) add(join(path, name));
  };
  sources.forEach(add);
  return hash.digest('hex');
}
