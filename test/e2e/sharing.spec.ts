import { existsSync } from 'node:fs';
import { tempFolder, TestRepository } from '../support/git';
import { forkedProject } from '../support/forked-project';
import { expectSound } from '../support/snapshot';
import { clipboardText, expect, test } from './support';
import { commitLine, runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

test('a repository is shared read-only until stopped, and saved as bundles', async ({
  openPlait,
}) => {
  const git = forkedProject();
  git.git('update-ref', 'refs/notes/private', 'HEAD');
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog').last();
  const banner = page.getByRole('region', { name: 'Sharing' });
  const refsOf = (repo: TestRepository, ...kinds: string[]) => repo.git('for-each-ref', ...kinds);

  await runCommand(page, 'Share This Repository');
  await expect(dialog.getByRole('radio', { name: 'Only this computer' })).toBeChecked();
  await confirmDialog(dialog, 'Start Sharing');
  await banner.getByRole('button', { name: 'Copy' }).click();
  await expect
    .poll(() => clipboardText(page))
    .toMatch(/^git clone git:\/\/127\.0\.0\.1:\d+\/\w{16}\/repo\.git$/);
  const url = (await clipboardText(page)).split(' ')[2];
  const clone = new TestRepository(tempFolder());
  clone.git('clone', '-q', '--mirror', url, '.');
  expect(refsOf(clone)).toBe(refsOf(git, 'refs/heads', 'refs/tags'));
  await expect(banner).toContainText('1 request served');
  expect(clone.run(['push', url, 'main:new']).stderr).toContain('shared read-only');
  expect(clone.run(['ls-remote', url.replace(/\w{16}/, '0'.repeat(16))]).stderr).toContain(
    'nothing is shared',
  );

  // The window goes on working meanwhile, and later commits are shared too.
  const later = git.commit('Made while shared');
  await expect(commitLine(page, 'Made while shared')).toBeVisible();
  clone.git('fetch', '-q');
  expect(clone.git('rev-parse', 'main')).toBe(later);
  expectSound(clone);

  await runCommand(page, 'Save as Bundle');
  await expect(dialog).toContainText(`${git.git('rev-list', '--count', '--branches')} commits`);
  await confirmDialog(dialog, 'Save Bundle');
  const restored = new TestRepository(tempFolder());
  restored.git('clone', '-q', '--mirror', `${git.path}.bundle`, '.');
  expect(refsOf(restored)).toBe(refsOf(clone));
  expectSound(restored);

  await chooseFromMenu(sidebarItem(page, 'left').first(), 'Save as Bundle');
  await dialog.getByLabel('Leave out').selectOption('refs/heads/left');
  await expect(dialog.getByRole('button', { name: 'Save Bundle' })).toBeDisabled();
  await dialog.getByLabel('Leave out').selectOption('refs/heads/main');
  await expect(dialog).toContainText('a clone that has the earlier history');
  await dialog.getByLabel('File').fill(`${git.path}.bundle`);
  await dialog.getByLabel('File').press('Enter');
  await confirmDialog(dialog, 'Replace');
  expect(git.git('bundle', 'list-heads', `${git.path}.bundle`)).toBe(
    git.git('show-ref', 'refs/heads/left'),
  );
  expect(existsSync(`${git.path}-left.bundle`)).toBe(false);

  await banner.getByRole('button', { name: 'Stop Sharing' }).click();
  await expect(banner).toBeHidden();
  await expect.poll(() => clone.run(['ls-remote', url]).stderr).toContain('Connection refused');
});
