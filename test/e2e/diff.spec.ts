import type { Locator, Page } from '@playwright/test';
import { TestRepository } from '../support/git';
import { numbered, repositoryOfOddChanges } from '../support/odd-changes';
import { clipboardText, expect, test } from './support';
import {
  commitPane,
  diffOf,
  expectAccessiblePane,
  fileNames,
  fileRows,
  paneButton,
} from './support/detail';
import { commitLine, runCommand } from './support/history';

const newLine = (file: Locator, number: number) =>
  file.locator(`[data-new-line="${number}"][data-sides~=new]`);
const oldLine = (file: Locator, number: number) =>
  file.locator(`[data-old-line="${number}"][data-sides~=old]`);
const findStatus = (page: Page) => page.getByRole('search', { name: 'Diff' }).getByRole('status');

async function find(page: Page, text: string) {
  await page.keyboard.press('ControlOrMeta+F');
  await page.getByRole('textbox', { name: 'Find in diff' }).fill(text);
}

async function expectCopied(page: Page, text: string) {
  await page.keyboard.press('ControlOrMeta+C');
  await expect.poll(() => clipboardText(page)).toBe(text);
}

async function pointAt(page: Page, cell: Locator, edge: 'start' | 'end') {
  const { x, y, width } = (await cell.locator('.diff-text').boundingBox())!;
  await page.mouse.move(edge === 'start' ? x + 1 : x + width, y + 10);
}

test('draws, expands, selects and searches text', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const code = (word: string) =>
    `int main(void)\n{\n/*\n${numbered(40, (nth) => ` * return ${nth}`)} */\n\trun(${word}, 1);\n\treturn 0;\n}\n`;
  const long = numbered(400, (nth) =>
    nth === 300 ? `${'wide '.repeat(80)}needle` : `line ${nth}`,
  );
  repo.commit('First', { 'a.c': code('slow'), 'c.txt': 'a b\n', 'd.txt': 'one\nx\nx\nx\n' });
  repo.commit('Second', {
    'a.c': code('needle'),
    'b.txt': long,
    'c.txt': 'a  b\n',
    'd.txt': 'x\nx\nx\none\n',
  });
  const page = await openPlait(repo.path);
  const [source, added] = [diffOf(page, 'a.c'), diffOf(page, 'b.txt')];
  await paneButton(page, 'Maximise the commit').click();

  await test.step('colours, words and headings', async () => {
    await expect(newLine(source, 43).locator('.syntax-comment')).toHaveText(' * return 40');
    await expect(newLine(source, 46).locator('.syntax-keyword')).toHaveText('return');
    await expect(source.locator('.word')).toHaveText(['slow', 'needle']);
    await expect(source.locator('.diff-gap')).toHaveText('int main(void)41 hidden lines');
    await expectAccessiblePane(page);
  });

  await test.step('context', async () => {
    await paneButton(page, 'Show the previous 20 lines').click();
    await expect(newLine(source, 22)).toContainText('return 19');
    await paneButton(page, 'Show the whole file').click();
    await expect(newLine(source, 1)).toContainText('int main');
    await paneButton(page, 'Hide unchanged lines').click();
    await expect(source.locator('.diff-gap')).toContainText('41 hidden lines');
  });

  await test.step('copies one side, by text or by the gutter', async () => {
    await pointAt(page, oldLine(source, 45), 'start');
    await page.mouse.down();
    await pointAt(page, newLine(source, 46), 'end');
    await page.mouse.up();
    await expectCopied(page, '\trun(slow, 1);\n\treturn 0;');
    await source.locator('.added .word').dblclick();
    await expectCopied(page, 'needle');
    await newLine(source, 44).locator('.diff-gutter').click();
    await newLine(source, 45)
      .locator('.diff-gutter')
      .click({ modifiers: ['Shift'] });
    await expect(source.locator('.is-picked')).toHaveCount(3);
    await expectCopied(page, ' */\n\trun(needle, 1);\n');
  });

  await test.step('side by side', async () => {
    await paneButton(page, 'Side by side').click();
    await expect(source.locator('.diff-row', { hasText: 'slow' })).toContainText('needle');
    await oldLine(source, 44)
      .locator('.diff-gutter')
      .dragTo(oldLine(source, 45).locator('.diff-gutter'));
    await expectCopied(page, ' */\n\trun(slow, 1);\n');
    await paneButton(page, 'Unified').click();
  });

  await test.step('copies across rows that have scrolled away', async () => {
    await pointAt(page, newLine(added, 1), 'start');
    await page.mouse.down();
    await page.emulateMedia({ reducedMotion: 'no-preference' });
    await page.mouse.wheel(0, 4000);
    await expect(newLine(added, 1)).toHaveCount(0);
    await expect(page.getByRole('region', { name: 'Diff' })).toHaveJSProperty('scrollTop', 4000);
    await pointAt(page, newLine(added, 210), 'end');
    await page.mouse.up();
    await expectCopied(page, numbered(210).trimEnd());
    await page.keyboard.press('ControlOrMeta+A');
    await expectCopied(page, long);
  });

  await test.step('find, in every file, and wrap', async () => {
    await find(page, 'NEEDLE');
    await expect(findStatus(page)).toHaveText('2 of 2');
    await expect(added.locator('.current-hit')).toBeInViewport();
    await paneButton(page, 'Wrap Long Lines').click();
    await expect
      .poll(async () => (await newLine(added, 300).boundingBox())?.height)
      .toBeGreaterThan(40);
    await expect(added.locator('.current-hit')).toBeInViewport();
    await paneButton(page, 'Next match').click();
    await expect(source.locator('.current-hit')).toBeInViewport();
    await paneButton(page, 'Match case').click();
    await expect(findStatus(page)).toHaveText('No matches');
    await page.keyboard.press('Escape');
  });

  await test.step('steps, whitespace, algorithm and folding', async () => {
    await page.keyboard.press('N');
    await expect(fileRows(page).nth(1)).toHaveAttribute('aria-selected', 'true');
    await page.keyboard.press(']');
    await expect(diffOf(page, 'c.txt').locator('.diff-text')).toHaveCount(2);
    await paneButton(page, 'Ignore Whitespace').click();
    await expect(diffOf(page, 'c.txt')).toContainText('Only whitespace changed');
    await expect(diffOf(page, 'd.txt').locator('.diff-cell.added')).toHaveCount(1);
    await paneButton(page, 'More diff options').click();
    await page.getByRole('menuitemcheckbox', { name: 'Patience' }).click();
    await expect(diffOf(page, 'd.txt').locator('.diff-cell.added')).toHaveCount(3);
    await runCommand(page, 'Collapse All Files');
    await expect(
      commitPane(page).getByRole('button', { name: /\.(c|txt)$/, expanded: false }),
    ).toHaveCount(4);
  });
});

