import type { Page } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { merged } from '../support/conflicts';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { expect, inElectron, plaitOf, test } from './support';
import { diffOf, fileRows } from './support/detail';
import { commitLine } from './support/history';
import { chooseFromMenu } from './support/menus';

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name }).first();
const subject = (page: Page) => page.getByRole('textbox', { name: 'Subject' });

/** Git commits on a branch of its own, and tidies up in every way, until `work` ends. */
async function besideGit(repo: TestRepository, prune: string, work: () => Promise<void>) {
  const stop = join(tempFolder(), 'stop');
  const script = `while [ ! -e "$0" ]; do
    git update-ref refs/heads/other $(git commit-tree -p other -m Meanwhile other^{tree})
    git repack -Adq; git pack-refs --all; git gc -q --prune=$1; sleep 0.1
  done`;
  const shell = spawn('sh', ['-c', script, stop, prune], {
    cwd: repo.path,
    env: repo.env,
    stdio: 'ignore',
  });
  const ended = once(shell, 'exit');
  try {
    await work();
  } finally {
    writeFileSync(stop, '');
    await ended;
  }
}

test('works beside a busy Git, and outlives its threads, its page and its repository', async ({
  openPlait,
}) => {
  const repo = TestRepository.init();
  repo.commit('First', { 'a.txt': 'one\n' });
  repo.commit('Second', { 'a.txt': 'one\ntwo\n' });
  repo.git('branch', 'other');
  // On a busy machine Git can hold a lock for longer than anyone waits by default.
  for (const key of ['filesRefLockTimeout', 'packedRefsTimeout'])
    repo.git('config', `core.${key}`, '30000');
  const page = await openPlait(repo.path, ['main']);
  for (let round = 0; round < sweep(1, 10); round++) {
    await besideGit(repo, 'now', async () => {
      await button(page, /^History/).click();
      await commitLine(page, 'First').click();
      await commitLine(page, 'Second').click();
      await expect(diffOf(page, 'a.txt').getByText('two', { exact: true })).toBeVisible();
      await chooseFromMenu(fileRows(page), /^Blame/);
      await expect(
        page.getByRole('region', { name: 'Files' }).getByText('First').first(),
      ).toBeVisible();
      repo.write({ 'a.txt': `round ${round}\n` });
      await button(page, /^Changes/).click();
      await expect(page.getByText(`round ${round}`)).toBeVisible();
    });
    // An immediate prune deletes objects that anyone has only just written, Git's own too.
    await besideGit(repo, '1.hour.ago', async () => {
      await button(page, 'Stage All').click();
      await subject(page).fill('From the window');
      await expect(page.getByLabel('Staged files', { exact: true })).toContainText('a.txt');
      await page.keyboard.press('ControlOrMeta+Enter');
      await expect(page.getByText('Nothing to commit')).toBeVisible();
      expect(repo.git('show', 'main:a.txt')).toBe(`round ${round}`);
    });
    await besideGit(repo, 'now', async () => {
      await button(page, /^Undo/).click();
      await expect(subject(page)).toHaveValue('From the window');
      expect(repo.git('log', '-1', '--format=%s', 'main')).toBe('Second');
    });
  }
  await expect(page.getByRole('alert')).toHaveCount(0);
  expectSound(repo);

  if (inElectron()) await killThreads(page, repo);

  const backup = tempFolder();
  cpSync(repo.path, backup, { recursive: true });
  rmSync(repo.path, { recursive: true });
  await expect(page.getByRole('heading', { name: 'repo is gone' })).toBeVisible();
  await expect(page.getByText(`${repo.path} has been deleted or moved`)).toBeVisible();
  expect(existsSync(repo.path)).toBe(false);
  cpSync(backup, repo.path, { recursive: true });
  await button(page, /^Changes/).click();
  await expect(subject(page)).toHaveValue('From the window');

  rmSync(join(repo.path, '.git'), { recursive: true });
  repo.git('init', '-qb', 'main', '--object-format=sha256');
  repo.commit('Another project');
  await expect(commitLine(page, 'Another project')).toBeVisible();

  if (inElectron()) await crashPage(page);
});

