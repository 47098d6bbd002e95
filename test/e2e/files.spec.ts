import type { Locator, Page } from '@playwright/test';
import { join } from 'node:path';
import { TestRepository } from '../support/git';
import { numbered } from '../support/odd-changes';
import { expect, test } from './support';
import { diffOf, expectAccessible } from './support/detail';
import { commitLine, selectedLines } from './support/history';
import { chooseFromMenu } from './support/menus';
import { savedFile } from './support/saving';

const pixel = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const lineOf = (within: Locator, number: number) => within.locator(`[data-new-line="${number}"]`);
const fileText = (page: Page) => page.getByRole('region', { name: 'File', exact: true });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test('browses, saves and searches the files of a commit and the working tree', async ({
  openPlait,
}) => {
  const repo = TestRepository.init();
  const binary = Buffer.from([0, 1, 2, 0xff]);
  repo.commit('First', {
    'src/main.c': `${numbered(200)}int needle = 1;\n`,
    'data.bin': binary,
    'dot.png': pixel,
    'huge.log': `${'a long enough line of text\n'.repeat(130_000)}`,
    'slow.txt': `${'a'.repeat(60)}!\n`,
  });
  repo.commit('Second', { 'src/main.c': 'int other = 2;\n', 'data.bin': null });
  repo.write({ 'notes.txt': 'an untracked Needle\n' });
  const page = await openPlait(repo.path);
  const tree = page.getByRole('tree', { name: 'Files' });
  const view = page.getByRole('region', { name: 'Files' });

  await chooseFromMenu(commitLine(page, 'First'), 'Browse Files at This Commit');
  await expect(tree.getByRole('treeitem')).toHaveText([
    'src',
    'data.bin',
    'dot.png',
    'huge.log',
    'slow.txt',
  ]);
  await tree.getByText('data.bin').click();
  await expect(view).toContainText('A binary file');
  const saved = await savedFile(page, () => button(page, 'Save a copy').click());
  expect(saved).toEqual({ name: 'data.bin', content: binary });
  await tree.press('ArrowDown');
  await expect(view.getByRole('figure')).toContainText('1 × 1');
  await tree.press('ArrowDown');
  await button(page, 'Show It').click();
  await expect(view).toContainText('130,000 lines');

  await page.keyboard.press('ControlOrMeta+Alt+F');
  const query = page.getByRole('textbox', { name: 'Search in files' });
  const status = page.getByRole('status', { name: 'Search results' });
  const hits = page.getByRole('listbox', { name: 'Lines found' }).getByRole('option');
  await expect(query).toBeFocused();
  await query.fill('needle');
  await expect(hits).toHaveText(['src/main.c1', 'int needle = 1;201']);
  await hits.last().click();
  await expect(lineOf(fileText(page), 201).locator('.selected')).toHaveText('needle');
  await expect(lineOf(fileText(page), 201).locator('[class*=syntax]').first()).toBeVisible();

  await button(page, 'Regular expression').click();
  await query.fill('(');
  await expect(page.getByRole('alert')).toContainText('is not valid');
  await query.fill('long enough|^(a+)+$');
  await expect(status).toContainText('The first 10,000 lines');
  // This would backtrack for centuries.
  await query.fill('^(a+)+$');
  await button(page, 'Stop').click();
  await expect(status).toHaveText('Stopped.');

  await query.fill('needle');
  await page.getByRole('button', { name: /First$/ }).click();
  await page.getByRole('option', { name: 'Working tree' }).click();
  await expect(hits).toHaveText(['notes.txt1', 'an untracked Needle1']);
  await expect(lineOf(fileText(page), 1)).toContainText('int other = 2;');
  repo.write({ 'src/main.c': 'int saved = 3;\n' });
  await expect(lineOf(fileText(page), 1)).toContainText('int saved = 3;');
});

test('blames, goes back before a change, and follows lines and moved code', async ({
  openPlait,
}) => {
  const repo = TestRepository.init();
  const helper = 'int helper(int value) {\n\treturn value * FACTOR + computeOffset(value);\n}\n';
  const main = (timeout: number) => `${numbered(12)}int timeout = ${timeout};\n`;
  repo.commit('Start', {
    'src/old.c': main(10),
    'util.c': `${helper}${numbered(9, (nth) => `util ${nth}`)}`,
  });
  repo.commit('Rename', { 'src/old.c': null, 'src/main.c': main(10) });
  repo.commit('Wait longer', { 'src/main.c': main(30) });
  repo.commit('Move the helper', {
    'src/main.c': main(30) + helper,
    'util.c': numbered(9, (nth) => `util ${nth}`),
  });
  repo.write({ 'src/main.c': `${main(30)}${helper}// unsaved\n` });
  const page = await openPlait(join(repo.path, 'src'), ['blame', 'main.c']);
  const file = fileText(page);
  const subjects = file.locator('.blame-subject');
  const story = page.getByRole('group', { name: 'Selected line' });

  await expect(subjects).toHaveText([
    'Start',
    'Wait longer',
    'Move the helper',
    'Not committed yet',
  ]);
  await button(page, 'Blame options').click();
  await page.getByRole('menu').getByText('from Other Files').click();
  await expect(subjects).toHaveText(['Start', 'Wait longer', 'Start', 'Not committed yet']);
  await lineOf(file, 14).locator('.diff-gutter').click();
  await expect(story).toContainText('in util.c');
  await page.keyboard.press('ArrowUp');
  await expect(story).toContainText('Wait longer');
  await expectAccessible(page, '.files-view, .files-sidebar');

  await page.keyboard.press('P');
  await expect(file.locator('.is-picked')).toContainText('timeout = 10');
  await expect(story).toContainText('in src/old.c');
  await page.keyboard.press('Alt+ArrowLeft');
  await expect(file.locator('.is-picked')).toContainText('timeout = 30');
  await button(page, 'Forward in Files').click();
  await expect(file.locator('.is-picked')).toContainText('timeout = 10');
  await button(page, 'Back in Files').click();
  await expect(story).toContainText('Wait longer');

  await story.getByRole('button', { name: 'Line history' }).click();
  const view = page.getByRole('region', { name: 'Files' });
  await expect(view.locator('.files-entry-subject')).toHaveText(['Wait longer', 'Start']);
  await expect(view.locator('.diff-text')).toHaveText(
    [10, 30, 10].map((it) => `int timeout = ${it};`),
  );
  await button(page, 'Back in Files').click();
  await subjects.getByText('Wait longer').click();
  await expect(selectedLines(page)).toContainText('Wait longer');
  await expect(diffOf(page, 'src/main.c').locator('.is-picked')).toContainText('timeout = 30');

  await commitLine(page, 'Move the helper').click();
  const [from, to] = [diffOf(page, 'util.c'), diffOf(page, 'src/main.c')];
  await expect(to.locator('.is-moved')).toHaveCount(3);
  await button(page, 'Moved from util.c:1').click();
  await expect(from.locator('.is-picked.removed')).toHaveCount(3);
  await expect(button(page, 'Moved to main.c:14')).toBeVisible();
  await page.keyboard.press('M');
  await expect(to.locator('.is-picked.added')).toHaveCount(3);
  await chooseFromMenu(lineOf(to, 15), 'Where Did This Line Come From?');
  await expect(selectedLines(page)).toContainText('Start');
  await expect(from.locator('.is-picked')).toContainText('computeOffset');
});
