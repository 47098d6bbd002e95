import * as fs from 'node:fs';
import { join } from 'node:path';
import { newFormatRepository } from '../support/fixtures';
import { tempFolder, TestRepository } from '../support/git';
import { writeLongHistory } from '../support/long-history';
import { clipboardText, expect, plaitOf, test } from './support';
import {
  busyRepository,
  commitLine,
  commitLines,
  expectGraph,
  runCommand,
  selectedLines,
  sidebarItem,
} from './support/history';

const everything = ['--branches', '--remotes', '--tags'];

test('shows every branch with HEAD selected, and finds its way about', async ({ openPlait }) => {
  const repo = busyRepository();
  const page = await openPlait(join(repo.path, 'src'));
  await expectGraph(page, repo, ...everything);
  await expect(selectedLines(page)).toHaveText(/main.*Local two/);
  await expect(commitLine(page, 'Start')).toContainText('v1.0');
  await expect(sidebarItem(page, 'main').first().getByRole('img')).toHaveAccessibleName(
    /2 commits ahead.* 1 behind/,
  );

  await sidebarItem(page, 'login').click();
  await expect(selectedLines(page)).toContainText('Add a login');
  await page.keyboard.press('ControlOrMeta+G');
  await page.getByRole('combobox', { name: 'Go to revision' }).fill('nowhere');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('nowhere');
  await page.getByRole('combobox', { name: 'Go to revision' }).fill('HEAD~2^2');
  await page.keyboard.press('Enter');
  await expect(selectedLines(page)).toContainText('Write docs');
  await page.getByRole('button', { name: 'Back', exact: true }).click();
  await expect(selectedLines(page)).toContainText('Add a login');
  await page.keyboard.press('Alt+ArrowRight');
  await expect(selectedLines(page)).toContainText('Write docs');
  await page.keyboard.press('Alt+ArrowDown');
  await expect(selectedLines(page)).toContainText('Start');

  await commitLine(page, 'Add a login').click();
  await page.keyboard.press('ArrowDown');
  await expect(selectedLines(page)).toContainText('Local two');
  await page.keyboard.press('Shift+F10');
  await page.getByRole('menuitem', { name: 'Copy Commit Id' }).click();
  await expect.poll(() => clipboardText(page)).toBe(repo.git('rev-parse', 'HEAD'));

  await sidebarItem(page, 'On main: Half done').click();
  await expect(page.locator('[data-shown-commit]')).toHaveAttribute(
    'data-shown-commit',
    repo.git('rev-parse', 'stash'),
  );
  await page.getByLabel('Filter branches and tags').fill('LOG');
  await expect(page.getByRole('navigation').getByRole('treeitem')).toHaveText([
    /Branches/,
    'feature',
    'login',
  ]);
});

test('limits the graph by range, path, hidden and solo refs, and remembers choices', async ({
  openPlait,
}) => {
  const repo = busyRepository();
  const home = tempFolder('home');
  let page = await openPlait(repo.path, ['--first-parent', 'v1.0..main'], { home });
  await expectGraph(page, repo, '--first-parent', 'v1.0..main');

  const range = page.getByLabel('Revision range');
  for (const text of [
    'main...origin/main',
    'main -- src',
    '--no-merges --date-order main --not v1.0',
    'main@{1}',
  ]) {
    await range.fill(text);
    await range.press('Enter');
    await expectGraph(page, repo, ...text.split(' '));
  }
  await range.fill('main..no-such-branch');
  await range.press('Enter');
  await expect(page.getByRole('alert')).toContainText('no-such-branch');
  await expectGraph(page, repo, 'main@{1}');
  await page.getByRole('button', { name: 'Show All History' }).click();
  await expectGraph(page, repo, ...everything);

  await sidebarItem(page, 'origin').click({ button: 'right' });
  await page.getByRole('menuitemcheckbox', { name: 'Show Only This Folder' }).click();
  await expectGraph(page, repo, '--remotes');
  await page.getByRole('button', { name: 'Only origin/' }).click();
  await sidebarItem(page, 'login').hover();
  await sidebarItem(page, 'login').getByTitle('Hide from the graph').click();
  await expectGraph(page, repo, 'main', '--remotes');
  await runCommand(page, 'Theme: Dark');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');

  await plaitOf(page).close();
  page = await openPlait(repo.path, [], { home });
  await expectGraph(page, repo, 'main', '--remotes');
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toContainText(
    'Go to Revision',
  );
});

test('follows changes made outside, keeping selection and scroll', async ({ openPlait }) => {
  const repo = TestRepository.init();
  await writeLongHistory(repo, 3000, { files: false });
  const page = await openPlait(repo.path);
  await expect(page.getByText('3,000 commits')).toBeVisible();

  const timeline = page.getByRole('img', { name: /Commits over time/ });
  const { x, y, width } = (await timeline.boundingBox())!;
  await timeline.click({ position: { x: width / 2, y: 15 } });
  await expect(selectedLines(page)).toContainText(/\(1[45]\d\d\)/);
  const where = async () => [
    await selectedLines(page).getAttribute('data-commit'),
    await selectedLines(page).boundingBox(),
  ];
  const before = await where();

  repo.commit('Made in a terminal');
  repo.git('branch', 'fresh');
  repo.git('gc', '-q');
  await expect(page.getByText('3,001 commits')).toBeVisible();
  await expect(sidebarItem(page, 'fresh')).toBeVisible();
  expect(await where()).toEqual(before);

  await page.mouse.move(x + 40, y + 15);
  await page.mouse.down();
  await page.mouse.move(x + 200, y + 15, { steps: 3 });
  await page.mouse.up();
  await expect(page.getByLabel('Revision range')).toHaveValue(/^--since=\S+ --until=\S+$/);
  const dates = (await page.getByLabel('Revision range').inputValue()).split(' ');
  const count = repo.git('rev-list', '--count', '--all', ...dates);
  await expect(page.locator('[data-commit-count]')).toHaveAttribute('data-commit-count', count);
});

