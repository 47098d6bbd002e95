import { chromium } from '@playwright/test';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { merged } from '../support/conflicts';
import { tempFolder } from '../support/git';
import { expect, inElectron, plaitOf, test } from './support';
import { findChromium } from './support/host';
import { launcher } from './support/launch';

test('git mergetool takes what is resolved, and leaves the rest in conflict', async () => {
  const version = (word: string) => ({ a: `${word}\n`, b: `${word}\n` });
  const git = merged(version('base'), version('main'), version('feature'));
  git.git(
    'config',
    'mergetool.plait.cmd',
    `'${process.execPath}' '${launcher}' --no-open mergetool "$BASE" "$LOCAL" "$REMOTE" "$MERGED"`,
  );
  git.git('config', 'mergetool.plait.trustExitCode', 'true');
  const browser = await chromium.launch(await findChromium());
  const run = spawn('git', ['mergetool', '--tool=plait', '--no-prompt'], {
    cwd: git.path,
    env: git.env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(run, 'close');
  const clicks = [['Take feature, then main', 'Save and Finish'], ['Leave Unresolved']];
  try {
    for await (const line of createInterface(run.stdout)) {
      if (!line.startsWith('http')) continue;
      const page = await browser.newPage();
      await page.goto(line);
      await expect(page.getByRole('heading', { name: 'feature (incoming)' })).toBeVisible();
      for (const name of clicks.shift()!)
        await page.getByRole('button', { name, exact: true }).click();
    }
  } finally {
    await browser.close();
  }
  expect([(await ended)[0], clicks]).toEqual([1, []]);
  expect(git.git('status', '--porcelain', '-uno')).toBe('M  a\nUU b');
  expect(git.git('show', ':a')).toBe('feature\nmain');
});

test('runs outside a repository, beside another Plait, and answers with its status', async ({
  openPlait,
}) => {
  test.skip(!inElectron(), 'The browser host has no single instance.');
  const [folder, home] = [tempFolder(), tempFolder('home')];
  for (const name of ['base', 'local', 'remote']) writeFileSync(join(folder, name), `${name}\n`);
  await openPlait(folder, [], { home });
  const page = await openPlait(folder, ['mergetool', 'base', 'local', 'remote', 'out'], { home });
  const { electron } = plaitOf(page);
  await electron!.evaluate(
    ({ app }, file) => {
      const { writeFileSync } = process.mainModule!.require('node:fs');
      app.on('quit', (_, status) => writeFileSync(file, String(status)));
    },
    join(folder, 'status'),
  );
  await page.getByRole('button', { name: 'Take remote', exact: true }).click();
  const closed = page.waitForEvent('close');
  await page
    .getByRole('button', { name: 'Save and Finish' })
    .click()
    .catch(() => {});
  await closed;
  const read = (name: string) => readFileSync(join(folder, name), { encoding: 'utf8', flag: 'a+' });
  await expect.poll(() => [read('out'), read('status')]).toEqual(['remote\n', '0']);
});

test('refuses wrong arguments before any window opens', () => {
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [launcher, 'mergetool', ...args], {
      encoding: 'utf8',
      cwd: tempFolder(),
    });
  expect(run('a', 'b')).toMatchObject({
    status: 129,
    stderr: expect.stringContaining('four files'),
  });
  expect(run('a', 'b', 'c', 'd')).toMatchObject({
    status: 1,
    stderr: 'plait: There is no file b.\n',
  });
});
