import type { Page } from '@playwright/test';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tempFolder, TestRepository } from '../support/git';
import { expect, inElectron, plaitOf, test } from './support';
import { launcher } from './support/launch';
import { tapWire } from './support/wire';

test.skip(!inElectron(), 'These are about Electron itself.');

/** Runs a function in the main process, on the oldest window. */
async function inWindow(page: Page, action, argument?) {
  const window = await plaitOf(page).electron!.evaluateHandle(({ BrowserWindow }) =>
    BrowserWindow.fromId(1),
  );
  return window.evaluate(action, argument);
}

test('the page is sandboxed, and has only the bridge', async ({ openPlait }) => {
  const page = await openPlait(tempFolder());
  expect(await inWindow(page, (own) => own.webContents.getLastWebPreferences())).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webviewTag: false,
  });
  expect(await inWindow(page, (own) => own.webContents.session.spellCheckerEnabled)).toBe(false);
  const seen = await page.evaluate(async () => ({
    node: [typeof require, typeof process],
    bridge: Object.keys(window.plaitBridge),
    permission: await Notification.requestPermission(),
  }));
  expect(seen).toEqual({
    node: ['undefined', 'undefined'],
    bridge: ['connect', 'send', 'pathOfFile'],
    permission: 'denied',
  });
});

test('the page goes nowhere, opens nothing and fetches nothing', async ({ openPlait }) => {
  const requests = [];
  const server = createServer((request, response) => response.end(`${requests.push(request.url)}`));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const page = await openPlait(tempFolder());
  const prevented = await inWindow(page, (own) => {
    own.webContents.on('will-navigate', (event) => (own.prevented = event.defaultPrevented));
  }).then(() => () => inWindow(page, (own) => own.prevented));

  const outcome = await page.evaluate(async (url) => {
    const fetched = await fetch(url, { mode: 'no-cors' }).catch(() => 'refused');
    const opened = window.open(url);
    setTimeout(() => location.assign(url));
    return { fetched, opened };
  }, `http://127.0.0.1:${server.address().port}/`);
  expect(outcome).toEqual({ fetched: 'refused', opened: null });
  await expect.poll(prevented).toBe(true);
  expect(await inWindow(page, (own) => own.webContents.getURL())).toBe('plait://app/');
  expect(requests).toEqual([]);
  plaitOf(page).errors.length = 0;
  server.close();
});

test('a page that is not ours is not answered', async ({ openPlait }) => {
  const page = await openPlait(tempFolder());
  await (await tapWire(page)).call('app.copyText', { text: 'from our page' });
  const foreign = join(tempFolder(), 'foreign.html');
  const copy = { kind: 'call', id: 1, name: 'app.copyText', input: { text: 'foreign' } };
  writeFileSync(
    foreign,
    `<script>plaitBridge.connect(() => {}); plaitBridge.send('${JSON.stringify(copy)}')</script>`,
  );
  await inWindow(
    page,
    (own, path) =>
      new Promise((resolve) => {
        own.webContents.ipc.on(
          'plait:message',
          (_, text) => text.includes('foreign') && resolve(0),
        );
        own.loadFile(path);
      }),
    foreign,
  );
  const copied = await plaitOf(page).electron!.evaluate(({ clipboard }) => clipboard.readText());
  expect(copied).toBe('from our page');
  // Electron itself warns of a page with no policy.
  plaitOf(page).errors.length = 0;
});

test('the native menu runs actions, and Open uses the native dialog', async ({ openPlait }) => {
  const git = TestRepository.init();
  git.commit('Chosen in the dialog');
  const page = await openPlait(tempFolder());
  const electron = plaitOf(page).electron!;
  await electron.evaluate(({ dialog, Menu }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
    const { buildFromTemplate } = Menu;
    Menu.buildFromTemplate = (template) => (globalThis.menu = buildFromTemplate(template));
  }, git.path);
  await page.reload();
  const hasOpen = () => electron.evaluate(() => !!globalThis.menu?.getMenuItemById('app.open'));
  await expect.poll(hasOpen).toBe(true);
  await electron.evaluate(() => globalThis.menu.getMenuItemById('app.open').click({}));
  await expect(page.getByText('Chosen in the dialog').first()).toBeVisible();
});

test('a dropped folder opens', async ({ openPlait }) => {
  const git = TestRepository.init();
  git.commit('Dropped on the window');
  const page = await openPlait(tempFolder());
  await expect(page.getByRole('heading', { name: 'Plait' })).toBeVisible();
  const devtools = await plaitOf(page).context.newCDPSession(page);
  const data = { items: [], files: [git.path], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await devtools.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
  }
  await expect(page.getByText('Dropped on the window').first()).toBeVisible();
});

test('later launches are handed to the running Plait', async ({ openPlait }) => {
  const [one, two] = [TestRepository.init(), TestRepository.init()];
  one.commit('Older');
  one.commit('Newer');
  two.commit('In the other');
  const page = await openPlait(one.path);
  await expect(page.getByText('Newer').first()).toBeVisible();
  const { context, env } = plaitOf(page);
  const plait = (cwd: string, ...args: string[]) =>
    promisify(execFile)(process.execPath, [launcher, ...args], { cwd, env });

  expect(await plait(one.path, 'main~1')).toEqual({ stdout: '', stderr: '' });
  await expect(page.getByText('Newer')).toHaveCount(0);
  const [second] = await Promise.all([context.waitForEvent('page'), plait(two.path)]);
  await expect(second.getByText('In the other').first()).toBeVisible();
  expect(context.pages()).toHaveLength(2);
});

test('a window comes back where it was', async ({ openPlait }) => {
  const options = { home: tempFolder(), size: 'remembered' } as const;
  const bounds = { x: 60, y: 70, width: 1000, height: 640 };
  const page = await openPlait(tempFolder(), [], options);
  await inWindow(page, (own, wanted) => own.setBounds(wanted), bounds);
  await expect.poll(() => page.evaluate(() => outerWidth)).toBe(bounds.width);
  await plaitOf(page).close();
  const again = await openPlait(tempFolder(), [], options);
  expect(await inWindow(again, (own) => own.getBounds())).toEqual(bounds);
});
