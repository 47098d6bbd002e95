import { launchPlait } from '../e2e/support/launch';
import { seededRandom } from '../support/random';
import { percentile, type Bench } from './support/bench';

/** Runs in the page. A message posted in a frame's callback arrives once that frame is painted. */
const measures = `
  window.list = document.querySelector('.commit-list');
  window.afterPaint = () => new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
  window.pointAt = (line) => line.dispatchEvent(new PointerEvent('pointerover', { bubbles: true }));
  window.clickToDiff = async (line) => {
    const started = performance.now();
    line.dispatchEvent(new MouseEvent('mousedown', { bubbles: true }));
    do await new Promise(requestAnimationFrame);
    while (!document.querySelector('[data-shown-commit="' + line.dataset.commit + '"]'));
    await afterPaint();
    return performance.now() - started;
  };
  window.scrollFrames = async (count, pixels) => {
    const times = [];
    while (times.length < count) {
      await new Promise(requestAnimationFrame);
      const started = performance.now();
      list.scrollTop += pixels;
      list.dispatchEvent(new Event('scroll'));
      await afterPaint();
      times.push(performance.now() - started);
    }
    return times;
  };`;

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
