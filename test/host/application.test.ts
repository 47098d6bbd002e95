import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { destinationOf } from '../../electron/session/destination';
import { tempFolder, TestRepository } from '../support/git';
import { loadPage, recordingApplication } from './support';

async function emptyWindow() {
  const application = await recordingApplication();
  const window = application.newWindow();
  const launch = (cwd: string, ...args: string[]) =>
    application.launch(destinationOf({ cwd, args, variables: {} }));
  const shown = () => [...application.windows].map(({ session }) => session.opened?.path ?? null);
  return { application, window, page: loadPage(window), launch, shown };
}

test('a repository fills an empty window, the next gets its own, and none opens twice', async () => {
  const { application, page, shown } = await emptyWindow();
  const [one, two] = [TestRepository.init().path, TestRepository.init().path];
  await page.call('app.openRepository', { path: one });
  expect(page.events('repository-opened')).toEqual([{ path: one, name: 'repo', args: [] }]);
  await page.call('app.openRepository', { path: two });
  const link = join(tempFolder(), 'link');
  symlinkSync(two, link);
  await page.call('app.openRepository', { path: link });
  expect(shown()).toEqual([one, two]);
  expect([...application.windows][1].shell.focus).toHaveBeenCalledOnce();

  const paths = async (...call) => (await page.call(...call)).output.map(({ path }) => path);
  expect(await paths('app.recentRepositories')).toEqual([two, one]);
  expect(await paths('app.forgetRepository', { path: two })).toEqual([one]);
});

test('a later launch gives its arguments to the window that has the repository', async () => {
  const { page, launch, shown } = await emptyWindow();
  const { path } = TestRepository.init();
  launch(path);
  launch(path, '--no-merges');
  launch(path);
  expect(page.events('repository-opened').map(({ args }) => args)).toEqual([[], ['--no-merges']]);
  launch(path, tempFolder());
  expect(shown()).toEqual([path, null]);
});

test('a folder that will not open is named, and the window stays empty', async () => {
  const { page, shown } = await emptyWindow();
  const path = tempFolder();
  const { failure } = await page.call('app.openRepository', { path });
  expect(failure).toMatchObject({
    code: 'not-a-repository',
    message: expect.stringContaining(path),
  });
  const missing = await page.call('app.openRepository', { path: join(path, 'gone') });
  expect(missing.failure.code).toBe('not-found');
  expect((await page.call('history.open', { args: [] })).failure.code).toBe('not-a-repository');
  expect(shown()).toEqual([null]);
});

test('a preference reaches the other windows at once, and later ones at their start', async () => {
  const { application, page } = await emptyWindow();
  const other = loadPage(application.newWindow());
  await page.call('app.setPreference', { key: 'panes', value: [1, 2] });
  await page.call('app.setPreference', { key: 'draft', value: 'x' });
  await page.call('app.setPreference', { key: 'draft' });
  expect(page.events('preference-changed')).toEqual([]);
  expect(other.events('preference-changed')).toEqual([
    { key: 'panes', value: [1, 2] },
    { key: 'draft', value: 'x' },
    { key: 'draft' },
  ]);
  const { output } = await loadPage(application.newWindow()).call('app.start');
  expect(output.preferences).toEqual({ panes: [1, 2] });
});

test('only web links leave the window', async () => {
  const { window, page } = await emptyWindow();
  for (const url of ['file:///readme', 'javascript:1', 'ssh://localhost/', '--flag', '']) {
    expect((await page.call('app.openLink', { url })).failure.code).toBe('bad-argument');
  }
  await page.call('app.openLink', { url: 'https://localhost/a b' });
  expect(window.shell.openLink).toHaveBeenCalledExactlyOnceWith('https://localhost/a%20b');
});

test('reveals a file, or the folder it was in, and nothing outside the repository', async () => {
  const { window, page, launch } = await emptyWindow();
  const git = TestRepository.init();
  git.write({ 'src/é.c': '' });
  launch(git.path);
  await page.call('app.revealFile', { path: 'src/\xc3\xa9.c' });
  await page.call('app.revealFile', { path: 'src/old/gone.c' });
  expect((await page.call('app.revealFile', { path: 'src/../..' })).failure.code).toBe(
    'unsafe-path',
  );
  expect(window.shell.revealFile.mock.calls).toEqual([
    [`${git.path}/src/é.c`],
    [`${git.path}/src`],
  ]);
});

test('lists folders for the picker, marking repositories', async () => {
  const { page } = await emptyWindow();
  const path = dirname(TestRepository.init().path);
  for (const name of ['a10', 'a9', '.hidden']) mkdirSync(join(path, name));
  writeFileSync(join(path, 'file'), '');
  symlinkSync('nowhere', join(path, 'dangling'));
  const { output } = await page.call('app.listFolders', { path });
  expect(output).toMatchObject({ path, parent: dirname(path), isRepository: false });
  expect(output.folders.map(({ name, isRepository }) => [name, isRepository])).toEqual([
    ['a9', false],
    ['a10', false],
    ['repo', true],
  ]);
  const gone = await page.call('app.listFolders', { path: join(path, 'file') });
  expect(gone.failure.code).toBe('not-found');
});

test('malformed messages and unknown calls harm nothing', async () => {
  const { window, page } = await emptyWindow();
  for (const text of ['', '{', 'null', '{"kind":"call"}', '{"kind":"cancel","id":9}']) {
    window.session.receive(text);
  }
  expect(page.heard).toEqual([]);
  for (const name of ['app.nothing', 'constructor', '__proto__']) {
    expect((await page.call(name)).failure.code).toBe('bad-argument');
  }
  expect((await page.call('app.copyText', { text: 1 })).failure.code).toBe('bad-argument');
  await page.call('app.setPreference', { key: '__proto__', value: { theme: 'x' } });
  expect((await page.call('app.start')).output.preferences).toEqual({});
});
