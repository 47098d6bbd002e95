import { launchPlait } from '../e2e/support/launch';
import { seededRandom } from '../support/random';
import { percentile, type Bench } from './support/bench';
import { measures } from './support/in-page';

export default async function (bench: Bench) {
  const { page, close } = await launchPlait(bench.repo.path);
  try {
    await page.waitForSelector('[data-commit-count]');
    await page.waitForSelector('[data-shown-commit]');
    await page.evaluate(measures);
    const random = seededRandom(1);
    for (const isPointedAt of [false, true]) {
      const clicks: number[] = [];
      for (let place = 0; place < 40; place++) {
        await page.evaluate(`list.scrollTop = list.scrollHeight * ${random.below(1000) / 1000}`);
        await page.waitForTimeout(150);
        for (const nth of [1, 3, 5, 7, 9]) {
          const line = `list.querySelectorAll('[data-commit]')[${nth}]`;
          if (isPointedAt) await page.evaluate(`pointAt(${line})`);
          await page.waitForTimeout(150);
          clicks.push(await page.evaluate(`clickToDiff(${line})`));
        }
      }
      const name = `Click to diff, ${isPointedAt ? '150 ms after pointing' : 'with no pointing'}`;
      bench.figure(`${name}, median of ${clicks.length}`, percentile(clicks, 0.5));
      bench.figure(`${name}, p95`, percentile(clicks, 0.95), 50);
    }

    const steps: number[] = [];
    for (let step = 0; step < 100; step++) {
      await page.waitForTimeout(150);
      steps.push(await page.evaluate('arrowToDiff()'));
    }
    bench.figure(`Arrow key to diff, p95 of ${steps.length}`, percentile(steps, 0.95), 50);

    await page.evaluate('list.scrollTop = 0');
    const frames: number[] = [];
    for (const pixels of [20, 120, 600])
      frames.push(...((await page.evaluate(`scrollFrames(200, ${pixels})`)) as number[]));
    bench.figure(`Work per scroll frame, p95 of ${frames.length}`, percentile(frames, 0.95), 16);

    await page.getByRole('combobox', { name: 'Search history' }).fill('lines:[0-9]+qzx');
    const searching = page.locator('.search-results.running');
    await searching.waitFor();
    const busyClicks: number[] = [];
    while (busyClicks.length < 60 && (await searching.isVisible())) {
      await page.evaluate(`list.scrollTop = list.scrollHeight * ${random.below(1000) / 1000}`);
      await page.waitForTimeout(150);
      busyClicks.push(
        await page.evaluate(`clickToDiff(list.querySelectorAll('[data-commit]')[3])`),
      );
    }
    const name = `Click to diff during a search, p95 of ${busyClicks.length}`;
    if (busyClicks.length < 10) bench.skip(name, 'the search ended too soon');
    else bench.figure(name, percentile(busyClicks, 0.95), 50);
  } finally {
    await close();
  }
}
