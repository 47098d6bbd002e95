// Plain JavaScript, because the npm scripts use it before anything is built.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const downloadTimeLimit = 10 * 60_000;

/**
 * Electron's executable, downloaded by its own installer on first use, or why it cannot be had.
 * @param {string} appFolder
 * @param {string} [cacheFolder] Takes the download where Plait's own folder cannot be written.
 * @returns {{ path: string } | { problem: string }}
 */
export function findElectron(appFolder, cacheFolder) {
  if (isPackaged(appFolder)) return { path: process.execPath };
  const folder = packageFolder(appFolder);
  const override = process.env.ELECTRON_OVERRIDE_DIST_PATH;
  if (override) {
    const path = join(override, (folder && executableName(folder)) || 'electron');
    return existsSync(path) ? { path } : { problem: `There is no Electron at ${path}` };
  }
  if (!folder) return { problem: 'Electron is not installed' };
  const home = cacheFolder && !isWritable(folder) ? cachedCopy(folder, cacheFolder) : folder;
  const path = installedPath(folder) ?? installedPath(home) ?? download(folder, home);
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

/**
 * The commands of a packaged Plait run on its own executable.
 * @param {string} appFolder
 */
function isPackaged(appFolder) {
  return appFolder === join(dirname(process.execPath), 'resources/app');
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
function isWritable(folder) {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} folder
 * @param {string} cacheFolder
 */
function cachedCopy(folder, cacheFolder) {
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(cacheFolder, `electron-${version}`);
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

/**
 * Electron's installer unpacks beside itself, so to download elsewhere it has to run from there.
 * @param {string} folder
 * @param {string} home
 */
function download(folder, home) {
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    if (home !== folder) cpSync(folder, home, { recursive: true });
  } catch {
    return null;
  }
  const onTerminal = process.stderr.isTTY;
  if (onTerminal) process.stderr.write('Downloading Electron...');
  spawnSync(process.execPath, [join(home, 'install.js')], {
    env: { ...process.env, NODE_PATH: dirname(folder) },
    stdio: 'ignore',
    timeout: downloadTimeLimit,
  });
  if (onTerminal) process.stderr.write('\r\x1b[K');
  return installedPath(home);
}
