import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { sandboxFlags } from '../../electron/launcher/electron-binary.js';
import { appEnv, launchPlait, type RunningPlait } from '../e2e/support/launch';
import { chooseFromMenu } from '../e2e/support/menus';
import { merged } from '../support/conflicts';
import { numberedHistory } from '../support/regression';
import type { Bench } from './support/bench';
import { measures } from './support/in-page';
import { emptyApplication } from './support/launch-timing';
import { memoryOfTree, threadTimes } from './support/processes';

const viewedCount = Number(process.env.PLAIT_BENCH_VIEWED ?? 2000);
const [settleSeconds, idleSeconds] = [2, 4];

/** The quietest of three spells, since the runtime collects garbage now and then, once left alone. */
async function idleCost(pid: number) {
  await sleep(settleSeconds * 1000);
  let least = Infinity;
  for (let spell = 0; spell < 3; spell++) {
    const before = threadTimes(pid);
    await sleep(idleSeconds * 1000);
    const spent = [...threadTimes(pid)].map(([key, time]) => time - (before.get(key) ?? 0));
    least = Math.min(least, spent.reduce((sum, time) => sum + time) / idleSeconds);
  }
  return least;
}

/** Chromium itself wakes now and then. */
async function idleCostOfEmptyWindow() {
  const flags = [...sandboxFlags(), '--disable-background-networking', emptyApplication()];
  const electron = spawn(process.env.PLAIT_TEST_ELECTRON!, flags, {
    env: appEnv(),
    stdio: 'ignore',
  });
  const ended = once(electron, 'exit');
  try {
    return await idleCost(electron.pid!);
  } finally {
    electron.kill();
    await ended;
  }
}

async function inWindow(path: string, work: (plait: RunningPlait) => Promise<void>) {
  const plait = await launchPlait(path);
  try {
    // As most people have it, so that any animation counts.
    await plait.page.emulateMedia({ reducedMotion: 'no-preference' });
    await plait.page.waitForSelector('[data-commit-count]', { timeout: 120_000 });
    await plait.page.waitForSelector('[data-shown-commit]');
    await work(plait);
  } finally {
    await plait.close();
  }
}

async function viewCommits(bench: Bench, plait: RunningPlait) {
  const { page, pid } = plait;
  await page.evaluate(measures);
  const debugging = await page.context().newCDPSession(page);
  const quarters: { all: number; heap: number; nodes: number }[] = [];
  for (let place = 1; place <= viewedCount / 10; place++) {
    await page.evaluate(`(async () => {
      await jumpTo(${(place * 0.618034) % 1});
      for (let nth = 2; nth < 12; nth++) await clickToDiff(list.querySelectorAll('[data-commit]')[nth]);
    })()`);
    if (place % (viewedCount / 40) !== 0) continue;
    // The same commit each time, so that what is on screen makes no difference.
    await page.evaluate(`jumpTo(0).then(() => clickToDiff(list.querySelector('[data-commit]')))`);
    await debugging.send('HeapProfiler.collectGarbage');
    await page.waitForTimeout(1000);
    const { usedSize } = await debugging.send('Runtime.getHeapUsage');
    const { nodes } = await debugging.send('Memory.getDOMCounters');
    quarters.push({ all: memoryOfTree(pid, 'Pss_Anon'), heap: usedSize / 2 ** 20, nodes });
  }
  await debugging.detach();
  for (const [nth, { all }] of quarters.entries())
    bench.figure(
      `Memory after ${((nth + 1) * viewedCount) / 4} commits, less mapped files`,
      all,
      undefined,
      'MB',
    );
  const [, half, , end] = quarters;
  bench.ratio('Memory after them all', end.all, half.all, 'that after half', 1.05, 'MB');
  bench.ratio("The page's heap", end.heap, half.heap, 'that after half', 1.1, 'MB');
  bench.ratio("The page's nodes", end.nodes, half.nodes, 'those after half', 1.05, 'nodes');
}

export default async function (bench: Bench) {
  if (process.platform !== 'linux' || process.env.PLAIT_TEST_HOST !== 'electron')
    return bench.skip('Idle', 'it needs Electron on Linux');
  const floor = await idleCostOfEmptyWindow();
  bench.figure('Processor time a second, in an empty window', floor);
  const reportIdle = async (name: string, { pid }: RunningPlait) =>
    bench.figure(`More than that, idle in ${name}`, (await idleCost(pid)) - floor, 1);

  await inWindow(bench.repo.path, async (plait) => {
    await viewCommits(bench, plait);
    await reportIdle('history', plait);
  });

  const version = (word: string) => ({ 'a.c': `int a = ${word};\n`, 'b.c': 'int b;\n' });
  const conflicted = merged(version('first'), version('left'), version('right'));
  await inWindow(conflicted.path, async (plait) => {
    await plait.page.locator('.sidebar-view', { hasText: 'Conflicts' }).click();
    await plait.page.locator('.conflict-choices').waitFor();
    await reportIdle('the resolver', plait);
  });

  const repo = numberedHistory();
  await inWindow(repo.path, async (plait) => {
    const { page } = plait;
    const line = (text: string) =>
      page.locator('.commit-line', { has: page.getByText(text, { exact: true }) });
    await chooseFromMenu(line('Step 1'), 'Bisect: Mark as Good');
    await chooseFromMenu(line('Step 12'), 'Bisect: Mark as Bad');
    await page.getByRole('button', { name: 'Start Bisect' }).click();
    await page.getByRole('region', { name: 'Commit to test' }).waitFor();
    await reportIdle('a bisect', plait);
    repo.write({ 'new.c': 'int added;\n' });
    await page.getByRole('button', { name: /^Changes/ }).click();
    await page.locator('.working-diff .diff-cell').first().waitFor();
    await reportIdle('Changes', plait);
  });
}
