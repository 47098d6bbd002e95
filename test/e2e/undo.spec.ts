import type { Page } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../../electron/scripts/bundles.js';
import { root } from '../../electron/scripts/install.js';
import { tempFolder, TestRepository } from '../support/git';
import { expect, plaitOf, test } from './support';
import { axeFor } from './support/axe';
import { runCommand } from './support/history';

const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });
const toolbarButton = (page: Page, name: RegExp) =>
  page.locator('.toolbar').getByRole('button', { name });
const dialog = (page: Page, name: string) => page.getByRole('dialog', { name });
const textOf = (git: TestRepository, path: string) => () =>
  readFileSync(join(git.path, path), 'utf8');
const subjectOf = (git: TestRepository) => () => git.git('log', '-1', '--format=%s');

test.beforeAll(() => build(['plait-git']));

function plaitGit(git: TestRepository, ...args: string[]) {
  const command = [join(root, 'dist/plait-git/index.cjs'), ...args];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: git.path, env: git.env });
  expect(status, stderr.toString()).toBe(0);
}

function edited() {
  const git = TestRepository.init();
  git.commit('First', { 'a.txt': 'committed\n' });
  git.write({ 'a.txt': 'my only copy\n' });
  return git;
}

async function discard(page: Page, name: string) {
  await button(page, /^Changes/).click();
  await page
    .getByLabel('Unstaged files')
    .getByText(name, { exact: true })
    .click({ button: 'right' });
  await page.getByRole('menuitem', { name: /^Discard/ }).click();
}

async function expectAccessible(page: Page) {
  const axe = (await axeFor(page)).include('.dialog');
  expect((await axe.analyze()).violations).toEqual([]);
}

test('undoes a discard from its toast, by key, and after a restart and a gc', async ({
  openPlait,
}) => {
  const git = edited();
  const page = await openPlait(git.path);
  await expect(toolbarButton(page, /^Undo/)).toBeDisabled();
  await discard(page, 'a.txt');
  await page.locator('.toast').getByRole('button', { name: 'Undo' }).click();
  await expect(page.locator('.toast')).toContainText(/Undid “Discard .*a\.txt”/);
  expect(textOf(git, 'a.txt')()).toBe('my only copy\n');
  await page.keyboard.press('ControlOrMeta+Shift+Z');
  await expect(page.locator('.toast')).toContainText('Redid');
  expect(textOf(git, 'a.txt')()).toBe('committed\n');
  await plaitOf(page).close();

  git.git('gc', '-q', '--prune=now');
  const again = await openPlait(git.path);
  await expect(toolbarButton(again, /^Undo/)).toHaveAttribute('title', /Undo “Discard .*a\.txt”/);
  await again.keyboard.press('ControlOrMeta+Z');
  await expect.poll(textOf(git, 'a.txt')).toBe('my only copy\n');
});

test('refuses to overwrite later work, and says what it is', async ({ openPlait }) => {
  const git = edited();
  plaitGit(git, 'reset', '--hard');
  git.write({ 'a.txt': 'written in an editor\n' });
  const page = await openPlait(git.path);
  await toolbarButton(page, /^Undo/).click();
  await expect(page.getByRole('list', { name: 'Later changes' })).toHaveText(
    "'a.txt' has been edited.",
  );
  await expectAccessible(page);
  await button(page, 'Save Earlier Files as Copies').click();
  await expect(page.locator('.toast')).toContainText('Saved a.earlier.txt');
  expect(textOf(git, 'a.earlier.txt')()).toBe('my only copy\n');
  expect(textOf(git, 'a.txt')()).toBe('written in an editor\n');
});

test('lists what plait-git did, and goes back and forth to any point', async ({ openPlait }) => {
  const git = edited();
  const page = await openPlait(git.path);
  await toolbarButton(page, /^Show Operations/).click();
  const list = dialog(page, 'Operations');
  await expect(list).toContainText('Nothing to undo yet');
  plaitGit(git, 'tag', 'v1');
  plaitGit(git, 'switch', '-c', 'feature/login', '--track', 'main');
  git.write({ 'src/login.ts': 'new\n' });
  plaitGit(git, 'add', '-A');
  plaitGit(git, 'commit', '-m', 'Add the login form');
  plaitGit(git, 'reset', '--hard', 'HEAD~');
  const steps = list.getByRole('option');
  await expect(steps).toHaveCount(5);
  await steps.nth(0).click();
  await expect(list.getByRole('list', { name: 'Working files' })).toHaveText('a.txtsrc/login.ts');
  await expect(list.getByRole('list', { name: 'Branches and tags' })).toContainText(
    'feature/login',
  );

  await page.keyboard.press('End');
  await page.keyboard.press('ArrowUp');
  await button(page, 'Undo 4 Operations').click();
  await expect(steps.filter({ hasText: 'Undone' })).toHaveCount(4);
  expect(git.git('status', '-sb')).toBe('## main\n M a.txt\n?? src/');
  await steps.nth(1).click();
  await button(page, 'Redo 3 Operations').click();
  await expect(steps.filter({ hasText: 'Undone' })).toHaveCount(1);
  expect(subjectOf(git)()).toBe('Add the login form');
  await expectAccessible(page);

  await steps.last().click();
  await button(page, 'Undo Only This').click();
  await expect.poll(() => git.git('tag')).toBe('');
  expect(subjectOf(git)()).toBe('Add the login form');
});

