import type { Page } from '@playwright/test';
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder, TestRepository } from '../support/git';
import { expect, plaitOf, test } from './support';
import { expectAccessible } from './support/detail';
import { runCommand } from './support/history';

const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });
const list = (page: Page, name: string) => page.getByLabel(`${name} files`, { exact: true });
const row = (page: Page, section: string, name: string) =>
  list(page, section).getByText(name, { exact: true });
const line = (page: Page, kind: string, text: string) =>
  page.locator(`.working-diff .diff-cell.${kind}`, { hasText: text });
const subject = (page: Page) => page.getByRole('textbox', { name: 'Subject' });
const status = (repo: TestRepository) => () =>
  repo.git('--no-optional-locks', 'status', '-s', '-uall');
const blob = (repo: TestRepository, name: string) => () =>
  repo.run(['cat-file', 'blob', name]).stdout;
const onDisk = (repo: TestRepository, path: string) => () =>
  readFileSync(join(repo.path, path), 'latin1');

async function showChanges(opening: Promise<Page>) {
  const page = await opening;
  await button(page, /^Changes/).click();
  return page;
}

async function fromMenu(page: Page, target: ReturnType<typeof row>, name: string | RegExp) {
  await target.click({ button: 'right' });
  await page.getByRole('menuitem', { name }).click();
}

test('stages single lines, commits, discards, and undoes it all', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const first = repo.commit('First', { 'a.txt': 'one\r\ntwo\r\nthree\r\nend' });
  const edited = 'one\r\nalpha\r\nbeta\r\ntwo\r\nthree\r\nfinal';
  repo.write({ 'a.txt': edited });
  const page = await showChanges(openPlait(repo.path));

  await line(page, 'added', 'beta').locator('.diff-gutter').click();
  await button(page, 'Stage 1 Line').click();
  await expect(line(page, 'same', 'beta')).toBeVisible();
  expect(blob(repo, ':a.txt')()).toBe('one\r\nbeta\r\ntwo\r\nthree\r\nend');

  await line(page, 'removed', 'end').locator('.diff-gutter').click();
  await page.keyboard.press('Shift+J');
  await page.keyboard.press('S');
  await expect(line(page, 'added', 'final')).toBeHidden();
  await subject(page).fill('Some lines');
  await page.getByRole('textbox', { name: 'Description' }).fill('#1 needs them');
  await page.getByRole('checkbox', { name: 'Sign off' }).check();
  await expectAccessible(page, '.view:not([inert])');
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect(subject(page)).toHaveValue('');
  expect(blob(repo, 'HEAD:a.txt')()).toBe('one\r\nbeta\r\ntwo\r\nthree\r\nfinal');
  expect(repo.git('log', '-1', '--format=%B')).toBe(
    'Some lines\n\n#1 needs them\n\nSigned-off-by: Test Committer <committer@example.com>\n',
  );

  await button(page, 'Discard Hunk').click();
  await expect(page.getByText('Nothing to commit')).toBeVisible();
  expect(status(repo)()).toBe('');
  await page.locator('.toast').getByRole('button', { name: 'Undo' }).click();
  await expect(line(page, 'added', 'alpha')).toBeVisible();
  expect(onDisk(repo, 'a.txt')()).toBe(edited);

  await page.keyboard.press('ControlOrMeta+Z');
  await expect(subject(page)).toHaveValue('Some lines');
  expect(repo.git('rev-parse', 'HEAD')).toBe(first);
  await page.keyboard.press('ControlOrMeta+Z');
  await expect(line(page, 'added', 'final')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+Z');
  await expect.poll(status(repo)).toBe(' M a.txt');
  repo.git('fsck', '--strict');
});

test('follows saved files, and works through them by keyboard and menu', async ({ openPlait }) => {
  const repo = TestRepository.init();
  repo.commit('First', { a: '1\n', b: '1\n', c: '1\n' });
  const page = await showChanges(openPlait(repo.path));
  await expect(page.getByText('Nothing to commit')).toBeVisible();
  repo.write({
    a: 'saved\n',
    b: '2\n',
    c: '2\n',
    'logs/x.log': 'x',
    'src/one': '1',
    'src/two': '2',
    stray: 's',
  });
  await expect(button(page, /^Changes/)).toContainText('7');
  await row(page, 'Unstaged', 'a').click();
  repo.write({ a: 'saved again\n' });
  await expect(line(page, 'added', 'saved again')).toBeVisible();

  await page.keyboard.press('Shift+ArrowDown');
  await page.keyboard.press('Space');
  await expect(list(page, 'Staged').getByRole('option')).toHaveText(['a', 'b']);
  await page.keyboard.press('Delete');
  await expect(list(page, 'Untracked')).toBeFocused();
  await page.keyboard.press('End');
  await page.keyboard.press('ArrowDown');
  await expect(list(page, 'Staged')).toBeFocused();
  await page.keyboard.press('U');
  await expect(row(page, 'Unstaged', 'a')).toBeVisible();

  await fromMenu(page, row(page, 'Untracked', 'x.log'), 'Ignore All .log Files');
  await fromMenu(page, row(page, 'Staged', 'b'), /Move or Rename/);
  await page.getByLabel('New path').fill('moved/b');
  await page.keyboard.press('Enter');
  await button(page, 'Tree').click();
  await row(page, 'Untracked', '.gitignore').click();
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowUp']) await page.keyboard.press(key);
  await expect(page.locator('.working-diff .diff-file')).toHaveCount(2);
  await page.keyboard.press('ArrowUp');
  await expect(page.locator('.working-diff .diff-file')).toHaveCount(1);
  await expect(page.locator('.working-diff .diff-file')).toHaveAccessibleName('.gitignore');
  await fromMenu(page, row(page, 'Untracked', 'src'), /Stage 2 Files/);
  await row(page, 'Untracked', '.gitignore').dblclick();
  await expect(row(page, 'Staged', '.gitignore')).toBeVisible();
  await runCommand(page, 'Clean Untracked Files');
  await expect(page.getByLabel('What will be deleted')).toHaveText('stray');
  await button(page, 'Delete 1 Item').click();
  await expect
    .poll(status(repo))
    .toBe('A  .gitignore\n M a\nD  b\nA  moved/b\nA  src/one\nA  src/two');
  expect(onDisk(repo, 'logs/x.log')()).toBe('x');
});

