import { _electron, chromium } from '@playwright/test';
import type { BrowserContext, JSHandle, Page } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { sandboxFlags } from '../../../electron/launcher/electron-binary.js';
import { packArguments } from '../../../electron/launcher/launch';
import { root } from '../../../electron/scripts/install.js';
import { isolatedEnv, tempFolder } from '../../support/git';
import { findChromium } from './host';

export const launcher = join(root, 'dist/plait/index.cjs');

/** For a launch on a machine that is busy with other things. */
const patience = 90_000;

export interface LaunchOptions {
  /** Holds settings, caches and Git's global config. Pass the same one again for a restart. */
  home?: string;
  /** Added to the environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
  size?: { width: number; height: number } | 'remembered';
  colorScheme?: 'light' | 'dark';
  host?: 'electron' | 'browser';
  /** Further switches for Electron or Chromium. */
  switches?: string[];
}

export interface RunningPlait {
  page: Page;
  /** Emits `page` for each further window or tab. */
  context: BrowserContext;
  /** The `electron` module in the main process; absent in the browser host. */
  electron?: JSHandle<typeof import('electron')>;
  /** Of Electron's main process, or of the browser host. */
  pid: number;
  env: Record<string, string>;
  /** Uncaught exceptions and console errors of all its pages. */
  errors: string[];
  close(): Promise<void>;
}

/** Runs `plait ...args` in `folder`, with no `git` on its PATH. Call `prepareHost` first. */
export async function launchPlait(
  folder: string,
  args: string[] = [],
  options: LaunchOptions = {},
) {
  const { size = { width: 1440, height: 900 }, colorScheme = 'light' } = options;
  const env = appEnv(options);
  const isElectron = (options.host ?? process.env.PLAIT_TEST_HOST) === 'electron';
  const plait = await (isElectron
    ? inElectron(folder, args, env, colorScheme, options.switches)
    : inBrowser(folder, args, env, colorScheme, options.switches));
  try {
    if (size !== 'remembered') await resize(plait, size);
    await whenWhole(plait.page);
  } catch (error) {
    await plait.close();
    throw error;
  }
  return plait;
}

/** The first rows are drawn before the keyboard, the menus and most features have loaded. */
export const whenWhole = (page: Page) =>
  page.locator('body:not([aria-busy])').waitFor({ state: 'attached', timeout: 60_000 });

export async function resize({ page, electron }: RunningPlait, { width = 0, height = 0 }) {
  if (!electron) return page.setViewportSize({ width, height });
  await page.waitForLoadState();
  await electron.evaluate(
    ({ BrowserWindow }, size) =>
      BrowserWindow.getAllWindows().forEach((own) => own.setContentSize(...size)),
    [width, height],
  );
  await page.waitForFunction((wanted) => innerWidth === wanted, width, { timeout: patience });
}

export function appEnv({ home = tempFolder('home'), env }: LaunchOptions = {}) {
  const all = { ...isolatedEnv(home), APPDATA: home, LOCALAPPDATA: home, PATH: pathWithoutGit() };
  const entries = Object.entries({
    ...all,
    ELECTRON_RUN_AS_NODE: undefined,
    FORCE_COLOR: undefined,
    ...env,
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<
    string,
    string
  >;
}

/** Starts a command that serves the browser host, and waits for the address that it prints. */
export async function serve(
  args: string[],
  cwd: string,
  env: Record<string, string>,
  program = process.execPath,
) {
  const server = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  const exited = once(server, 'close');
  const printed = once(createInterface(server.stdout), 'line');
  const [address] = await Promise.race([printed, exited]);
  if (typeof address !== 'string') throw new Error(`plait ended before serving: ${log}`);
  const stop = async () => {
    server.kill();
    await exited;
    return log;
  };
  return { address, pid: server.pid!, stop };
}

async function inElectron(
  cwd: string,
  args: string[],
  env,
  colorScheme,
  switches: string[] = [],
): Promise<RunningPlait> {
  const application = await _electron.launch({
    executablePath: process.env.PLAIT_TEST_ELECTRON,
    // A wheel that is still gliding would undo the click that follows it.
    args: [
      ...sandboxFlags(),
      '--disable-background-networking',
      '--disable-smooth-scrolling',
      ...switches,
      root,
      packArguments(args),
    ],
    cwd,
    env,
    colorScheme,
    timeout: patience,
  });
  const context = application.context();
  const errors = collectErrors(context);
  const ended = application.waitForEvent('close', { timeout: 0 }).catch(() => {});
  const page = await application.firstWindow({ timeout: patience });
  // Playwright's own way to this module, also used to quit, needs a Node that Electron 25 lacks.
  const electron = await application.evaluateHandle((own) =>
    own.app ? own : process.mainModule!.require('electron'),
  );
  const pid = await electron.evaluate(() => process.pid);
  const close = async () => {
    // Fails when it has quit already.
    await electron.evaluate(({ app }) => app.quit()).catch(() => {});
    await application.close();
    await ended;
  };
  return { page, context, electron, pid, env, errors, close };
}

async function inBrowser(
  cwd: string,
  args: string[],
  env,
  colorScheme,
  switches: string[] = [],
): Promise<RunningPlait> {
  const browser = await chromium.launch({ ...(await findChromium()), args: switches });
  const { address, pid, stop } = await serve([launcher, '--no-open', ...args], cwd, env);
  const permissions = ['clipboard-read', 'clipboard-write'];
  const context = await browser.newContext({ colorScheme, permissions, timezoneId: env.TZ });
  const errors = collectErrors(context);
  const page = await context.newPage();
  await page.goto(address);
  const close = async () => {
    await browser.close();
    await stop();
  };
  return { page, context, pid, env, errors, close };
}

function collectErrors(context: BrowserContext) {
  const errors: string[] = [];
  context.on('weberror', (event) => errors.push(event.error().stack ?? String(event.error())));
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return errors;
}

let gitlessPath: string | undefined;

/** Every program but Git itself, since hooks and filters need a shell and its tools. */
function pathWithoutGit() {
  if (gitlessPath?.split(delimiter).every(existsSync)) return gitlessPath;
  const folders = [...new Set(process.env.PATH!.split(delimiter))].filter(existsSync);
  const gitless = folders.flatMap((folder) => {
    const programs = readdirSync(folder);
    if (!programs.includes('git')) return programs.includes('git.exe') ? [] : [folder];
    const copy = tempFolder('bin');
    for (const name of programs)
      if (name !== 'git') symlinkSync(join(folder, name), join(copy, name));
    return [copy];
  });
  return (gitlessPath = gitless.join(delimiter));
}