test('an arrow jumps to the far end of a long edge', async ({ openPlait }) => {
  const repo = TestRepository.init();
  await writeLongHistory(repo, 600, { files: false });
  const root = repo.git('rev-list', '--max-parents=0', 'main');
  repo.git(
    'branch',
    'late',
    repo.git('commit-tree', '-p', root, '-m', 'Forked long ago', `${root}^{tree}`),
  );
  const page = await openPlait(repo.path);
  await page.getByTitle('Jump to the parent').first().click();
  await expect(selectedLines(page)).toHaveAttribute('data-commit', root);
  await page.getByTitle('Jump to the child').last().click();
  await expect(selectedLines(page)).toContainText('Forked long ago');
});

test('odd commits and names are shown as text', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const tree = repo.git('hash-object', '-wt', 'tree', '--stdin');
  const write = (text: string) =>
    repo.gitWithInput(
      Buffer.from(`tree ${tree}\n${text}`, 'latin1'),
      'hash-object',
      '--literally',
      '-wt',
      'commit',
      '--stdin',
    );
  const people = (who: string) => `author ${who}\ncommitter ${who}\n`;
  const roots = [
    write(`${people('Ren\xe9 <> 1 +1400')}encoding ISO-8859-1\n\nCaf\xe9\n`),
    write(`${people('No Address 1700000000 -0000')}\n`),
    write(
      `${people('Far <f@example.com> 99999999999999 +9999')}\n<img src=x onerror=alert(1)> \xe2\x80\xaeevil\x1b\n`,
    ),
  ];
  const octopus = write(
    `${roots.map((id) => `parent ${id}\n`).join('')}${people('T <t@example.com> 5 +0000')}\nOctopus\n`,
  );
  repo.git('update-ref', 'refs/heads/<b>bold</b>', octopus);
  repo.git('tag', 'a-tree', tree);
  repo.git('tag', '-am', 'Inner', 'inner', octopus);
  repo.git('-c', 'advice.nestedTag=false', 'tag', '-am', 'Outer', 'outer', 'inner');

  const page = await openPlait(repo.path);
  await expectGraph(page, repo, octopus);
  await expect(commitLine(page, 'Octopus')).toHaveText(/<b>bold<\/b>.*inner.*outer/);
  await expect(commitLine(page, 'Café')).toContainText('René');
  await expect(commitLine(page, 'No message')).toContainText('No Address');
  await commitLine(page, '<img src=x onerror=alert(1)> ‹U+202E›evil␛').click();
  await expect(page.locator(`[data-shown-commit="${roots[2]}"]`)).toBeVisible();
  await sidebarItem(page, 'a-tree').click();
  await expect(page.getByText('a-tree tags a tree, not a commit.')).toBeVisible();
});

test('a corrupt pack is named, and what is readable stays readable', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const ids = ['One', 'Two', 'Three', 'Four'].map((message) =>
    repo.commit(message, { file: message }),
  );
  repo.git('branch', 'old', ids[0]);
  repo.git('repack', '-adq', '--window=0');
  const folder = join(repo.path, '.git/objects/pack');
  const pack = join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('.pack'))!,
  );
  const offset = Number(
    new RegExp(`${ids[1]} commit \\d+ \\d+ (\\d+)`).exec(repo.git('verify-pack', '-v', pack))![1],
  );
  const damaged = fs.readFileSync(pack).fill(0xff, offset + 4, offset + 40);
  fs.rmSync(pack);
  fs.writeFileSync(pack, damaged);

  const page = await openPlait(repo.path);
  await expect(page.getByRole('region', { name: 'History' }).getByRole('alert')).toContainText(
    `${ids[1]} cannot be read from the damaged pack ${pack}`,
  );
  await expect(commitLines(page)).toHaveText([/Four/, /Three/, /damaged pack/, /One/]);
  await commitLine(page, 'One').click();
  await expect(page.locator(`[data-shown-commit="${ids[0]}"]`)).toContainText('file');
});

test('opens a repository with reftable and SHA-256', async ({ openPlait }) => {
  const { path, expected } = newFormatRepository('reftable-sha256');
  const page = await openPlait(path);
  const ids = expected['rev-list --all --topo-order --parents'].match(/^\w+/gm);
  await expect
    .poll(() => commitLines(page).evaluateAll((lines) => lines.map((line) => line.dataset.commit)))
    .toEqual(ids);
});

test('outside a repository it says why, and opens a recent one', async ({ openPlait }) => {
  const repo = TestRepository.init();
  const home = tempFolder('home');
  let page = await openPlait(repo.path, [], { home });
  await expect(page.getByText('No commits yet').first()).toBeVisible();
  repo.commit('The first');
  await expectGraph(page, repo, 'main');
  await plaitOf(page).close();

  const plain = tempFolder('plain');
  page = await openPlait(plain, [plain], { home });
  await expect(page.getByRole('alert')).toContainText(plain);
  await page.getByRole('button', { name: repo.path }).click();
  await expectGraph(page, repo, 'main');
  await expect(page).toHaveTitle('repo — Plait');
});