test('asks who is committing, and keeps the message through a failing hook and a restart', async ({
  openPlait,
}) => {
  const repo = TestRepository.init();
  repo.write({
    a: '1\n',
    '.git/hooks/commit-msg': '#!/bin/sh\necho "no ticket named"; grep -q TICKET "$1"\n',
    '.git/form': '\n\nWhy:\n# Name a ticket\n',
  });
  chmodSync(join(repo.path, '.git/hooks/commit-msg'), 0o755);
  repo.git('config', 'commit.template', '.git/form');
  repo.git('add', 'a');
  const nobody = ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    `GIT_${role}_NAME`,
    `GIT_${role}_EMAIL`,
  ]);
  const options = {
    home: tempFolder('home'),
    env: Object.fromEntries(nobody.map((name) => [name, undefined])),
  };
  let page = await showChanges(openPlait(repo.path, [], options));
  await page.getByRole('textbox', { name: 'Name' }).fill('Zoë Tester');
  await page.getByRole('textbox', { name: 'E-mail' }).fill('zoe@example.com');
  await button(page, 'Save').click();
  await expect(page.getByText('Name a ticket')).toBeVisible();
  await subject(page).fill('Start');
  await button(page, 'Commit to main').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Trust/ })
    .click();
  await expect(page.getByRole('alert')).toContainText('commit-msg hook ended with status 1');
  await expect(page.getByRole('log')).toHaveText('no ticket named');

  await plaitOf(page).close();
  page = await showChanges(openPlait(repo.path, [], options));
  await expect(subject(page)).toHaveValue('Start');
  await subject(page).fill('Start TICKET');
  await button(page, 'Commit to main').click();
  await expect(subject(page)).toHaveValue('');

  await subject(page).fill('The next one');
  await page.getByRole('checkbox', { name: 'Amend' }).check();
  await expect(subject(page)).toHaveValue('Start TICKET');
  await expect(row(page, 'Staged', 'a')).toBeVisible();
  await subject(page).fill('Begin TICKET');
  await button(page, 'Amend Commit').click();
  await expect(subject(page)).toHaveValue('The next one');
  expect(repo.git('log', '--format=%ae %B')).toBe('zoe@example.com Begin TICKET\n\nWhy:\n');
});

test('concludes a merge that git began', async ({ openPlait }) => {
  const repo = TestRepository.init();
  repo.commit('Base', { a: '0\n' });
  repo.git('checkout', '-qb', 'side');
  repo.commit('Side', { a: '1\n' });
  repo.git('checkout', '-q', 'main');
  repo.commit('Main', { a: '2\n' });
  repo.run(['merge', 'side']);
  const page = await showChanges(openPlait(repo.path));
  await expect(row(page, 'Conflicts', 'a')).toBeVisible();
  await expect(subject(page)).toHaveValue("Merge branch 'side'");
  await expect(button(page, 'Commit Merge')).toBeDisabled();
  await button(page, 'Mark Resolved').click();
  await expect(page.getByRole('dialog')).toContainText('still conflict markers');
  await button(page, 'Cancel').click();
  repo.write({ a: 'both\n' });
  await expect(line(page, 'added', 'both')).toBeVisible();
  await button(page, 'Mark Resolved').click();
  await button(page, 'Commit Merge').click();
  await expect(subject(page)).toHaveValue('');
  expect(repo.git('rev-list', '--count', '--merges', 'HEAD')).toBe('1');
  expect(blob(repo, 'HEAD:a')()).toBe('both\n');
});

test("checks a commit's signature when asked", async ({ openPlait }) => {
  const repo = TestRepository.init();
  const key = join(tempFolder(), 'id');
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  writeFileSync(`${key}.allowed`, `committer@example.com ${readFileSync(`${key}.pub`)}`);
  const settings = {
    'gpg.format': 'ssh',
    'user.signingKey': key,
    'commit.gpgSign': 'true',
    'gpg.ssh.allowedSignersFile': `${key}.allowed`,
  };
  for (const setting of Object.entries(settings)) repo.git('config', ...setting);
  repo.write({ a: '1\n' });
  const page = await showChanges(openPlait(repo.path));
  await button(page, 'Stage All').click();
  await expect(row(page, 'Staged', 'a')).toBeVisible();
  await subject(page).fill('Signed');
  await button(page, 'Commit to main').click();
  await expect(subject(page)).toHaveValue('');
  repo.git('verify-commit', 'HEAD');
  await button(page, 'History').click();
  await button(page, 'Check the signature').click();
  await expect(page.getByText('Signed by committer@example.com')).toBeVisible();
  await runCommand(page, 'Check Signatures Without Being Asked');
  repo.commit('Signed outside');
  await page.getByRole('option', { name: 'Signed outside' }).click();
  await expect(page.getByRole('heading', { name: 'Signed outside' })).toBeVisible();
  await expect(page.getByText('Signed by committer@example.com')).toBeVisible();
});
