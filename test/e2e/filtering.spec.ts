import { leakyProject } from '../support/filtered-project';
import { expectSound, snapshotOf } from '../support/snapshot';
import { expect, test } from './support';
import { commitLine } from './support/history';
import { chooseFromMenu } from './support/menus';

test('a file is removed from history, brought back, removed again and forgotten', async ({
  openPlait,
}) => {
  const git = leakyProject();
  git.git('update-ref', 'refs/remotes/origin/main', 'main~3');
  const secret = git.git('rev-parse', 'main:secret.env');
  const isStored = () => git.run(['cat-file', '-e', secret]).status === 0;
  const before = snapshotOf(git);
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const press = (name: string) => dialog.getByRole('button', { name, exact: true }).click();
  const choose = async (title: string) => {
    await page.keyboard.press('ControlOrMeta+K');
    await page.keyboard.type(title);
    await page.keyboard.press('Enter');
  };

  await commitLine(page, 'Rotate key').click();
  await chooseFromMenu(page.getByText('secret.env').first(), 'Remove from History…');
  await expect(dialog.getByRole('list', { name: 'Removed files' })).toContainText('2 versions');
  await expect(dialog).toContainText('This rewrites 2 published commits');
  expect(snapshotOf(git)).toEqual(before);
  await press('Rewrite History');
  await expect(dialog).toContainText('The old data is still on this disk');
  await expect(dialog).toContainText('2 commits dropped');
  await expect(dialog).toContainText('Signatures removed from 1 tag');
  await press('Done');
  await expect(page.getByText('Rotate key')).toHaveCount(0);
  expect(git.git('log', '--branches', '--tags', '--', 'secret.env')).toBe('');
  expect(git.git('status', '--porcelain')).toBe('?? secret.env');

  await page.keyboard.press('ControlOrMeta+Z');
  await expect(page.locator('.toast', { hasText: 'Undid' })).toBeVisible();
  expect(snapshotOf(git)).toEqual(before);

  await choose('Filter History');
  await expect(dialog).toContainText('Choose what to change');
  await page.keyboard.type('*.env');
  await dialog.getByRole('tab', { name: 'Messages' }).click();
  await dialog.getByLabel('Text to find').fill('TICKET-7');
  await dialog.getByLabel('Replace with').fill('speed');
  await expect(dialog.getByRole('list', { name: 'Changed messages' })).toContainText('for speed');
  await press('Rewrite History');
  await press('Forget for Good…');
  await expect(dialog.getByRole('list', { name: 'What is lost' })).toContainText('4 backups');
  expect(isStored()).toBe(true);
  await press('Forget for Good');
  await expect(dialog.getByRole('list', { name: 'Still held by' })).toContainText(
    'origin/main has secret.env',
  );
  expect(isStored()).toBe(false);
  await press('Done');

  git.git('update-ref', '-d', 'refs/remotes/origin/main');
  await choose('Forget Filtered Data');
  await press('Forget for Good');
  await expect(dialog).toContainText('The data is gone');
  expect(git.git('cat-file', '--batch-all-objects', '--batch')).not.toMatch(/KEY=|TICKET-7/);
  expectSound(git);
});
