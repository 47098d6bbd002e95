import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import which from 'which';
import { findElectron, hasDisplay } from '../../../electron/launcher/electron-binary.js';
import { root } from '../../../electron/scripts/install.js';

export const xvfb = process.platform === 'linux' && which.sync('Xvfb', { nothrow: true });

/**
 * Chooses Electron where it runs, else the browser host, and starts a virtual display if there is
 * one to be had. `PLAIT_TEST_HOST=electron` or `browser` insists. The choice is left in the
 * environment for `launchPlait`, in this process and in its children.
 */
export async function prepareHost() {
  const wanted = process.env.PLAIT_TEST_HOST;
  const electron = wanted === 'browser' ? { problem: 'as asked' } : await usableElectron();
  if ('path' in electron) {
    process.env.PLAIT_TEST_HOST = 'electron';
    process.env.PLAIT_TEST_ELECTRON = electron.path;
    return { description: `Electron ${electron.version}`, stop: electron.stop };
  }
  if (wanted === 'electron') throw new Error(`${electron.problem}, and these tests need it.`);
  process.env.PLAIT_TEST_HOST = 'browser';
  const description = `Chromium through the browser host (${electron.problem})`;
  return { description, stop: () => {} };
}

export async function findChromium() {
  for (const name of ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']) {
    const path = which.sync(name, { nothrow: true });
    if (path) return { executablePath: path };
  }
  // The npm package holds a Linux build; elsewhere Playwright knows where Chrome is installed.
  if (process.platform !== 'linux') return { channel: 'chrome' };
  const { default: packaged } = await import('@sparticuz/chromium');
  return { executablePath: await packaged.executablePath() };
}

async function usableElectron() {
  if (!xvfb && !hasDisplay()) return { problem: 'There is no display for Electron' };
  const electron = findElectron(root);
  if ('problem' in electron) return electron;
  const probe = spawnSync(electron.path, ['-p', 'process.versions.electron'], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    encoding: 'utf8',
  });
  if (probe.status !== 0) return { problem: `Electron does not run (${probe.stderr?.trim()})` };
  const stop = await startDisplay();
  return { path: electron.path, version: probe.stdout.trim(), stop };
}

/** Also on a desktop, so that tests neither steal its focus nor depend on its size. */
export async function startDisplay() {
  if (!xvfb) return () => {};
  const flags = ['-displayfd', '1', '-screen', '0', '1920x1200x24', '-nolisten', 'tcp', '-noreset'];
  const server = spawn(xvfb, flags, { stdio: ['ignore', 'pipe', 'ignore'] });
  const stop = () => void server.kill();
  process.on('exit', stop);
  const ended = once(server, 'exit').then(() => [null]);
  const [number] = await Promise.race([once(server.stdout, 'data'), ended]);
  if (number === null) throw new Error('Xvfb did not start.');
  process.env.DISPLAY = `:${String(number).trim()}`;
  delete process.env.WAYLAND_DISPLAY;
  return stop;
}
