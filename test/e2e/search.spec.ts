import type { Page } from '@playwright/test';
import { searchedProject } from '../support/searched-project';
import { expect, test } from './support';
import { expectAccessible } from './support/detail';
import { commitLine, commitLines, runCommand, selectedLines } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

const box = (page: Page) => page.getByRole('combobox', { name: 'Search history' });
const results = (page: Page) => page.getByRole('group', { name: 'Search results' });
const status = (page: Page) => results(page).getByRole('status');
const suggestion = (page: Page, name: string) =>
  page.getByRole('listbox', { name: 'Suggestions' }).getByRole('option', { name });
const diff = (page: Page) => page.getByRole('region', { name: 'Diff' });

async function expectCommits(lines: ReturnType<typeof commitLines>, gitOutput: string) {
  const shown = () => lines.evaluateAll((all) => all.map((line) => line.dataset.commit).sort());
  await expect.poll(shown).toEqual(gitOutput.split('\n').sort());
}

test('searches the history, saves a view and follows a file', async ({ openPlait }) => {
  const repo = searchedProject();
  const log = (...args: string[]) => repo.git('log', '--format=%H', ...args);
  const page = await openPlait(repo.path, [], { size: { width: 1440, height: 1150 } });
  const hits = page.locator('[data-commit][aria-description="Matches the search"]');

  await test.step('marks hits and steps through them', async () => {
    await expect(selectedLines(page)).toHaveCount(1);
    await page.keyboard.press('ControlOrMeta+F');
    await page.keyboard.type('CLIENT');
    await expectCommits(hits, log('--all', '--grep=client'));
    await expect(hits.locator('mark')).toHaveText(['client', 'client', 'client']);
    await expect(page.locator('.timeline-hits')).toBeVisible();
    await expect(selectedLines(page)).toContainText('Copy the client');
    await page.keyboard.press('Enter');
    await expect(selectedLines(page)).toContainText('Rename the client');
    await expect(status(page)).toHaveText('2 of 3 matches in 13 commits');
    await expect(page.locator('[data-shown-commit] mark')).toHaveText('client');
    await page.keyboard.press('Shift+F3');
    await page.keyboard.press('Shift+F3');
    await expect(selectedLines(page)).toContainText('Start the client');
    await page.keyboard.press('Alt+C');
    await expect(status(page)).toContainText('No matches');
    await page.keyboard.press('Alt+C');
    await page.keyboard.press('Escape');
    await expect(results(page)).toBeHidden();
    await expect(hits).toHaveCount(0);
  });

  await test.step('suggests, filters and follows new commits', async () => {
    await page.keyboard.type('au');
    await suggestion(page, 'author:').click();
    await page.keyboard.type('gr');
    await expect(page.getByRole('listbox', { name: 'Suggestions' })).toHaveText(/^Grace[^A]*$/);
    await page.keyboard.press('ArrowDown');
    await expectAccessible(page, '.search-box, .search-results, .commit-list');
    await page.keyboard.press('Enter');
    await expect(box(page)).toHaveValue('author:"Grace Sample" ');
    await results(page).getByRole('button', { name: 'Only matches' }).click();
    await expectCommits(commitLines(page), log('--all', '--author=Grace'));
    repo.tick();
    repo.git(
      'commit',
      '-q',
      '--allow-empty',
      '-m',
      'Late',
      '--author=Grace Sample <g@example.com>',
    );
    await expectCommits(commitLines(page), log('--all', '--author=Grace'));
    await box(page).fill('nowhere');
    await expect(page.getByRole('heading', { name: 'No commit matches' })).toBeVisible();
  });

  await test.step('shows changed content in the diff', async () => {
    await results(page).getByRole('button', { name: 'regular expression' }).click();
    await box(page).fill('lines:=.[16]0(');
    await expect(results(page).getByRole('alert')).toContainText('unterminated group');
    await box(page).fill('lines:=.[16]0');
    await expectCommits(commitLines(page), log('--all', '-G=.[16]0'));
    await commitLine(page, 'Wait longer').click();
    const marked = async (kind: string) =>
      (await diff(page).locator(kind).allTextContents()).join('');
    await expect.poll(() => marked('.current-hit')).toBe('= 10');
    await expect.poll(() => marked('.hit')).toBe('= 10= 60');
  });

  await test.step('saves the range and the search by name', async () => {
    const range = page.getByRole('textbox', { name: 'Revision range' });
    await range.fill('-Stimeout main -- lib');
    await range.press('Enter');
    await expect(box(page)).toHaveValue('content:timeout');
    await expectCommits(commitLines(page), log('-Stimeout', 'main', '--', 'lib'));
    await runCommand(page, 'Save This View…');
    await page.getByRole('textbox', { name: 'Name' }).fill('Timeouts');
    await confirmDialog(page.getByRole('dialog'), 'Save');
    for (const name of ['All History', 'Timeouts']) {
      await page.getByRole('button', { name: 'Saved Views' }).click();
      await page.getByRole('option', { name, exact: true }).click();
      await expect(range).toHaveValue(name === 'Timeouts' ? 'main -- lib' : '');
    }
    await expect(box(page)).toHaveValue('content:timeout');
    await expectCommits(commitLines(page), log('-Stimeout', 'main', '--', 'lib'));
  });

  await test.step('follows a file and a folder through renames', async () => {
    const file = page.getByRole('option', { name: 'client.txt' });
    await chooseFromMenu(file, 'Show File History');
    await expectCommits(commitLines(page), log('--follow', 'lib/net/client.txt'));
    await expect(page.getByRole('group', { name: 'File history' })).toHaveText(
      'History of lib/net/client.txt, formerly src/client.txt, src/http.txt',
    );
    await runCommand(page, 'History of a File or Folder…');
    await page.getByRole('option', { name: 'lib/net/', exact: true }).click();
    await expectCommits(
      commitLines(page),
      log('--no-merges', '--full-history', '--', 'lib', 'src'),
    );
    await page.getByRole('button', { name: 'Show All History' }).click();
    await expectCommits(commitLines(page), log('--all'));
  });

  await test.step('stays usable during a runaway expression, and stops it', async () => {
    await box(page).fill('message:(a+)+$x');
    await page.keyboard.press('Alt+R');
    await expect(page.getByRole('contentinfo')).toContainText('Searching');
    await commitLine(page, 'Write notes').click();
    await expect(diff(page)).toContainText('Un café');
    await runCommand(page, 'New Tag');
    await page.getByRole('dialog').getByRole('textbox').first().fill('meanwhile');
    await page.keyboard.press('Enter');
    await expect(commitLines(page).getByText('meanwhile')).toBeVisible();
    await results(page).getByRole('button', { name: 'Stop' }).click();
    await expect(status(page)).toContainText('Stopped');
    await box(page).fill('^Wait');
    await expectCommits(commitLines(page), log('--grep=^Wait'));
  });
});
