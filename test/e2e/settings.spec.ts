import { chmodSync, readFileSync } from 'node:fs';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { expect, inElectron, test } from './support';
import { commitLine, sidebarItem } from './support/history';
import { confirmDialog } from './support/menus';

test('a newcomer gives a name, and makes a repository', async ({ openPlait }) => {
  const home = tempFolder('home');
  const repo = new TestRepository(`${home}/code/first`, isolatedEnv(home));
  const page = await openPlait(home, [], { home });
  await expect(page.getByRole('button', { name: 'New Repository' })).toBeVisible();
  await page.keyboard.press('ControlOrMeta+,');
  await page.getByRole('tab', { name: 'Identity' }).click();
  await page.getByLabel('Name').fill('Zoë Tester');
  await page.getByLabel('E-mail').fill('tester@example.com');
  await page.keyboard.press('Escape');

  await page.getByRole('button', { name: 'New Repository' }).click();
  const dialog = page.getByRole('dialog', { name: 'New repository' });
  await dialog.getByLabel('Location').fill('~/code');
  await dialog.getByLabel('Name').fill('..');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('cannot name a repository');
  await dialog.getByLabel('Name').fill('first');
  await dialog.getByLabel('First branch').fill('trunk');
  await confirmDialog(dialog, 'Create Repository');
  await expect(page.getByRole('banner').getByRole('button', { name: 'trunk' })).toBeVisible();
  expect(repo.git('status', '-sb')).toBe('## No commits yet on trunk');
  const identity = Buffer.from(repo.git('config', '--global', '--list'), 'latin1').toString();
  expect(identity).toBe('user.name=Zoë Tester\nuser.email=tester@example.com');
});

test('settings change the look, the config by scope, and trust', async ({ openPlait }) => {
  const home = tempFolder('home');
  const repo = new TestRepository(TestRepository.init().path, isolatedEnv(home));
  repo.commit('Start', { 'a.txt': 'one line\n' });
  repo.git('branch', 'topic');
  repo.git('config', '--global', 'pull.rebase', 'true');
  repo.write({ '.git/hooks/post-checkout': '#!/bin/sh\necho "$3" >.git/told\n' });
  chmodSync(`${repo.path}/.git/hooks/post-checkout`, 0o755);
  const page = await openPlait(repo.path, [], { home });
  await sidebarItem(page, 'topic').dblclick();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Trust/ })
    .click();
  await expect(page.getByText('Switched to topic')).toBeVisible();
  expect(readFileSync(`${repo.path}/.git/told`, 'utf8')).toBe('1\n');
  await commitLine(page, 'Start').click();

  await page.keyboard.press('ControlOrMeta+,');
  const settings = page.getByRole('dialog', { name: 'Settings' });
  await settings.getByRole('button', { name: 'Dark' }).click();
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await settings
    .getByRole('group', { name: 'Code size' })
    .getByLabel('Larger')
    .click({ clickCount: 3 });
  await expect(page.getByText('one line')).toHaveCSS('font-size', '15px');
  await expect(page.getByText('one line')).toHaveCSS('line-height', '25px');

  await settings.getByRole('tab', { name: 'Git Config' }).click();
  const add = async (key: string, value: string) => {
    await settings.getByLabel('New key').fill(key);
    await settings.getByLabel('New value').fill(value);
    await settings.getByRole('button', { name: 'Add to Repository' }).click();
  };
  const values = () => repo.git('config', '--show-scope', '--get-all', 'pull.rebase');
  await add('pull.rebase', 'false');
  await expect(settings.getByRole('row', { name: 'pull.rebase' })).toContainText([
    'Repository',
    'Global, overridden',
  ]);
  await settings.getByLabel('pull.rebase in Global').fill('merges');
  await page.keyboard.press('Enter');
  await expect.poll(values).toBe('global\tmerges\nlocal\tfalse');
  await settings.getByLabel('Remove pull.rebase from Repository').click();
  await expect.poll(values).toBe('global\tmerges');
  await add('core.repositoryFormatVersion', '99');
  await expect(settings.getByRole('alert')).toContainText('was left as it was');
  expect(repo.git('config', 'core.repositoryFormatVersion')).toBe('0');

  await settings.getByRole('tab', { name: 'Trust' }).click();
  await settings.getByRole('button', { name: 'Stop Trusting' }).click();
  await expect(settings).toContainText('No repository is trusted');
  await page.keyboard.press('Escape');
  await sidebarItem(page, 'main').dblclick();
  await confirmDialog(page.getByRole('dialog'), 'Cancel');
  expect(repo.git('branch', '--show-current')).toBe('topic');

  if (!inElectron()) return;
  await page.keyboard.press('ControlOrMeta+=');
  await expect.poll(() => page.evaluate(() => devicePixelRatio)).toBeCloseTo(1.1);
});
