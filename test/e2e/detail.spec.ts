import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { TestRepository } from '../support/git';
import { numbered } from '../support/odd-changes';
import { clipboardText, expect, test } from './support';
import {
  commitPane,
  diffOf,
  expectAccessiblePane,
  fileNames,
  fileRows,
  paneButton,
} from './support/detail';
import {
  busyRepository,
  commitLine,
  commitLines,
  runCommand,
  sidebarItem,
} from './support/history';

test('describes a commit, links it to others, and lists its files', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const first = repo.commit('First', {
    '.mailmap': 'Proper Name <author@example.com>\n',
    'src/a.c': 'a\n',
  });
  const message = `Second <b>bold</b>\n\nFixes ${first.slice(0, 9)}, not abcdef01. See https://example.com/1.\u202e\n`;
  const files = { 'docs/guide.md': numbered(80), 'src/a.c': 'b\nc\n', 'src/ui/b.c': numbered(80) };
  const second = repo.commit(message, files);
  repo.git('tag', '-m', 'The first release', 'v1');
  const page = await openPlait(repo.path);
  const pane = commitPane(page);
  const selectedFile = pane.locator('.file-row[aria-selected=true]');

  await test.step('message, people, ids and tags', async () => {
    await expect(pane).toHaveAttribute('data-shown-commit', second);
    await expect(pane.getByRole('heading')).toHaveText('Second <b>bold</b>');
    await expect(pane.locator('.message-block').first().getByRole('link')).toHaveText([
      first.slice(0, 9),
      'https://example.com/1',
    ]);
    await expect(pane).toContainText('‹U+202E›');
    await expect(pane.locator('.person-line').first()).toContainText(/Proper Name.*Nov 14, 2023/);
    await expect(pane.getByRole('group', { name: 'Tag v1' })).toContainText('The first release');
    await expectAccessiblePane(page);
    await paneButton(page, 'Copy the commit id').click();
    await expect.poll(() => clipboardText(page)).toBe(second);
    await runCommand(page, 'Copy Commit Message');
    await expect.poll(() => clipboardText(page)).toBe(message);
  });

  await test.step('links to a mention, a child and a parent', async () => {
    for (const [link, target] of [
      [pane.locator('.message-block').getByRole('link').first(), first],
      [pane.getByRole('group', { name: 'Child' }).getByRole('link'), second],
      [pane.getByRole('group', { name: 'Parent' }).getByRole('link'), first],
    ] as const) {
      await link.click();
      await expect(pane).toHaveAttribute('data-shown-commit', target);
    }
    await commitLines(page).first().click();
  });

  await test.step('the list and the diff keep in step', async () => {
    await expect(fileRows(page)).toHaveText(['docs/guide.md+80', 'src/a.c+2−1', 'src/ui/b.c+80']);
    await expect(pane.locator('.diff-totals')).toHaveText('3 files+162−1');
    await fileRows(page).first().click();
    await page.keyboard.press('End');
    await expect(diffOf(page, 'src/ui/b.c').getByText('line 1', { exact: true })).toBeInViewport();
    await page.getByRole('region', { name: 'Diff' }).hover();
    await page.mouse.wheel(0, -1000);
    await expect(selectedFile).toContainText('guide.md');
    await expect(
      diffOf(page, 'docs/guide.md').getByRole('button', { expanded: true }),
    ).toBeInViewport();
  });

  await test.step('tree and filter', async () => {
    await paneButton(page, 'Tree').click();
    await expect(fileRows(page)).toHaveText([/docs/, /guide/, /src/, /a\.c/, /ui/, /b\.c/]);
    await pane.getByRole('treeitem', { name: 'a.c' }).click();
    await expect(selectedFile).toContainText('a.c');
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ArrowLeft');
    await expect(fileRows(page)).toHaveText([/docs/, /guide/, 'src2']);
    await paneButton(page, 'List').click();
    await pane.getByLabel('Filter files').fill('UI b');
    await expect(fileNames(page)).toHaveText(['src/ui/b.c']);
    await expect(page.locator('.diff-file')).toHaveCount(1);
    await pane.getByLabel('Filter files').fill('nothing');
    await expect(pane).toContainText('No file matches the filter');
    await page.keyboard.press('Escape');
  });

  await test.step('the menu of a file, and history limited to it', async () => {
    const choose = async (name: string) => {
      await fileRows(page).filter({ hasText: 'a.c' }).click({ button: 'right' });
      await page.getByRole('menuitem', { name }).click();
    };
    await choose('Copy Path');
    await expect.poll(() => clipboardText(page)).toBe('src/a.c');
    await choose('Show History of This File');
    await expect(fileNames(page)).toHaveText(['src/a.c']);
    await paneButton(page, 'Show all files').click();
    await expect(fileRows(page)).toHaveCount(3);
  });

  await test.step('maximised', async () => {
    await paneButton(page, 'Maximise the commit').click();
    await expect(commitLines(page)).toHaveCount(0);
    await paneButton(page, 'Show the graph again').click();
    await expect(commitLines(page)).toHaveCount(2);
  });
});

test('shows merges, stashes, two commits compared, and what is damaged', async ({ openPlait }) => {
  const repo = busyRepository();
  repo.run(['merge', '-q', '--no-ff', '--no-commit', 'feature/login']);
  repo.commit('Merge by hand', { 'src/a.txt': 'by hand\n' });
  repo.commit('Lose a blob', { 'kept.txt': 'kept\n', 'lost.txt': 'lost\n' });
  rmSync(
    join(repo.path, '.git/objects', repo.git('rev-parse', 'HEAD:lost.txt').replace(/^../, '$&/')),
  );
  const page = await openPlait(repo.path, [], { colorScheme: 'dark' });
  const pane = commitPane(page);
  const compareWith = async (name: RegExp) => {
    await pane.getByTitle('Choose what to compare with').click();
    await page.getByRole('menuitemcheckbox', { name }).click();
  };

  await expect(diffOf(page, 'lost.txt')).toContainText('is missing from this repository');
  await expect(diffOf(page, 'kept.txt').locator('.diff-text')).toHaveText(['kept']);

  await commitLine(page, 'Merge by hand').click();
  await expect(fileNames(page)).toHaveText(['src/a.txt']);
  await expect(pane.locator('.diff-sign')).toHaveText(['−−', '++']);
  await expectAccessiblePane(page);
  await compareWith(/parent 1/);
  await expect(fileNames(page)).toHaveText(['src/a.txt', 'src/login.txt']);

  await commitLine(page, 'Merge the docs').click();
  await expect(pane).toContainText('Clean merge');
  await expect(fileNames(page)).toHaveText(['docs/b.txt']);
  await compareWith(/parent 2/);
  await expect(fileNames(page)).toHaveText(['src/a.txt']);
  await compareWith(/Combined/);
  await expect(pane).toContainText('Every change in it came from one parent or another');

  await commitLine(page, 'Local one').click({ modifiers: ['ControlOrMeta'] });
  await expect(pane.getByRole('group', { name: 'From' })).toContainText('Merge the docs');
  await expect(pane.locator('.diff-text')).toHaveText(['a2', 'a3']);
  await paneButton(page, 'Swap').click();
  await expect(pane.locator('.diff-text')).toHaveText(['a3', 'a2']);

  await sidebarItem(page, /Half done/).click();
  await expect(pane.locator('.diff-text')).toHaveText(['a3', 'unfinished']);
  await expect(pane).toContainText('Against its base');
});
