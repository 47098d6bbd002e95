import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, TestRepository } from '../support/git';
import { clipboardText, expect, plaitOf, test } from './support';
import { tapWire } from './support/wire';

function repositoryWith(subject: string) {
  const git = TestRepository.init();
  git.commit(subject, { 'src/a.c': 'a' });
  return git;
}

test('shows the history, copies text, and follows commits and saved files @smoke', async ({
  openPlait,
}) => {
  const git = repositoryWith('The first commit');
  const page = await openPlait(git.path);
  const wire = await tapWire(page);
  await expect(page.getByText('The first commit').first()).toBeVisible();
  git.commit('Made in a terminal');
  await expect(page.getByText('Made in a terminal').first()).toBeVisible();
  await wire.call('app.copyText', { text: 'é <b>' });
  await expect.poll(() => clipboardText(page)).toBe('é <b>');

  // The working tree is watched from a moment after the first paint, so keep saving.
  const save = () => {
    git.write({ 'src/a.c': 'saved' });
    return wire.events('worktree-changed');
  };
  await expect.poll(save).toContainEqual({ paths: ['src/a.c'] });

  // Electron's own file functions would take this for an archive, and fail to open it.
  git.commit('Ship an archive', { 'app.asar': 'one\n' });
  git.write({ 'app.asar': 'one\ntwo\n' });
  await page.getByRole('button', { name: /^Changes/ }).click();
  await page.getByText('app.asar').first().click();
  await expect(page.getByText('two', { exact: true })).toBeVisible();
});

test('opens the repository around a subfolder, with paths from its top', async ({ openPlait }) => {
  const git = repositoryWith('Touches the file');
  git.commit('Touches another', { 'a.c': '' });
  const page = await openPlait(join(git.path, 'src'), ['main', '--', 'a.c']);
  await expect(page.getByText('Touches the file').first()).toBeVisible();
  await expect(page.getByText('Touches another')).toHaveCount(0);
});

test('each repository has its window, and they share preferences', async ({ openPlait }) => {
  const page = await openPlait(tempFolder());
  const wire = await tapWire(page);
  await wire.call('app.openRepository', { path: repositoryWith('In the first').path });
  await expect(page.getByText('In the first').first()).toBeVisible();

  const opening = plaitOf(page).context.waitForEvent('page');
  await wire.call('app.openRepository', { path: repositoryWith('In the second').path });
  const second = await opening;
  await expect(second.getByText('In the second').first()).toBeVisible();
  await wire.call('app.setPreference', { key: 'theme', value: 'dark' });
  await expect(second.locator('html')).toHaveAttribute('data-theme', 'dark');

  const closing = second.waitForEvent('close');
  // The window may be gone before the reply.
  await (await tapWire(second)).call('app.closeWindow').catch(() => {});
  await closing;
  expect((await wire.call('app.recentRepositories')).output).toHaveLength(2);
});

test('starts despite corrupt settings, and remembers across a restart', async ({ openPlait }) => {
  const home = tempFolder();
  mkdirSync(join(home, '.config/plait'), { recursive: true });
  writeFileSync(join(home, '.config/plait/settings.json'), '{"formatVersion":');
  const git = repositoryWith('First');
  const page = await openPlait(git.path, [], { home });
  await (await tapWire(page)).call('app.setPreference', { key: 'theme', value: 'dark' });
  await plaitOf(page).close();

  const again = await openPlait(tempFolder(), [], { home });
  await expect(again.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(again.getByText(git.path)).toBeVisible();
});

test('the built engine finds the encoding tables that it loads on demand', async ({
  openPlait,
}) => {
  const git = TestRepository.init();
  const commit = ['-c', 'i18n.commitEncoding=Shift_JIS', 'commit', '--allow-empty', '-F-'];
  git.gitWithInput(Buffer.from('93fa967b8cea', 'hex'), ...commit);
  await expect((await openPlait(git.path)).getByText('日本語').first()).toBeVisible();
});

test('a script put into the page does not run', async ({ openPlait }) => {
  const page = await openPlait(tempFolder());
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener('securitypolicyviolation', (event) => resolve(event.effectiveDirective));
        const script = document.createElement('script');
        document.body.append(Object.assign(script, { textContent: 'document.title = "ran"' }));
      }),
  );
  expect(blocked).toBe('script-src-elem');
  await expect(page).toHaveTitle('Plait');
  const { errors } = plaitOf(page);
  await expect.poll(() => errors).toEqual([expect.stringContaining('Content Security Policy')]);
  errors.length = 0;
});
