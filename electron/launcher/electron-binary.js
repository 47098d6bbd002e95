// Plain JavaScript, because the npm scripts use it before anything is built.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const downloadTimeLimit = 10 * 60_000;

/**
 * Electron's executable, downloaded by its own installer on first use, or why it cannot be had.
 * @param {string} appFolder
 * @returns {{ path: string } | { problem: string }}
 */
export function findElectron(appFolder) {
  const folder = packageFolder(appFolder);
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) {
    const path = join(override, (folder && executableName(folder)) || 'electron');
    return existsSync(path) ? { path } : { problem: `There is no Electron at ${path}` };
  }
  if (!folder) return { problem: 'Electron is not installed' };
  const path = installedPath(folder) ?? download(folder);
  return path ? { path } : { problem: 'Electron could not be downloaded' };
}

export function hasDisplay() {
  const { platform, env } = process;
  return platform !== 'linux' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
}

/** Chromium refuses to start its sandbox as root. */
export function sandboxFlags() {
  return process.getuid?.() === 0 ? ['--no-sandbox'] : [];
}

/** @param {string} appFolder */
function packageFolder(appFolder) {
  try {
    return dirname(createRequire(join(appFolder, 'package.json')).resolve('electron'));
  } catch {
    return null;
  }
}

/** @param {string} folder */
function executableName(folder) {
  const record = join(folder, 'path.txt');
  return existsSync(record) ? readFileSync(record, 'utf8') : null;
}

/** @param {string} folder */
function installedPath(folder) {
  const name = executableName(folder);
  return name && existsSync(join(folder, 'dist', name)) ? join(folder, 'dist', name) : null;
}

/** @param {string} folder */
function download(folder) {
  const onTerminal = process.stderr.isTTY;
  if (onTerminal) process.stderr.write('Downloading Electron...');
  const installer = join(folder, 'install.js');
  spawnSync(process.execPath, [installer], { stdio: 'ignore', timeout: downloadTimeLimit });
  if (onTerminal) process.stderr.write('\r\x1b[K');
  return installedPath(folder);
}
