import { launchPlait } from '../e2e/support/launch';
import { tempFolder } from '../support/git';
import { median, type Bench } from './support/bench';
import { crowdedRepository } from './support/crowded-refs';
import { measures } from './support/in-page';
import { memoryOfTree } from './support/processes';

const refCount = Number(process.env.PLAIT_BENCH_REFS ?? 100_000);
const timeout = 120_000;

/** Runs in the page, and gives the longest task since it was last asked. */
const longestTask = `(() => {
  window.tasks ??= [];
  window.watcher ??= new PerformanceObserver((seen) => tasks.push(...seen.getEntries()));
  watcher.observe({ type: 'longtask' });
  return Math.max(0, ...tasks.splice(0).map((task) => task.duration));
})()`;

async function measure(bench: Bench, count: number) {
  const repo = crowdedRepository(bench.repo, count);
  const home = tempFolder('home');
  const opened = async () => {
    const started = Date.now();
    const plait = await launchPlait(repo.path, [], { home });
    await plait.page.evaluate(longestTask);
    await plait.page.waitForSelector('[data-commit-count]', { timeout });
    await plait.page.locator('.ref-list').getByText('fix-2', { exact: true }).waitFor({ timeout });
    const opening = Date.now() - started;
    await plait.page.getByRole('group', { name: 'Releases' }).waitFor({ timeout });
    await plait.page.waitForTimeout(1000);
    return { ...plait, opening };
  };
  await (await opened()).close();
  const { page, pid, opening, close } = await opened();
  const timed = async (act: () => unknown, shown: string) => {
    const started = Date.now();
    await act();
    await page.evaluate(`timeUntil(() => {}, () => ${shown})`);
    return Date.now() - started;
  };
  const sidebarHas = (text: string) =>
    `document.querySelector('.ref-list').textContent.includes('${text}')`;
  try {
    const memory = memoryOfTree(pid);
    const stallOpening = await page.evaluate<number>(longestTask);
    await page.evaluate(measures);
    const clicks: number[] = [];
    for (let nth = 1; nth < 10; nth++) {
      await page.evaluate(`jumpTo(${nth / 10})`);
      clicks.push(await page.evaluate(`clickToDiff(list.querySelectorAll('[data-commit]')[3])`));
      await page.waitForTimeout(200);
    }
    const change = await timed(() => repo.git('branch', 'a-new-one'), sidebarHas('a-new-one'));
    await page.waitForTimeout(2000);
    const filter = await timed(
      () => page.locator('#ref-filter').pressSequentially('ge-997'),
      `${sidebarHas('change-997')} && !${sidebarHas('change-1')}`,
    );
    await page.locator('#ref-filter').fill('');
    await page.locator('.ref-list').getByText('Branches').click({ button: 'right' });
    const table = await timed(
      () => page.getByText('Manage These in a Table').click(),
      `document.querySelector('.ref-table-foot')`,
    );
    const stall = await page.evaluate<number>(longestTask);
    return { opening, memory, stallOpening, click: median(clicks), change, filter, table, stall };
  } finally {
    await close();
  }
}

export default async function (bench: Bench) {
  const [few, many] = [await measure(bench, refCount / 10), await measure(bench, refCount)];
  const compare = (name: string, key: string, unit = 'ms') =>
    bench.ratio(name, many[key], few[key], 'a tenth of them', 12, unit);
  compare(`Launch to the graph and sidebar of ${refCount} refs`, 'opening');
  if (many.memory > 0) compare('Memory then, all processes (PSS)', 'memory', 'MB');
  compare('Click to diff', 'click');
  compare('A branch made outside appears', 'change');
  compare('Typing six letters in the filter', 'filter');
  compare('Opening the table of branches', 'table');
  bench.figure("The page's longest task, while it opens", many.stallOpening);
  bench.figure("The page's longest task since", many.stall);
}
