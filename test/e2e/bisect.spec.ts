import { existsSync, readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { createSample } from '../../core/operations/sample/create';
import { sample } from '../../core/operations/sample/facts';
import { isolatedEnv, tempFolder, type TestRepository } from '../support/git';
import { numberedHistory } from '../support/regression';
import { expectSound } from '../support/snapshot';
import { clipboardText, expect, test } from './support';
import { commitLine, expectGraph } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

const panelOf = (page: Page) => page.getByRole('complementary', { name: 'Bisect' });
const button = (page: Page, name: string) =>
  panelOf(page).getByRole('button', { name, exact: true });
const read = (repo: TestRepository, path: string) => readFileSync(`${repo.path}/${path}`, 'utf8');
const expectAlert = (page: Page, text: string) =>
  expect(panelOf(page).getByRole('alert')).toContainText(text);

async function expectCard(page: Page, name: string, nth: number) {
  await expect(
    panelOf(page).getByRole('region', { name }).getByText(`Step ${nth}`, { exact: true }),
  ).toBeVisible();
}

async function answer(page: Page, nth: number, verdict: string) {
  await expectCard(page, 'Commit to test', nth);
  await button(page, verdict).click();
}

async function changeAnswer(page: Page, nth: number, choice: string) {
  const row = panelOf(page)
    .getByRole('listitem')
    .filter({ has: page.getByText(`Step ${nth}`, { exact: true }) });
  await row.getByTitle('Change this answer').click();
  await page.getByRole('menuitem', { name: choice }).click();
}

async function run(page: Page, command: string) {
  await panelOf(page).getByRole('textbox', { name: 'Test command' }).fill(command);
  await button(page, 'Run').click();
}

async function finish(page: Page, repo: TestRepository) {
  await button(page, 'Finish').click();
  await expect(page.getByText('Finished the bisect')).toBeVisible();
  await expect(panelOf(page)).toBeHidden();
  expect(repo.git('branch', '--show-current')).toBe('main');
  expect(repo.git('for-each-ref', 'refs/bisect')).toBe('');
  expectSound(repo);
}

test('by mouse to the culprit, past swapped ends, a blocked checkout and a wrong answer', async ({
  openPlait,
}) => {
  const repo = numberedHistory();
  repo.write({ n: 'unfinished\n' });
  const page = await openPlait(repo.path);
  await chooseFromMenu(commitLine(page, 'Step 12'), 'Bisect: Mark as Good');
  await chooseFromMenu(commitLine(page, 'Step 1'), 'Bisect: Mark as Bad');
  await expectAlert(page, 'swapped');
  await expect(button(page, 'Start Bisect')).toBeDisabled();
  await button(page, 'Swap Them').click();
  await expect(panelOf(page)).toContainText('11 suspects, about 4 steps');
  await expect(panelOf(page).getByLabel('Stash my changes')).toBeChecked();
  await button(page, 'Start Bisect').click();

  await expectCard(page, 'Commit to test', 6);
  await expect(button(page, 'Bad')).toBeEnabled();
  expect(read(repo, 'n')).toBe('6\n');
  await answer(page, 6, 'Bad');
  await expect(commitLine(page, 'Step 7')).toHaveClass(/is-dimmed/);
  await expect(commitLine(page, 'Step 5')).not.toHaveClass(/is-dimmed/);
  await answer(page, 3, 'Good');
  await expectCard(page, 'Commit to test', 5);
  await changeAnswer(page, 6, 'Change to Good');
  await expectCard(page, 'Commit to test', 9);

  await button(page, 'Show only suspects').click();
  await expectGraph(page, repo, 'c6..c12');
  await button(page, 'Files the suspects touch').click();
  await expect(panelOf(page).getByRole('list', { name: 'Files' }).getByRole('listitem')).toHaveText(
    ['n6', 'even/n3'],
  );
  await chooseFromMenu(commitLine(page, 'Step 7'), 'Test This One Instead');
  await expectCard(page, 'Commit to test', 7);

  repo.write({ 'even/n': 'a probe\n' });
  await answer(page, 7, 'Good');
  await expectAlert(page, 'even/n');
  await expect(button(page, 'Bad')).toBeDisabled();
  expect(read(repo, 'even/n')).toBe('a probe\n');
  await button(page, 'Stash and Continue').click();
  await answer(page, 9, 'Bad');
  await answer(page, 8, 'Bad');
  await expectCard(page, 'First bad commit', 8);
  await expect(panelOf(page).getByRole('definition').last()).toHaveText('c8');
  await expectGraph(page, repo, 'c7..c8');
  await button(page, 'Copy Report').click();
  await expect.poll(() => clipboardText(page)).toContain(`${repo.git('rev-parse', 'c8')} Step 8`);

  await finish(page, repo);
  expect(read(repo, 'n')).toBe('unfinished\n');
  await expect(page.getByText("They conflict in 'even/n'")).toBeVisible();
  expect(repo.git('show', 'stash:even/n')).toBe('a probe');
  expect(repo.git('status', '-s')).toBe(' M n');
});

test('a bisect begun by git is run automatically, past a missing command, a stop and a skip', async ({
  openPlait,
}) => {
  const repo = numberedHistory();
  repo.git('bisect', 'start', 'c12', 'c1');
  const log = repo.git('bisect', 'log');
  const page = await openPlait(repo.path);
  await expectCard(page, 'Commit to test', 6);
  await button(page, 'Run automatically').click();
  await run(page, 'no-such-command');
  await expectAlert(page, 'The command was not found');
  await run(page, 'test $(cat n) -gt 8');
  await expectAlert(page, 'the ends are swapped');
  await run(page, 'echo waiting; sleep 100');
  await expect(panelOf(page).getByRole('log')).toHaveText('waiting');
  await button(page, 'Stop').click();
  await expect(button(page, 'Good')).toBeEnabled();
  expect([repo.git('bisect', 'log'), read(repo, 'n')]).toEqual([log, '6\n']);

  await run(page, 'n=$(cat n); echo "testing $n"; test $n = 6 && exit 125; test $n -lt 9');
  await expectCard(page, 'First bad commit', 9);
  expect(repo.git('bisect', 'log')).toMatch(/# skip: .* Step 6\n/);
  await panelOf(page)
    .getByRole('button', { name: /status 125/ })
    .click();
  await expect(page.getByRole('dialog').getByRole('log')).toHaveText('testing 6');
  await page.keyboard.press('Escape');

  await changeAnswer(page, 8, 'Change to Skip');
  await expect(
    panelOf(page).getByRole('list', { name: 'Candidates' }).getByRole('listitem'),
  ).toHaveText([/Step 9/, /Step 8/]);
  await finish(page, repo);

  await page.getByRole('banner').getByRole('button', { name: 'Bisect' }).click();
  await button(page, 'Save or replay a log').click();
  await page.getByRole('menuitem', { name: 'Replay' }).click();
  await page.getByRole('dialog').getByLabel('Log').fill(log);
  await confirmDialog(page.getByRole('dialog'), 'Replay');
  await expectCard(page, 'Commit to test', 6);
  await page.keyboard.press('Shift+G');
  await expectCard(page, 'Commit to test', 9);
});

test('a flaky fix is found in temporary worktrees, several at once, and they are removed', async ({
  openPlait,
}) => {
  const repo = numberedHistory(20);
  repo.write({ n: 'unfinished\n' });
  const page = await openPlait(repo.path);
  const worktrees = () =>
    repo
      .git('worktree', 'list', '--porcelain')
      .match(/(?<=^worktree ).*/gm)!
      .slice(1);
  await page.getByRole('banner').getByRole('button', { name: 'Bisect' }).click();
  await button(page, 'A fix').click();
  await panelOf(page).getByLabel('Broken commit', { exact: true }).fill('c1');
  await panelOf(page).getByLabel('In a temporary worktree').check();
  await button(page, 'Start Bisect').click();
  await expect(button(page, 'Fixed')).toBeEnabled();
  expect(readFileSync(`${worktrees()[0]}/n`, 'utf8')).toBe('10\n');

  await button(page, 'Run automatically').click();
  await button(page, 'Options of the run').click();
  await panelOf(page).getByLabel('Repeats').fill('2');
  await panelOf(page).getByLabel('At once').fill('3');
  // A broken commit passes the first time that it is tried.
  await run(page, `test $(cat n) -ge 13 || mkdir "${tempFolder()}/$(cat n)"`);
  await expectCard(page, 'First fixed commit', 13);
  const folders = worktrees();
  expect(folders).toHaveLength(3);
  expect(repo.git('status', '-sb')).toBe('## main\n M n');

  await finish(page, repo);
  await expect.poll(worktrees).toEqual([]);
  expect(folders.filter(existsSync)).toEqual([]);
  expect(read(repo, 'n')).toBe('unfinished\n');
});

test('the sample offers its own test, which finds the planted regression', async ({
  openPlait,
}) => {
  const page = await openPlait(createSample(tempFolder(), isolatedEnv()));
  await page.getByRole('button', { name: 'Hunt a Bug' }).click();
  await button(page, 'Start Bisect').click();
  await button(page, 'Run').click();
  await expect(panelOf(page).getByRole('region', { name: 'First bad commit' })).toContainText(
    sample.culpritSubject,
  );
  await button(page, 'Revert').click();
  await expect(page.getByRole('dialog', { name: 'Revert on main' })).toContainText(
    sample.culpritSubject,
  );
});