test('explains every file that is not plain text', async ({ openPlait }) => {
  const page = await openPlait(repositoryOfOddChanges().path, [], { colorScheme: 'dark' });
  await paneButton(page, 'Maximise the commit').click();
  const show = async (path: string) => {
    await fileRows(page).filter({ hasText: path }).click();
    return diffOf(page, path);
  };
  for (const [path, expected] of Object.entries({
    'bidi.js': 'guest‹U+202E›␛',
    'data.bin': /Binary file changed1\.5 kB → 2\.5 kB/,
    'empty.txt': 'Empty file added',
    'endings.txt': /LF → CRLF.*oneLF.*oneCRLF/,
    'final.txt': 'lastNo newline at end',
    'latin.txt': /Windows-1252.*café crème €5/,
    link: /Symbolic link.*run\.sh$/,
    'movie.mp4': /Git LFS file changed12\.0 MB.*34\.5 MB/,
    'new-name.txt': /old-name\.txt.*96% similar/,
    'run.sh': 'Regular file → Executable',
    'sjis.txt': '新しい日本語',
    vendor: '1111111 → 2222222',
    'wide.txt': /UTF-16LE.*Grüße, Welt/,
    'picture.bmp': /Before 16 × 16.*After 24 × 24/,
  })) {
    await expect(await show(path)).toContainText(expected);
  }
  await expectAccessiblePane(page);

  const shape = await show('shape.svg');
  await shape.getByRole('button', { name: 'Swipe' }).click();
  await shape.getByRole('slider').fill('25');
  await expect(shape.locator('.image-layer.added')).toHaveCSS('clip-path', /25%/);
  await expect(shape.locator('img[src^="data:image/svg+xml"]')).toHaveCount(2);
  expect(await page.evaluate(() => 'svgRan' in window)).toBe(false);
});

test('draws only what is in sight of huge commits, files and lines', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const minified = (word: string) => `${'x '.repeat(2_000_000)}${word}${' y'.repeat(500_000)}\n`;
  repo.commit('Long line', { 'min.js': minified('old') });
  repo.commit('Huge files', { 'min.js': minified('changed'), 'tall.txt': numbered(600_000) });
  const treeOf = (count: number, entry: string) =>
    repo.gitWithInput(
      numbered(count, (nth) => `${entry}${String(nth).padStart(4, '0')}`),
      'mktree',
    );
  const blob = repo.gitWithInput('content\n', 'hash-object', '-w', '--stdin');
  const tree = treeOf(100, `040000 tree ${treeOf(1000, `100644 blob ${blob}\tf`)}\td`);
  repo.git('branch', 'many', repo.git('commit-tree', '-m', 'Many files', tree));
  const page = await openPlait(repo.path);

  await diffOf(page, 'min.js').getByRole('button', { name: 'Show Diff' }).click();
  await expect(diffOf(page, 'min.js').locator('.word')).toHaveText(['old', 'changed']);
  await paneButton(page, '3,999,960 characters before').first().click();
  await expect(paneButton(page, '3,997,920 characters before')).toHaveCount(1);
  await diffOf(page, 'tall.txt').getByRole('button', { name: 'Show Diff' }).click();
  await expect(newLine(diffOf(page, 'tall.txt'), 1)).toContainText('line 1');
  await find(page, 'line 599999');
  await expect(page.locator('.current-hit')).toBeInViewport();
  await expect(newLine(diffOf(page, 'tall.txt'), 600_000)).toContainText('line 600000');
  await page.keyboard.press('Escape');

  await commitLine(page, 'Many files').click();
  await expect(commitPane(page)).toContainText('100,000 files');
  await fileRows(page).first().click();
  await page.keyboard.press('End');
  await expect(diffOf(page, 'd0100/f1000').getByText('content')).toBeInViewport();
  await commitPane(page).getByLabel('Filter files').fill('d0042/f0777');
  await expect(fileNames(page)).toHaveText(['d0042/f0777']);
  await expect(diffOf(page, 'd0042/f0777')).toContainText('content');
  expect(await commitPane(page).locator('*').count()).toBeLessThan(1000);
});
