import { packArguments } from '../../electron/launcher/launch';
import { root } from '../../electron/scripts/install.js';
import { appEnv, launchPlait } from '../e2e/support/launch';
import { tempFolder } from '../support/git';
import { seededRandom } from '../support/random';
import { median, percentile, type Bench } from './support/bench';
import { hugeHistory } from './support/huge-history';
import { measures } from './support/in-page';
import { emptyApplication, timeElectron } from './support/launch-timing';
import { memoryOfTree } from './support/processes';

const commitCount = Number(process.env.PLAIT_BENCH_COMMITS ?? 1_500_000);
const timeout = 300_000;

export default async function (bench: Bench) {
  if (process.env.PLAIT_TEST_HOST !== 'electron') return bench.skip('Launch', 'it needs Electron');
  const { path } = hugeHistory(commitCount);
  const home = tempFolder('home');
  const whole = `[data-commit-count="${commitCount}"]`;

  const started = Date.now();
  const first = await launchPlait(path, [], { home });
  try {
    await first.page.waitForSelector(whole, { timeout });
    bench.figure(`Launch to all ${commitCount} commits, first open`, Date.now() - started);
    await first.page.getByRole('group', { name: 'Releases' }).waitFor({ timeout });
    await first.page.waitForTimeout(2000);
    bench.figure('Memory then, all processes (PSS)', memoryOfTree(first.pid), 1000, 'MB');
  } finally {
    await first.close();
  }

  const [env, empty] = [appEnv({ home }), emptyApplication()];
  const [firstRows, wholes]: number[][] = [[], []];
  for (let run = 0; run < 3; run++) {
    const blank = await timeElectron([empty], path, env, 'drawn', 1500);
    const { marks } = await timeElectron([root, packArguments([])], path, env, 'whole-history');
    firstRows.push((marks['first-rows'] ?? marks['whole-history']) - blank.marks.drawn);
    wholes.push(marks['whole-history']);
  }
  bench.figure('First rows after an empty window, reopened', median(firstRows), 1000);
  bench.figure('Launch to all commits, reopened', median(wholes));

  const { page, pid, close } = await launchPlait(path, [], { home });
  try {
    await page.waitForSelector(whole, { timeout });
    await page.getByRole('group', { name: 'Releases' }).waitFor({ timeout });
    await page.evaluate(measures);
    const random = seededRandom(1);
    const jump = () => page.evaluate<number>(`jumpTo(${(1 + random.below(99_999)) / 100_000})`);
    const [alone, afterClick]: number[][] = [[], []];
    let memory = 0;
    for (let round = 0; round < 60; round++) {
      await page.waitForTimeout(250);
      alone.push(await jump());
      // The jump meets the thread while it works out what contains the commit.
      await page.evaluate(`clickToDiff(list.querySelectorAll('[data-commit]')[3])`);
      afterClick.push(await jump());
      if (round % 10 === 9) memory = Math.max(memory, memoryOfTree(pid));
    }
    bench.figure(`Jump to a row, median of ${alone.length}`, median(alone));
    bench.figure('Jump to a row, slowest', percentile(alone, 1), 100);
    bench.figure('Jump straight after a click, p95', percentile(afterClick, 0.95));
    bench.figure('Most memory meanwhile, all processes (PSS)', memory, 1000, 'MB');
  } finally {
    await close();
  }
}
