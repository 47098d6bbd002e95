// The scripts in this folder run on a fresh clone, so they import packages only after `install`.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs `npm ci` unless every package that the lock file requires is there, at its version. */
export function install(project = root) {
  const { packages } = readJson(join(project, 'package-lock.json'));
  const isStale = Object.entries(packages).some(([folder, { version, optional }]) => {
    if (folder === '' || optional) return false;
    const manifest = join(project, folder, 'package.json');
    return !existsSync(manifest) || readJson(manifest).version !== version;
  });
  if (!isStale) return;
  console.error('Installing dependencies...');
  // Under `npm install --global`, this npm would inherit that flag.
  const flags = '--global=false --include=dev --no-audit --no-fund';
  const { status } = spawnSync(`npm ci ${flags}`, {
    cwd: project,
    // A shell finds npm.cmd on Windows. Standard output is kept for the command that was asked for.
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string} path */
function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}
