import { existsSync, readFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import type { Page } from '@playwright/test';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound, snapshotOf } from '../support/snapshot';
import { clonedProject, lines } from '../support/cloned-project';
import { expect, plaitOf, test } from './support';
import { commitLine, runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { toast, undoToast } from './support/notices';

const gitSays = (repo: TestRepository, command: string) =>
  expect.poll(() => repo.run(command.split(' ')).stdout.trimEnd(), command);
const dialogOf = (page: Page, name: string) => page.getByRole('dialog', { name });
const read = (repo: TestRepository, path: string) => readFileSync(`${repo.path}/${path}`, 'utf8');

async function expectOn(page: Page, repo: TestRepository, branch: string) {
  await expect(toast(page, `Switched to ${branch}`)).toBeVisible();
  expect(repo.git('branch', '--show-current')).toBe(branch);
}

test('branches are made, switched to, renamed and deleted', async ({ openPlait }) => {
  const repo = clonedProject();
  const page = await openPlait(repo.path);
  await sidebarItem(page, 'topic').dblclick();
  await expectOn(page, repo, 'topic');
  await commitLine(page, 'Remote work').getByText('origin/remote-only').dblclick();
  await expectOn(page, repo, 'remote-only');
  expect(repo.git('rev-parse', '--abbrev-ref', '@{u}')).toBe('origin/remote-only');
  await page.getByRole('banner').getByRole('button', { name: 'remote-only' }).click();
  await expect(page.getByRole('dialog').getByRole('option')).toHaveText([
    'topic',
    'main',
    'remote-only',
  ]);
  await page.getByRole('combobox', { name: 'Switch branch' }).fill('main');
  await page.keyboard.press('Enter');
  await expectOn(page, repo, 'main');

  await chooseFromMenu(commitLine(page, 'Start'), 'New Branch Here');
  const creating = dialogOf(page, 'New branch');
  for (const [name, problem] of [
    ['topic', 'already'],
    ['a..b', 'two dots'],
    ['main/x', 'folder'],
  ]) {
    await creating.getByLabel('Name').fill(name);
    await expect(creating.getByRole('alert')).toContainText(problem);
    await expect(creating.getByRole('button', { name: 'Create' })).toBeDisabled();
  }
  await creating.getByLabel('Name').fill('première idée');
  await creating.getByLabel('Switch to it').uncheck();
  await confirmDialog(creating, 'Create');
  expect(repo.git('rev-parse', 'première-idée')).toBe(repo.git('rev-parse', 'v1^{}'));

  await chooseFromMenu(sidebarItem(page, 'première-idée'), 'Rename Branch');
  await expect(page.getByLabel('New name')).toBeFocused();
  await page.keyboard.type('old');
  await confirmDialog(dialogOf(page, 'Rename'), 'Rename');
  await chooseFromMenu(sidebarItem(page, 'old'), 'Set Upstream');
  await page.getByRole('option', { name: 'origin/main', exact: true }).click();
  await gitSays(repo, 'rev-parse --abbrev-ref old@{u}').toBe('origin/main');
  await chooseFromMenu(sidebarItem(page, 'old'), 'Delete old');
  await expect(toast(page, 'Deleted branch old')).toBeVisible();

  const before = snapshotOf(repo);
  await chooseFromMenu(sidebarItem(page, 'topic'), 'Delete topic');
  const warning = dialogOf(page, 'topic is not merged');
  await expect(warning).toContainText(/No other branch or tag has it.*Topic work/);
  await confirmDialog(warning, 'Delete Branch');
  await gitSays(repo, 'branch --format=%(refname:short)').toBe('main\nremote-only');
  await undoToast(page, 'Deleted branch topic');
  await expect.poll(() => snapshotOf(repo)).toEqual(before);

  await chooseFromMenu(commitLine(page, 'Start'), 'Detached');
  await expect(toast(page, 'on no branch')).toBeVisible();
  const stray = repo.commit('Made on no branch');
  await expect(commitLine(page, 'Made on no branch')).toBeVisible();
  await sidebarItem(page, 'topic').dblclick();
  await toast(page, 'You left 1 commit behind').getByRole('button', { name: 'Keep' }).click();
  await gitSays(repo, `branch --contains ${stray}`).toContain('kept-');
  expectSound(repo);
});

test('changes that block a switch are carried or left, as one step of undo', async ({
  openPlait,
}) => {
  const repo = clonedProject();
  repo.write({ a: lines('', '', '', '', 'mine') });
  const before = snapshotOf(repo);
  const page = await openPlait(repo.path);
  const blocked = dialogOf(page, 'Your changes are in the way');
  await sidebarItem(page, 'topic').dblclick();
  await expect(blocked.getByRole('listitem')).toHaveText(['amodified']);
  await confirmDialog(blocked, 'Stash and Switch');
  await expectOn(page, repo, 'topic');
  expect([read(repo, 'a'), repo.git('stash', 'list')]).toEqual([
    lines('topic', '', '', '', 'mine'),
    '',
  ]);
  await undoToast(page, 'with your changes');
  await expect(toast(page, 'Undid')).toBeVisible();
  expect(snapshotOf(repo)).toEqual(before);

  await sidebarItem(page, 'topic').dblclick();
  await blocked.getByLabel('Leave them in a stash').check();
  await confirmDialog(blocked, 'Stash and Switch');
  await expectOn(page, repo, 'topic');
  expect([repo.git('status', '-s'), repo.git('stash', 'show', '--name-only')]).toEqual(['', 'a']);

  repo.write({ a: lines('clash') });
  await sidebarItem(page, 'main').first().dblclick();
  await confirmDialog(blocked, 'Stash and Switch');
  await expect(toast(page, 'Your changes conflict in a')).toBeVisible();
  expect([repo.git('status', '-s'), repo.git('show', 'stash:a')]).toEqual([
    'UU a',
    lines('clash').trimEnd(),
  ]);
});

test('commits are tagged, reset to, and restored from', async ({ openPlait }) => {
  const repo = clonedProject();
  const key = `${tempFolder()}/key`;
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  repo.write({ '.git/signers': `committer@example.com ${readFileSync(`${key}.pub`)}` });
  repo.git('config', 'gpg.format', 'ssh');
  repo.git('config', 'user.signingKey', key);
  repo.git('config', 'gpg.ssh.allowedSignersFile', '.git/signers');
  const page = await openPlait(repo.path);
  const tagging = dialogOf(page, 'New tag');
  for (const kind of ['Lightweight', 'Annotated', 'Signed']) {
    await chooseFromMenu(commitLine(page, 'Topic work').getByText('Topic work'), 'New Tag Here');
    await tagging.getByLabel('Name').fill(kind);
    if (kind === 'Annotated') await tagging.getByLabel('Message').fill('#1 is fixed');
    if (kind === 'Signed') await tagging.getByLabel('Sign it').check();
    await confirmDialog(tagging, `Create ${kind} Tag`);
  }
  expect(repo.git('tag', '--points-at', 'topic', '--format=%(objecttype) %(subject)')).toBe(
    'tag #1 is fixed\ncommit Topic work\ntag Signed',
  );
  expect(repo.run(['verify-tag', 'Signed']).status).toBe(0);
  await chooseFromMenu(sidebarItem(page, 'Signed'), 'Delete Signed');
  await gitSays(repo, 'tag').toBe('Annotated\nLightweight\nv1');

  const file = (name: string) => page.getByLabel('Changed files').getByText(name, { exact: true });
  await chooseFromMenu(file('new'), 'Restore This Version');
  await gitSays(repo, 'status -s').toBe('?? new');
  await commitLine(page, 'Second').click();
  await chooseFromMenu(file('b'), 'Restore the Version Before');
  await expect.poll(() => read(repo, 'b')).toBe('b\n');
  await chooseFromMenu(commitLine(page, 'Remote work'), 'Restore a File');
  await page.getByRole('option', { name: 'r', exact: true }).click();
  await expect(toast(page, 'Restored r from')).toBeVisible();
  expect(repo.git('status', '-s')).toBe(' M b\n?? new\n?? r');

  repo.write({ b: 'mine\n', new: null, r: null });
  const before = snapshotOf(repo);
  const resetting = dialogOf(page, 'Reset main');
  for (const [mode, status] of [
    ['Soft', 'MM b'],
    ['Mixed', ' M b'],
    ['Hard', ''],
  ]) {
    await chooseFromMenu(commitLine(page, 'Start'), 'Reset main to This Commit');
    await expect(resetting.getByRole('listitem')).toContainText(['Second']);
    await resetting.getByLabel(mode).check();
    await confirmDialog(resetting, mode === 'Hard' ? 'Reset and Discard' : 'Reset');
    expect([repo.git('log', '--format=%s'), repo.git('status', '-s')]).toEqual(['Start', status]);
    await undoToast(page, 'Reset main');
    await expect(toast(page, 'Undid')).toBeVisible();
    expect(snapshotOf(repo)).toEqual(before);
  }
  expectSound(repo);
});

test('changes are stashed whole or by file, shown, applied, popped and dropped', async ({
  openPlait,
}) => {
  const repo = clonedProject();
  repo.write({ a: 'edited\n', b: 'staged\n', draft: 'untracked\n' });
  repo.git('add', 'b');
  const page = await openPlait(repo.path);
  await page.getByRole('banner').getByRole('button', { name: 'Stash' }).click();
  const stashing = dialogOf(page, 'Stash');
  await stashing.getByLabel('Message').fill('Half done');
  await expect(stashing.getByRole('listitem')).toHaveCount(3);
  await confirmDialog(stashing, 'Stash');
  expect([repo.git('status', '-s'), repo.git('show', 'stash^3:draft')]).toEqual(['', 'untracked']);

  await sidebarItem(page, 'On main: Half done').click();
  await expect(page.getByLabel('Changed files')).toContainText('draft');
  await page.getByRole('button', { name: 'Pop', exact: true }).click();
  await gitSays(repo, 'status -s').toBe(' M a\nM  b\n?? draft');
  await expect(sidebarItem(page, 'On main: Half done')).toBeHidden();

  await page.getByRole('navigation').getByRole('button', { name: 'Changes' }).click();
  await chooseFromMenu(
    page.getByRole('main').getByText('draft', { exact: true }).locator('visible=true').first(),
    'Stash This File',
  );
  await stashing.getByLabel('Message').fill('Draft');
  await confirmDialog(stashing, 'Stash');
  expect([repo.git('status', '-s'), repo.git('stash', 'show', '-u', '--name-only')]).toEqual([
    ' M a\nM  b',
    'draft',
  ]);
  await chooseFromMenu(sidebarItem(page, 'On main: Draft'), 'Apply Stash');
  await gitSays(repo, 'status -s').toContain('?? draft');
  await chooseFromMenu(sidebarItem(page, 'On main: Draft'), 'Drop Stash');
  await gitSays(repo, 'stash list').toBe('');
  await undoToast(page, 'Dropped the stash');
  await chooseFromMenu(sidebarItem(page, 'On main: Draft'), 'New Branch from Stash');
  await page.getByRole('dialog').getByLabel('Name').fill('drafting');
  await confirmDialog(page.getByRole('dialog'), 'Create and Switch');
  await expectOn(page, repo, 'drafting');
  expect(repo.git('stash', 'list')).toBe('');
  expectSound(repo);
});

test('worktrees are added, opened and removed', async ({ openPlait }) => {
  const repo = clonedProject();
  const linked = new TestRepository(`${repo.path}-topic`, repo.baseEnv);
  const page = await openPlait(repo.path);
  await expect(sidebarItem(page, 'topic')).toBeVisible();
  await runCommand(page, 'New Worktree…');
  const adding = dialogOf(page, 'New worktree');
  await adding.getByLabel('Branch', { exact: true }).fill('main');
  await expect(adding.getByRole('alert')).toContainText('checked out');
  await adding.getByLabel('Branch', { exact: true }).fill('topic');
  await adding.getByLabel('Open it').uncheck();
  await confirmDialog(adding, 'Add Worktree');
  expect([linked.git('status', '-sb'), read(linked, 'new')]).toEqual(['## topic', 'new\n']);

  linked.write({ draft: 'only copy\n' });
  await chooseFromMenu(sidebarItem(page, 'repo-topic'), 'Remove Worktree');
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText(['draft']);
  await confirmDialog(page.getByRole('dialog'), 'Remove Anyway');
  await expect(toast(page, 'Removed the worktree')).toBeVisible();
  expect([existsSync(linked.path), repo.git('worktree', 'list').split('\n').length]).toEqual([
    false,
    1,
  ]);
  await undoToast(page, 'Removed the worktree');
  await expect(toast(page, 'Undid')).toBeVisible();
  expect(linked.git('status', '-sb')).toBe('## topic\n?? draft');

  await sidebarItem(page, 'topic').dblclick();
  const opening = plaitOf(page).context.waitForEvent('page');
  await toast(page, 'checked out in the worktree').getByRole('button', { name: 'Open It' }).click();
  await expect((await opening).getByRole('banner')).toContainText('repo-topictopic');
  expectSound(repo);
});
