import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { tempFolder, TestRepository } from '../support/git';
import { startHttp, startSshd, startWire, stopServers, whyNoSshd } from '../support/servers';
import { networkEnv, ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { expect, plaitOf, resize, test } from './support';
import { expectGraph, runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { toast } from './support/notices';

test.afterEach(stopServers);

const named = (page: Page, name: string | RegExp) => page.getByRole('dialog', { name });
const toolbar = (page: Page, name: string) =>
  page.getByRole('banner').getByRole('button', { name, exact: true });

test('a clone, a rejected push, a pull with a conflict, and the push after it', async ({
  openPlait,
}) => {
  const server = new ServedProject().withHistory();
  server.writeScript('hooks/post-receive', 'echo "Review it at https://example.org/reviews/7"');
  const wire = await startWire(await startHttp(server.root, { login: 'ann:secret' }));
  const [parent, home] = [tempFolder('clones'), tempFolder('home')];
  const page = await openPlait(parent, [], { home });
  const [cloning, login] = [named(page, 'Clone a repository'), named(page, /^Sign in/)];
  const signIn = async (password: string) => {
    await login.getByLabel('User name').fill('ann');
    await login.getByLabel('Password').fill(password);
    await page.keyboard.press('Enter');
  };

  await page.getByRole('button', { name: 'Clone Repository…' }).click();
  await cloning.getByLabel('URL').fill(`${wire.url}/${server.name}`);
  await cloning.getByLabel('Location').fill(parent);
  await expect(cloning.getByLabel('Name')).toHaveAttribute('placeholder', 'project');
  await cloning.getByRole('button', { name: 'Clone' }).click();
  await confirmDialog(login, 'Cancel');
  await expect(cloning.getByRole('progressbar')).toBeHidden();
  expect(readdirSync(parent)).toEqual([]);

  await wire.set({ fault: 'stall', at: 1 });
  await cloning.getByRole('button', { name: 'Clone' }).click();
  await expect.poll(() => readdirSync(parent)).toEqual(['project']);
  await confirmDialog(cloning, 'Cancel');
  await expect.poll(() => readdirSync(parent)).toEqual([]);

  await wire.set();
  await page.getByRole('button', { name: 'Clone Repository…' }).click();
  await cloning.getByLabel('URL').fill(`${wire.url}/${server.name}`);
  await cloning.getByLabel('Location').fill(parent);
  await page.keyboard.press('Enter');
  await signIn('guesswork');
  await expect(login).toContainText('refused the login');
  await expect(login.getByLabel('User name')).toHaveValue('ann');
  await signIn('secret');
  await expect(sidebarItem(page, 'origin')).toBeVisible();
  const git = new TestRepository(join(parent, 'project'), networkEnv());
  await expectGraph(page, git, '--all');
  expect(git.git('status', '-sb')).toBe('## main...origin/main');

  git.commit('Say it my way', { 'main.txt': 'mine\n' });
  server.grow('main', 2);
  const theirs = server.git('rev-parse', 'main');
  const pushing = named(page, 'Push to origin');
  await expect(toolbar(page, 'Push')).toHaveText('Push1');
  await toolbar(page, 'Push').click();
  await expect(pushing.getByRole('listitem')).toHaveText([/^Say it my way/]);
  await confirmDialog(pushing, 'Push');
  const rejection = named(page, 'The push to origin was rejected');
  await expect(rejection).toContainText('has commits that you do not have');
  await confirmDialog(rejection, 'Pull, Then Push Again');
  const diverged = named(page, 'main and origin/main have diverged');
  await expect(diverged).toContainText('2 incoming commits');
  await expect(diverged).toContainText('1 file will conflict');
  await confirmDialog(diverged, 'Merge');
  await expect(page.getByRole('heading', { name: /\(incoming\)/ })).toBeVisible();
  await page
    .getByRole('button', { name: /^All from main/ })
    .first()
    .click();
  await page.getByRole('button', { name: 'Mark Resolved' }).click();
  const banner = page.getByRole('region', { name: 'Operation in progress' });
  await banner.getByRole('button', { name: 'Continue' }).click();
  await expect(banner).toBeHidden();
  expect(git.git('rev-parse', 'HEAD^2')).toBe(theirs);

  git.addHook('pre-push', 'echo "All 12 checks passed"');
  await toolbar(page, 'Push').click();
  await expect(pushing).toContainText('2 outgoing commits');
  await confirmDialog(pushing, 'Push');
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Trust/ })
    .click();
  const result = named(page, 'Pushed main to origin');
  await expect(result.getByRole('log')).toContainText(/All 12 checks passed\s+Review it at/);
  await confirmDialog(result, 'Done');
  expect(server.git('rev-parse', 'main')).toBe(git.git('rev-parse', 'main'));
  expect(git.git('status', '-sb')).toBe('## main...origin/main');
  expectSound(git);
  server.git('fsck', '--strict');

  await wire.set({ fault: 'stall', at: 1 });
  await toolbar(page, 'Fetch').click();
  await toolbar(page, 'Branch').click();
  await page.getByRole('dialog').getByLabel('Name').fill('meanwhile');
  await page.keyboard.press('Enter');
  await expect(sidebarItem(page, 'meanwhile')).toBeVisible();
  await page.getByRole('status').filter({ hasText: 'Fetching origin' }).getByText('Cancel').click();
  await wire.set();

  await toolbar(page, 'Settings…').click();
  await page.getByRole('tab', { name: 'Remotes' }).click();
  const logins = page.getByRole('list', { name: 'Logins' });
  await expect(logins).toContainText('ann · until Plait quits');
  expect(existsSync(join(home, '.config/plait/logins.json'))).toBe(false);
  await logins.getByRole('button', { name: 'Forget' }).click();
  await expect(logins.getByRole('listitem')).toHaveCount(0);
  await page.keyboard.press('Escape');
  await toolbar(page, 'Fetch').click();
  await expect(login).toBeVisible();
});

