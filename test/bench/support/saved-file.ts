import { launchPlait } from '../../e2e/support/launch';
import type { TestRepository } from '../../support/git';

/** Milliseconds from saving each file to the frame that lists it. One file must be changed already. */
export async function timeSavedFiles(repo: TestRepository, paths: string[]) {
  const { page, close } = await launchPlait(repo.path);
  try {
    await page.getByRole('button', { name: /^Changes/ }).click();
    await page.locator('.working-diff .diff-cell').first().waitFor({ timeout: 120_000 });
    const times: number[] = [];
    for (const path of paths) {
      // The launch, with its watching and its full status, is not what is measured.
      await page.waitForTimeout(times.length === 0 ? 10_000 : 500);
      const watch = await page.evaluateHandle(`({
        drawn: new Promise((resolve) => {
          const look = () =>
            document.querySelector('.change-section .file-row[title=${JSON.stringify(path)}]')
              ? resolve(Date.now())
              : requestAnimationFrame(look);
          look();
        }),
      })`);
      const saved = Date.now();
      repo.write({ [path]: 'saved again\n' });
      times.push((await watch.evaluate(({ drawn }) => drawn)) - saved);
    }
    return times;
  } finally {
    await close();
  }
}
