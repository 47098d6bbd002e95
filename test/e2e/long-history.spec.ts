import { TestRepository } from '../support/git';
import { writeLongHistory } from '../support/long-history';
import { expect, test } from './support';
import { commitLines, selectedLines } from './support/history';

/**
 * Enough for the list to scale its scroll bar, which it does from 308,000 rows. 1,500,000 rows pass
 * Chromium's own limit of 33.5 million pixels too, but take over a minute.
 */
const count = Number(process.env.PLAIT_TEST_ROWS ?? 330_000);

test('scrolling is exact in a history too tall for a true scroll bar', async ({ openPlait }) => {
  test.setTimeout(300_000);
  const repo = TestRepository.init();
  await writeLongHistory(repo, count, { files: false });
  const expected = repo.git('rev-list', '--topo-order', 'main').split('\n');
  const page = await openPlait(repo.path);
  await expect(page.locator(`[data-commit-count="${count}"]`)).toBeVisible({ timeout: 120_000 });

  const list = page.getByRole('listbox', { name: 'Commits' });
  /** Pixels scrolled, worked out from where the top commit stands in Git's order. */
  const scrolled = async () => {
    const [id, hidden] = await list.evaluate((element) => {
      const line = element.querySelector<HTMLElement>('[data-commit]');
      return [
        line?.dataset.commit,
        element.getBoundingClientRect().top - (line?.getBoundingClientRect().top ?? 0),
      ] as const;
    });
    return id ? expected.indexOf(id) * 26 + Math.round(hidden) : NaN;
  };

  await list.press('End');
  await expect(selectedLines(page)).toHaveAttribute('data-commit', expected[count - 1]);
  await expect(selectedLines(page)).toBeInViewport({ ratio: 0.9 });

  await list.evaluate(
    (element) => (element.scrollTop = (element.scrollHeight - element.clientHeight) * 0.9),
  );
  await expect.poll(async () => (await scrolled()) / (count * 26)).toBeCloseTo(0.9, 3);
  await list.hover();
  let position = await scrolled();
  for (const pixels of [1, 26, -7, 300]) {
    await page.mouse.wheel(0, pixels);
    await expect.poll(scrolled).toBe((position += pixels));
  }

  const line = commitLines(page).nth(3);
  const row = Number(await line.getAttribute('aria-posinset')) - 1;
  await line.click();
  await page.keyboard.press('ArrowDown');
  await expect(selectedLines(page)).toHaveAttribute('data-commit', expected[row + 1]);
});
