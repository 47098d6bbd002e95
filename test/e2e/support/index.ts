/* eslint-disable no-empty-pattern -- Playwright reads from the pattern which fixtures one needs. */
import { test as base, expect, type Page } from '@playwright/test';
import { removeTempFolders } from '../../support/git';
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

export const test = base.extend<{ openPlait: OpenPlait }, { tempFolders: void }>({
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
      const plait = await launchPlait(folder, args, options);
      running.set(plait.page, plait);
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
