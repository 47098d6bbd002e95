import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Page } from '@playwright/test';
import { tempFolder } from '../../support/git';
import { expect, plaitOf } from '.';

/** The file that `act` saves, in either host. The native dialog takes the name that it is offered. */
export async function savedFile(page: Page, act: () => Promise<unknown>) {
  const { electron } = plaitOf(page);
  if (!electron) {
    const [download] = await Promise.all([page.waitForEvent('download'), act()]);
    return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
  }
  const folder = tempFolder('saved');
  await electron.evaluate(({ dialog }, inside) => {
    dialog.showSaveDialog = async (_, { defaultPath }) => ({
      canceled: false,
      filePath: `${inside}/${defaultPath.split(/[\\/]/).at(-1)}`,
    });
  }, folder);
  await act();
  const toast = page.getByRole('status').filter({ hasText: `Saved ${folder}` });
  await expect(toast).toBeVisible();
  const name = basename((await toast.textContent())!);
  return { name, content: readFileSync(join(folder, name)) };
}
