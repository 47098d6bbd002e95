import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { tempFolder, TestRepository } from '../support/git';
import { expect, test } from './support';
import { commitLine, runCommand } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

test('refs are tidied in a table, objects inspected, and history exported and imported', async ({
  openPlait,
}) => {
  const git = TestRepository.init();
  const first = git.commit('First', { 'src/a.txt': 'inside\n', 'top.txt': 'top\n' });
  git.git('tag', '-m', 'Release', 'v1');
  git.git('checkout', '-qb', 'unfinished');
  git.commit('Unfinished', { 'top.txt': 'theirs\n' });
  git.git('checkout', '-qb', 'abandoned');
  git.commit('Abandoned');
  git.git('checkout', '-q', 'main');
  git.commit('Second', { 'top.txt': 'ours\n' });
  git.git('remote', 'add', 'origin', '../nowhere');
  git.git('config', 'branch.abandoned.remote', 'origin');
  git.git('config', 'branch.abandoned.merge', 'refs/heads/abandoned');
  const done = Array.from({ length: 500 }, (_, nth) => `${first} refs/heads/done/${nth}\n`);
  git.write({ '.git/packed-refs': done.join('') });
  const state = () => git.git('for-each-ref', '--format=%(refname) %(objectname) %(upstream)');
  const before = state();
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog').last();

  await expect(commitLine(page, 'Second')).toBeVisible();
  await runCommand(page, 'Manage Branches and Tags');
  const grid = page.getByRole('grid', { name: 'Branches and tags' });
  const rows = grid.getByRole('rowgroup').getByRole('row');
  await grid.getByRole('button', { name: 'Ahead' }).click();
  await expect(rows.first()).toHaveText(/^abandonedgoneAbandoned.*21$/);
  await grid.getByRole('button', { name: 'Name' }).click();
  await expect(rows.nth(3)).toContainText('done/2merged');
  await grid.press('End');
  await expect(rows.last()).toContainText('unfinished');
  await grid.press('Space');
  await expect(rows.last()).toHaveAttribute('aria-selected', 'true');
  await grid.press('Escape');
  await page.getByRole('button', { name: 'Select Merged 500' }).click();
  await page.getByRole('button', { name: 'Select Gone 1' }).click();
  await expect(page.getByText('501 selected of 503')).toBeVisible();
  await page.getByRole('button', { name: 'Delete Selected' }).click();
  await expect(rows).toHaveCount(2);
  expect(git.git('branch', '--format=%(refname:short)')).toBe('main\nunfinished');
  await page.getByRole('button', { name: 'Undo', exact: true }).last().click();
  await expect(page.getByText('503 listed')).toBeVisible();
  expect(state()).toBe(before);

  const file = join(tempFolder(), 'out.tar.gz');
  await page.getByRole('group', { name: 'Kind' }).getByRole('button', { name: 'Tags' }).click();
  await chooseFromMenu(rows.filter({ hasText: 'v1' }), 'Export as Archive…');
  await dialog.getByLabel('File').fill(file);
  await confirmDialog(dialog, 'Export');
  expect(gunzipSync(readFileSync(file)).toString('latin1')).toBe(
    git.run(['archive', '--prefix=repo-v1/', 'v1']).stdout,
  );

  await chooseFromMenu(rows.filter({ hasText: 'v1' }), 'Inspect Object');
  const lines = page.getByRole('listbox', { name: /^Content/ });
  const heading = (type: string, name: string) =>
    page.getByRole('heading', { name: `${type} ${git.git('rev-parse', name)}` });
  await expect(heading('tag', 'v1')).toBeVisible();
  await lines.getByText(first).click();
  await expect(heading('commit', first)).toBeVisible();
  await lines.press('Enter');
  await lines.getByText(git.git('rev-parse', 'v1:top.txt')).click();
  await expect(lines).toHaveText('1top');
  await page.keyboard.press('Alt+ArrowLeft');
  await expect(heading('tree', 'v1^{tree}')).toBeVisible();
  await page.getByRole('button', { name: 'Index', exact: true }).click();
  await expect(lines.getByRole('option')).toHaveCount(2);
  git.run(['merge', 'unfinished']);
  await expect(lines.getByRole('option').last()).toContainText('3  top.txt  (incoming)');
  git.git('merge', '--abort');

  const stream = join(tempFolder(), 'history.fi');
  await runCommand(page, 'Export as a Fast-Import Stream');
  await dialog.getByLabel('Only main').check();
  await dialog.getByLabel('File').fill(stream);
  await confirmDialog(dialog, 'Export');
  const exported = readFileSync(stream, 'latin1');
  const addition =
    'commit refs/heads/main\ncommitter A <a> 1800000000 +0000\ndata 8\nImportedM 644 inline new.txt\ndata 3\nnew\n';
  writeFileSync(stream, exported.replace(/done\n$/, addition));
  await runCommand(page, 'Import a Fast-Import Stream');
  await dialog.getByLabel('Stream file').fill(stream);
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toContainText('cut short');
  expect(state()).toBe(before);
  writeFileSync(stream, exported.replace(/done\n$/, `${addition}done\n`));
  await confirmDialog(dialog, 'Import');
  expect(git.git('log', '--format=%s')).toBe('Imported\nSecond\nFirst');
  expect(readFileSync(join(git.path, 'new.txt'), 'utf8') + git.git('status', '-s')).toBe('new');

  await page.getByText('Files', { exact: true }).click();
  await chooseFromMenu(page.getByRole('treeitem', { name: 'src' }), 'Export as Archive…');
  await dialog.getByLabel('Unpacks into').fill('');
  await dialog.getByLabel('File').fill(`${file}.tar`);
  await confirmDialog(dialog, 'Export');
  expect(readFileSync(`${file}.tar`, 'latin1').slice(1024)).toMatch(/^a\.txt\0.*inside\n/s);
});