test('remotes are added, fetched, forced, pruned, and reached over ssh', async ({ openPlait }) => {
  const server = new ServedProject().withHistory();
  const git = new TestRepository(tempFolder('work'), networkEnv());
  git.git('clone', '-q', server.path, '.');
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const tip = (it: TestRepository, name: string) => it.git('rev-parse', name);

  git.commit('Add my own file', { own: 'own\n' });
  const mine = tip(git, 'HEAD');
  server.grow('main', 2);
  server.grow('fresh', 1, 'main');
  await toolbar(page, 'Fetch').click();
  await toast(page, 'Fetched origin: 3 new commits, 1 new branch').getByText('Details').click();
  await expect(dialog.getByRole('list', { name: 'Refs' }).getByRole('listitem')).toHaveText([
    /^origin\/mainupdated/,
    /^origin\/freshnew/,
  ]);
  await confirmDialog(dialog, 'Done');
  await resize(plaitOf(page), { width: 720, height: 600 });
  await expect(toolbar(page, 'Settings…')).toBeInViewport({ ratio: 1 });
  await resize(plaitOf(page), { width: 1024, height: 700 });

  // The lease is for what was shown, so a commit that arrives meanwhile is safe.
  await toolbar(page, 'Push').click();
  await dialog.getByLabel('Force, with a lease').check();
  const overwritten = dialog.getByRole('group', { name: /will be overwritten/ });
  await expect(overwritten.getByRole('listitem')).toHaveCount(2);
  server.grow('main');
  await dialog.getByRole('button', { name: 'Force Push' }).click();
  await expect(dialog).toContainText('has changed since you last fetched it');
  await dialog.getByRole('button', { name: 'Not Now' }).click();

  git.write({ own: 'unfinished\n' });
  await toolbar(page, 'Pull').click();
  await dialog.getByLabel('Rebase').check();
  await dialog.getByRole('button', { name: 'Rebase' }).click();
  await dialog.getByRole('button', { name: 'Stash and Pull' }).click();
  await expect(toast(page, 'Pulled 3 commits from origin/main')).toBeVisible();
  expect([tip(git, 'HEAD~'), git.git('status', '-s')]).toEqual([tip(server, 'main'), ' M own']);

  server.grow('main');
  await toolbar(page, 'Settings…').click();
  await page.getByRole('tab', { name: 'Remotes' }).click();
  await dialog.getByRole('button', { name: '1 hour' }).click();
  await page.keyboard.press('Escape');
  await expect(toolbar(page, 'Pull')).toHaveText('Pull1');
  await toolbar(page, 'Undo').click();
  await expect.poll(() => tip(git, 'HEAD')).toBe(mine);
  await expect(toolbar(page, 'Pull')).toHaveText('Pull4');
  await toolbar(page, 'Push').click();
  await dialog.getByLabel('Force, with a lease').check();
  await confirmDialog(dialog, 'Force Push');
  await expect(toast(page, 'Pushed main to origin')).toBeVisible();
  expect(tip(server, 'main')).toBe(mine);

  await chooseFromMenu(sidebarItem(page, 'topic'), 'Delete on the Remote…');
  await expect(dialog).toContainText('2 commits that no other branch of origin holds');
  await confirmDialog(dialog, 'Delete on the Remote');
  await expect(sidebarItem(page, 'topic')).toBeHidden();
  git.git('branch', 'idea');
  await chooseFromMenu(sidebarItem(page, 'idea'), 'Publish idea…');
  await expect(dialog.getByRole('button', { name: 'Publish' })).toBeEnabled();
  await page.keyboard.press('Enter');
  await expect(toast(page, 'Pushed idea')).toBeVisible();
  expect(git.git('rev-parse', '--abbrev-ref', 'idea@{u}')).toBe('origin/idea');

  await toolbar(page, 'Push').click();
  await dialog.getByLabel('Push', { exact: true }).selectOption('All branches');
  await dialog.getByLabel('Delete there what is not here').check();
  await dialog.getByRole('button', { name: 'Review…' }).click();
  await expect(dialog.getByRole('listitem').first()).toHaveText(/^freshwill be deleted.*3 commits/);
  await confirmDialog(dialog, 'Push and Delete');
  await expect(toast(page, 'Deleted fresh on origin')).toBeVisible();
  expect(server.git('branch', '--format=%(refname:short)')).toBe('idea\nmain');

  await chooseFromMenu(sidebarItem(page, 'origin'), 'Edit or Rename…');
  await dialog.getByLabel('Name').fill('team');
  await confirmDialog(dialog, 'Save');
  expect(git.git('rev-parse', '--abbrev-ref', 'main@{u}')).toBe('team/main');
  await chooseFromMenu(sidebarItem(page, 'team'), 'Remove team');
  await expect(sidebarItem(page, 'team')).toBeHidden();
  expectSound(git);

  if (whyNoSshd) return void test.info().annotations.push({ type: 'skip', description: whyNoSshd });
  const sshd = await startSshd();
  const knownHosts = join(sshd.folder, 'none-known');
  writeFileSync(knownHosts, '');
  git.git('config', 'core.sshCommand', sshd.commandWith({ key: 'locked', knownHosts }));
  await runCommand(page, 'Add Remote…');
  await dialog.getByLabel('URL').fill(sshd.url + server.path);
  await page.keyboard.press('Enter');
  await dialog.getByRole('button', { name: /^Trust/ }).click();
  await expect(dialog.getByLabel('Fingerprint')).toHaveText(/^SHA256:\S{43}$/);
  await dialog.getByRole('button', { name: 'Trust and Connect' }).click();
  await dialog.getByLabel('Passphrase').fill('guesswork');
  await page.keyboard.press('Enter');
  await expect(dialog).toContainText('did not unlock the key');
  await dialog.getByLabel('Passphrase').fill(sshd.passphrase);
  await page.keyboard.press('Enter');
  await expect(toast(page, 'Fetched origin: 2 new branches')).toBeVisible();
  expect(readFileSync(knownHosts, 'utf8')).toContain('ssh-ed25519');
  await toolbar(page, 'Fetch').click();
  await expect(toast(page, 'Fetched origin: nothing new')).toBeVisible();
});