test('starts despite damaged files, and resumes a resolution', async ({ openPlait }) => {
  const repo = merged({ 'a.txt': 'base\n' }, { 'a.txt': 'main\n' }, { 'a.txt': 'feature\n' });
  const home = tempFolder();
  const preferences = {
    [`repository.hiddenRefs:${repo.path}`]: [7, null],
    [`repository.commitDrafts:${repo.path}`]: { version: 1, next: 3, special: [] },
    theme: {},
  };
  new TestRepository(home).write({
    '.config/plait/settings.json': JSON.stringify({ formatVersion: 1, recent: 3, preferences }),
    '.config/plait/logins.json/inside': '',
    '.local/share/plait': '',
    '.cache/plait': 'A file where the folder should be',
  });
  repo.write({ '.git/plait-undo/1/summary': 'Garbage', '.git/plait-undo/2': '' });

  const options = { home, env: { TMPDIR: tempFolder() } };
  const page = await openPlait(repo.path, [], options);
  await expect(page.getByRole('alert').filter({ hasText: 'is damaged' })).toBeVisible();
  await expect(commitLine(page, 'Change it on main')).toBeInViewport();

  const result = (shown: Page) => shown.getByRole('textbox', { name: 'Result' });
  await button(page, /^Conflicts/).click();
  await button(page, 'Use feature for conflict 1').click();
  await result(page).press('ControlOrMeta+End');
  await page.keyboard.insertText('last words');
  // Electron closes at once, before typing is due to be saved. A browser is killed, so it waits.
  if (!inElectron())
    await expect.poll(() => readFileSync(join(repo.path, 'a.txt'), 'utf8')).toContain('last words');
  await plaitOf(page).close();

  const again = await openPlait(repo.path, [], options);
  await button(again, /^Conflicts/).click();
  await expect(result(again)).toContainText('last words');
  await button(again, 'Mark Resolved').click();
  await expect.poll(() => repo.run(['show', ':a.txt']).stdout).toBe('feature\nlast words');
  await expect(again.getByRole('alert')).toHaveCount(0);
});

/** Catches each thread as it is next given a call. */
async function killThreads(page: Page, repo: TestRepository) {
  const { electron } = plaitOf(page);
  await electron.evaluate(() => {
    const { prototype } = process.mainModule.require('node:worker_threads').Worker;
    const { postMessage } = prototype;
    globalThis.threads = new Set();
    prototype.postMessage = function (message) {
      globalThis.threads.add(this);
      postMessage.call(this, message);
    };
  });
  await button(page, /^History/).click();
  repo.git('tag', 'wake');
  await commitLine(page, 'First').click();
  await expect(commitLine(page, 'Second')).toContainText('wake');
  await electron.evaluate(() => Promise.all([...globalThis.threads].map((it) => it.terminate())));
  await expect(page.locator('.toast', { hasText: 'has been restarted' }).first()).toBeVisible();
  await expect(page.locator('.notice.danger')).toHaveCount(0);
  await commitLine(page, 'Second').click();
  await expect(diffOf(page, 'a.txt').getByText('two', { exact: true })).toBeVisible();
  repo.git('tag', 'again');
  await expect(commitLine(page, 'Second')).toContainText('again');
}

/** Playwright gives up on a page that has crashed, so Electron is asked what the next one shows. */
async function crashPage(page: Page) {
  const { electron } = plaitOf(page);
  await electron.evaluate(async ({ webContents }) => {
    const [contents] = webContents.getAllWebContents();
    const reloaded = new Promise((resolve) => contents.once('did-finish-load', resolve));
    process.kill(contents.getOSProcessId(), 'SIGKILL');
    await reloaded;
  });
  const shown = () =>
    electron.evaluate(({ webContents }) =>
      webContents.getAllWebContents()[0].executeJavaScript('document.body.innerText'),
    );
  await expect.poll(shown).toMatch(/Another project.*has been reloaded/s);
}
