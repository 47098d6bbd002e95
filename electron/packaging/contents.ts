import { chmodSync, copyFileSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import project from '../../package.json' with { type: 'json' };

export const commands = Object.keys(project.bin);

/** Everything is bundled, so the application is dist/ and little else. `path` starts with a slash. */
export function isShipped(path: string): boolean {
  if (path.endsWith('/.stamp')) return false;
  return /^(|\/package\.json|\/assets(\/icon\.png)?|\/dist(\/.*)?)$/.test(path);
}

/** What Electron reads. Forge learns from `devDependencies` which Electron to package. */
export function shippedManifest(electron: string) {
  const { name, productName, desktopName, version, description, author, license, main } = project;
  const about = { name, productName, desktopName, version, description, author, license };
  return { ...about, main, devDependencies: { electron } };
}

/** Adds what lies beside the executable: our licence, and on Linux the commands. */
export function completeFolder(folder: string, platform: string): void {
  renameSync(join(folder, 'LICENSE'), join(folder, 'LICENSE.electron.txt'));
  copyFileSync(join(import.meta.dirname, '../../LICENSE'), join(folder, 'LICENSE'));
  // It was made as a temporary folder, which other users cannot enter.
  chmodSync(folder, 0o755);
  // On macOS only the bundle is passed on.
  if (platform === 'darwin')
    for (const name of readdirSync(folder).filter((file) => file.startsWith('LICENSE')))
      copyFileSync(join(folder, name), join(folder, 'Plait.app/Contents/Resources', name));
  if (platform !== 'linux') return;
  const source = (name: string) => join(import.meta.dirname, 'linux', name);
  mkdirSync(join(folder, 'bin'));
  copyFileSync(source('as-node.cjs'), join(folder, 'resources/as-node.cjs'));
  for (const command of commands) {
    copyFileSync(source('command.sh'), join(folder, 'bin', command));
    chmodSync(join(folder, 'bin', command), 0o755);
  }
}
