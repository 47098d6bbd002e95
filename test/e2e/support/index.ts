/* eslint-disable no-empty-pattern -- Playwright reads from the pattern which fixtures one needs. */
import { test as base, expect, type Page } from '@playwright/test';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { removeTempFolders, tempFolder } from '../../support/git';
import { startDisplay } from './host';
import { launchPlait, type LaunchOptions, type RunningPlait } from './launch';

export { expect };
export { resize } from './launch';

const running = new Map<Page, RunningPlait>();

/** The application behind a page from `openPlait`: to close it, or to reach its other windows. */
export const plaitOf = (page: Page) => running.get(page)!;

export const inElectron = () => process.env.PLAIT_TEST_HOST === 'electron';

export function clipboardText(page: Page) {
  const { electron } = plaitOf(page);
  return electron
    ? electron.evaluate(({ clipboard }) => clipboard.readText())
    : page.evaluate(() => navigator.clipboard.readText());
}

type OpenPlait = (folder: string, args?: string[], options?: LaunchOptions) => Promise<Page>;

const switches = [
  // A virtual display has no graphics card, and imitating one only costs time.
  '--disable-gpu',
  '--disable-software-rasterizer',
  // A test ends before most optimised code would pay, and leaves no processor for helper threads.
  '--js-flags=--invocation-count-for-turbofan=60000 --no-concurrent-sparkplug --single-threaded-gc',
];

let compiledCode: string | undefined;

/** Empty but for the compiled code of earlier launches, which Plait checks against its source. */
function warmHome() {
  const home = tempFolder('home');
  if (process.platform !== 'linux') return home;
  mkdirSync(join(home, '.cache/plait'), { recursive: true });
  symlinkSync((compiledCode ??= tempFolder('code')), join(home, '.cache/plait/code'));
  return home;
}

export const test = base.extend<{ openPlait: OpenPlait }, { tempFolders: void; display: void }>({
  /** Windows on one display share the keyboard focus and the clipboard, so each worker has its own. */
  display: [
    async ({}, use, { parallelIndex }) => {
      const stop = parallelIndex > 0 && inElectron() ? await startDisplay() : null;
      await use();
      stop?.();
    },
    { scope: 'worker', auto: true },
  ],

  tempFolders: [
    async ({}, use) => {
      await use();
      removeTempFolders();
    },
    { scope: 'worker', auto: true },
  ],

  /** Runs `plait ...args` in a folder. The test fails if any of its pages reports an error. */
  openPlait: async ({}, use, testInfo) => {
    await use(async (folder, args, options) => {
      const plait = await launchPlait(folder, args, { home: warmHome(), switches, ...options });
      running.set(plait.page, plait);
      // A click waits for its target to stop moving. A test of motion asks for it back.
      await plait.page.emulateMedia({ reducedMotion: 'reduce' });
      return plait.page;
    });
    const all = [...running.values()];
    running.clear();
    const errors = all.flatMap((plait) => plait.errors);
    for (const [at, { page, close }] of all.entries()) {
      if (testInfo.status !== testInfo.expectedStatus) {
        const path = testInfo.outputPath(`window-${at}.png`);
        await page.screenshot({ path, timeout: 5000 }).catch(() => {});
      }
      await close();
    }
    expect(errors, 'errors in the page').toEqual([]);
  },
});