test('explains a damaged step, and forgets steps for good', async ({ openPlait }) => {
  const git = edited();
  plaitGit(git, 'stash');
  plaitGit(git, 'stash', 'drop');
  const journal = join(git.path, '.git/plait-undo');
  writeFileSync(join(journal, readdirSync(journal).sort()[0], 'summary'), 'torn');
  const page = await openPlait(git.path);
  await toolbarButton(page, /^Show Operations/).click();
  await expect(page.getByRole('list', { name: 'Stashes' })).toContainText('WIP on main');
  await page.getByRole('option', { name: /Unreadable step/ }).click();
  await expect(dialog(page, 'Operations').getByRole('alert')).toContainText('is damaged');
  await expectAccessible(page);
  await button(page, 'Forget All…').click();
  await button(page, 'Forget').click();
  await expect(page.getByText('Nothing to undo yet')).toBeVisible();
  expect(readdirSync(journal)).toEqual(['origin']);
});

test('asks before a discard that is too large to keep', async ({ openPlait }) => {
  const git = edited();
  git.git('config', 'plait.undoLimit', '5');
  const page = await openPlait(git.path);
  await discard(page, 'a.txt');
  await dialog(page, 'This cannot be undone').getByRole('button', { name: 'Cancel' }).click();
  expect(textOf(git, 'a.txt')()).toBe('my only copy\n');
  await discard(page, 'a.txt');
  await button(page, 'Continue Without Undo').click();
  await expect(page.locator('.toast')).toContainText('Discard');
  await expect(page.locator('.toast').getByRole('button', { name: 'Undo' })).toHaveCount(0);
  expect(textOf(git, 'a.txt')()).toBe('committed\n');
});

test('runs a hook only once trusted, and asks again when it changes or trust is withdrawn', async ({
  openPlait,
}) => {
  const [git, home] = [edited(), tempFolder()];
  git.git('config', 'user.name', 'Test');
  git.git('config', 'user.email', 'test@example.com');
  git.git('config', 'core.sshCommand', 'ssh -i deploy-key');
  const writeHook = (word: string) => {
    git.write({ '.git/hooks/pre-commit': `#!/bin/sh\nmy-tool '<b>${word}</b>' >> .git/ran\n` });
    chmodSync(join(git.path, '.git/hooks/pre-commit'), 0o755);
  };
  const commit = async (page: Page, subject: string) => {
    git.write({ [subject]: '' });
    git.git('add', subject);
    await button(page, /^Changes/).click();
    await expect(page.getByLabel('Staged files', { exact: true })).toContainText(subject);
    await page.getByRole('textbox', { name: 'Subject' }).fill(subject);
    await page.keyboard.press('ControlOrMeta+Enter');
  };
  const question = (page: Page) => dialog(page, 'Let this repository run programs?');
  const committed = (page: Page) =>
    expect(page.getByRole('textbox', { name: 'Subject' })).toHaveValue('');
  // As from a desktop icon: only the login shell knows where the hook's tool is.
  const env = { TERM: undefined, SHELL: '/bin/sh' };
  new TestRepository(home).write({
    '.profile': 'PATH="$HOME/bin:$PATH"\n',
    'bin/my-tool': '#!/bin/sh\necho "$1"\n',
  });
  chmodSync(join(home, 'bin/my-tool'), 0o755);
  writeHook('one');
  const config = textOf(git, '.git/config')();
  const page = await openPlait(git.path, [], { home, env });
  await commit(page, 'Second');
  await expect(question(page)).toContainText("my-tool '<b>one</b>'");
  await expect(question(page)).toContainText('ssh -i deploy-key');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(question(page)).toBeHidden();
  expect([subjectOf(git)(), existsSync(join(git.path, '.git/ran'))]).toEqual(['First', false]);
  await commit(page, 'Second');
  await button(page, 'Trust and Continue').click();
  await committed(page);
  await plaitOf(page).close();

  const again = await openPlait(git.path, [], { home, env });
  await commit(again, 'Third');
  await committed(again);
  writeHook('two');
  await commit(again, 'Fourth');
  await expect(question(again)).toContainText('not what you agreed to before');
  await button(again, 'Trust and Continue').click();
  await committed(again);
  await runCommand(again, 'Stop Trusting This Repository');
  await commit(again, 'Fifth');
  await expect(question(again)).toBeVisible();
  expect(subjectOf(git)()).toBe('Fourth');
  expect(textOf(git, '.git/ran')()).toBe('<b>one</b>\n<b>one</b>\n<b>two</b>\n');
  expect(textOf(git, '.git/config')()).toBe(config);
});
