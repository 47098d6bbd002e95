import { launchPlait } from '../e2e/support/launch';
import { merged } from '../support/conflicts';
import type { Bench } from './support/bench';

const version = (word: string) => ({
  'large.c': Array.from({ length: 20_000 }, (_, at) =>
    at % 100 === 50 ? `int value_${at} = ${word}(${at});\n` : `int value_${at} = compute(${at});\n`,
  ).join(''),
});

/** Runs in the page: from a click until the frame that shows its effect has been painted. */
const timeClick = (button: string, shown: string) => `(async () => {
  const started = performance.now();
  ${button}.click();
  do await new Promise(requestAnimationFrame);
  while (!document.querySelector('${shown}'));
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - started;
})()`;

export default async function (bench: Bench) {
  const git = merged(version('first'), version('left'), version('right'));
  const { page, close } = await launchPlait(git.path);
  try {
    await page.waitForSelector('[data-shown-commit]');
    const view = page.locator('.sidebar-view', { hasText: 'Conflicts' });
    await view.evaluate((button) => button.setAttribute('id', 'conflicts'));
    const opening = timeClick(`document.getElementById('conflicts')`, '.conflict-choices');
    bench.figure('Open 20,000 lines with 200 conflicts', await page.evaluate(opening), 1000);
    await page.getByText('200 of 200 conflicts left').waitFor();
    const taking = timeClick(`document.querySelector('.conflict-choices button')`, '.is-settled');
    bench.figure('Take a side of one of them', await page.evaluate(taking));
  } finally {
    await close();
  }
}
