import { readFileSync } from 'node:fs';
import { NestedProject } from '../support/nested-project';
import { expect, test } from './support';
import { diffOf } from './support/detail';
import { commitLine, runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

test('a submodule is updated, shown as commits, and keeps local work', async ({ openPlait }) => {
  const project = new NestedProject();
  project.app.git('branch', 'release');
  const tip = project.advance('Parse dates', 'Fix a leak in the parser');
  const app = project.clone('ours');
  app.git('branch', 'release', 'origin/release');
  const lib = project.at('ours/vendor/lib');
  const read = (path: string) => readFileSync(`${lib.path}/${path}`, 'utf8');
  const env = { GIT_CONFIG_GLOBAL: `${project.env.HOME}/.gitconfig` };
  const page = await openPlait(app.path, [], { env });
  const row = sidebarItem(page, 'vendor/lib');
  const dialog = page.getByRole('dialog');
  const offer = page.getByRole('region', { name: 'Submodules to update' });
  const commits = diffOf(page, 'vendor/lib').getByRole('listitem');

  await expect(row).toContainText('empty');
  await chooseFromMenu(row, 'Update Submodule');
  await expect(page.getByText('Updated vendor/lib')).toBeVisible();
  await expect(row).toContainText(tip.slice(0, 7));
  expect(read('deep/deep.txt')).toBe('one\n');
  await commitLine(page, 'Move lib').click();
  await expect(commits).toHaveText([/^\+.*Fix a leak in the parser/, /^\+.*Parse dates/]);

  await sidebarItem(page, 'release').first().dblclick();
  await expect(row).toContainText('2 ahead');
  lib.write({ 'lib.txt': 'mine\n' });
  await offer.getByRole('button', { name: 'Update' }).click();
  await expect(dialog).toContainText(/'vendor\/lib' was not updated.*work in 'lib.txt'/);
  await confirmDialog(dialog, 'OK');
  expect([read('lib.txt'), lib.git('rev-parse', 'HEAD')]).toEqual(['mine\n', tip]);
  await page.getByRole('navigation').getByRole('button', { name: 'Changes' }).click();
  await expect(page.getByText('Submodule changed: 2 commits added')).toBeVisible();
  lib.git('checkout', '--', 'lib.txt');
  await offer.getByRole('button', { name: 'Update' }).click();
  await expect(offer).toBeHidden();
  await expect.poll(() => app.git('--no-optional-locks', 'status', '-s')).toBe('');
  expect(read('lib.txt')).toBe('one\n');

  await runCommand(page, 'Add Submodule…');
  await dialog.getByRole('textbox', { name: 'URL' }).fill('../deep');
  await confirmDialog(dialog, 'Add Submodule');
  await expect(sidebarItem(page, 'deep')).toBeVisible();
  expect(app.git('status', '-s')).toBe('M  .gitmodules\nA  deep');
  await page.locator('.toast').getByRole('button', { name: 'Undo' }).click();
  await expect(sidebarItem(page, 'deep')).toBeHidden();
  app.write({ deep: null });

  project.advance('Later');
  app.git('fetch', '-q', '--no-recurse-submodules');
  await page.getByRole('banner').getByRole('button', { name: 'Bisect' }).click();
  const panel = page.getByRole('complementary', { name: 'Bisect' });
  await panel.getByRole('textbox', { name: 'Bad commit' }).fill('origin/main');
  await panel.getByRole('textbox', { name: 'Good commit' }).fill('release');
  await panel.getByLabel('Update submodules at each step').check();
  await panel.getByRole('button', { name: 'Start Bisect' }).click();
  await expect(panel.getByRole('region', { name: 'Commit to test' })).toBeVisible();
  await expect.poll(() => lib.git('rev-parse', 'HEAD')).toBe(tip);

  app.write({ '.gitattributes': '*.bin filter=lfs\n' });
  await expect(page.getByRole('region', { name: 'Git LFS' })).toContainText('git lfs install');
});
