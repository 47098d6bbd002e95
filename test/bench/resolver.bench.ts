import { launchPlait } from '../e2e/support/launch';
import { merged } from '../support/conflicts';
import { median, type Bench } from './support/bench';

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

async function openAndTake(pause: number) {
  const git = merged(version('first'), version('left'), version('right'));
  const { page, close } = await launchPlait(git.path);
  try {
    await page.waitForSelector('[data-shown-commit]');
    const view = page.locator('.sidebar-view', { hasText: 'Conflicts' });
    await view.evaluate((button) => button.setAttribute('id', 'conflicts'));
    await page.waitForTimeout(pause);
    const opening = timeClick(`document.getElementById('conflicts')`, '.conflict-choices');
    const open = await page.evaluate<number>(opening);
    await page.getByText('200 of 200 conflicts left').waitFor();
    await page.waitForTimeout(pause);
    const taking = timeClick(`document.querySelector('.conflict-choices button')`, '.is-settled');
    return { open, take: await page.evaluate<number>(taking) };
  } finally {
    await close();
  }
}

export default async function (bench: Bench) {
  for (const [when, pause] of Object.entries({ 'during the launch': 0, 'after it': 1500 })) {
    const runs = [await openAndTake(pause), await openAndTake(pause), await openAndTake(pause)];
    const of = (key: string) => median(runs.map((run) => run[key]));
    bench.figure(`Open 20,000 lines with 200 conflicts, ${when}`, of('open'), 1000);
    bench.figure('Take a side of one of them', of('take'));
  }
}
