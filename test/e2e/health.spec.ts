import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { damagePacked, day, loosePath, now, packFiles } from '../operations/health/damage';
import { tempFolder, TestRepository } from '../support/git';
import { expect, test } from './support';
import { commitPane, expectAccessible, fileNames } from './support/detail';
import { runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';

function recentProject() {
  const repo = TestRepository.init();
  repo.time = now() - 3 * day;
  const first = repo.commit('Start', { 'a.txt': 'one\n', 'video.bin': randomBytes(40_000) });
  repo.time = now() - 3600;
  repo.commit('Add the notes', {
    'a.txt': 'two\n',
    'docs/notes.txt': 'notes\n',
    'video.bin': null,
  });
  return { repo, first };
}

test('recovers a deleted branch whose reflog has expired, a dropped stash and yesterday', async ({
  openPlait,
}) => {
  const { repo, first } = recentProject();
  repo.git('switch', '-qc', 'topic');
  repo.commit('Begin the topic', { 'topic.txt': 'begun\n' });
  const tip = repo.commit('Finish the topic', { 'finished.txt': 'done\n' });
  repo.git('switch', '-q', 'main');
  repo.git('branch', '-qD', 'topic');
  repo.write({ 'a.txt': 'stashed\n' });
  repo.tick();
  repo.git('stash', '-qm', 'An idea');
  const stash = repo.git('rev-parse', 'stash');
  repo.git('stash', 'drop', '-q');
  repo.git('reflog', 'expire', '--expire=now', 'HEAD');
  const page = await openPlait(repo.path);
  const lost = page.getByRole('listbox', { name: 'Lost commits' });
  const graph = page.getByRole('listbox', { name: 'Their place in history' }).getByRole('option');

  await runCommand(page, 'Recover Lost Commits');
  await expect(lost.getByRole('option')).toHaveText([/An idea.*Dropped stash/, /Finish the topic/]);
  await expect(graph).toHaveText([
    /^Lost.*An idea/,
    /^LostFinish/,
    /^LostBegin/,
    /^mainAdd the notes/,
  ]);
  await expect(fileNames(page)).toHaveText(['a.txt']);
  await expectAccessible(page);
  await lost.press('ArrowDown');
  await expect(fileNames(page)).toHaveText(['finished.txt']);
  const name = `recovered-${tip.slice(0, 7)}`;
  await page.getByRole('button', { name: `Create Branch ${name}` }).click();
  await expect(lost.getByRole('option')).toHaveCount(1);
  expect(repo.git('rev-parse', name)).toBe(tip);
  await page.getByRole('button', { name: 'Restore Stash' }).click();
  await expect(page.getByRole('heading', { name: 'No commit is lost' })).toBeVisible();
  expect(repo.git('stash', 'list', '--format=%H %gs')).toBe(`${stash} On main: An idea`);

  await chooseFromMenu(sidebarItem(page, 'main'), 'Where Was This Branch Yesterday?');
  await expect(page.getByText(`main was at ${first.slice(0, 7)}.`)).toBeVisible();
  await expect(commitPane(page)).toHaveAttribute('data-shown-commit', first);
  await page.getByLabel('When', { exact: true }).fill('2 weeks ago');
  await page.keyboard.press('Enter');
  await expect(page.getByText('The reflog of main only goes back to')).toBeVisible();
});

test('repairs a deleted blob and a damaged pack, shows what is large, and optimises', async ({
  openPlait,
}) => {
  const { repo } = recentProject();
  const origin = tempFolder();
  repo.git('clone', '-q', '--bare', '--no-local', '.', origin);
  repo.git('remote', 'add', 'origin', origin);
  repo.git('repack', '-adq');
  repo.commit('Write the plan', { 'docs/plan.txt': 'the plan\n' });
  repo.commit('Go on');
  rmSync(loosePath(repo, repo.git('rev-parse', 'HEAD:docs/plan.txt')));
  damagePacked(repo, repo.git('rev-parse', 'HEAD~3:a.txt'));
  const page = await openPlait(repo.path);
  const card = (name: string) => page.getByRole('region', { name, exact: true });
  const press = (name: string) => card('Health').getByRole('button', { name }).click();
  const losses = page
    .getByRole('list', { name: 'Objects that cannot be read' })
    .getByRole('listitem');
  const dialog = page.getByRole('dialog');

  await runCommand(page, 'Check Health and Size');
  await expect(losses).toHaveText([
    /docs\/plan.txtMissing file.*Affects 2 commits.*Go on.*Write the plan/,
    /a.txtCorrupt file.*Affects 1 commit.*Start/,
  ]);
  await expect(page.getByRole('row').nth(1)).toContainText('video.binOnly in history');
  await expectAccessible(page);
  await press('Optimise…');
  await confirmDialog(dialog, 'Optimise');
  await expect(card('Size').getByRole('alert')).toContainText('Nothing was deleted');

  await press('Repair from Working Files');
  await expect(losses).toHaveCount(1);
  expect(repo.git('show', 'HEAD:docs/plan.txt')).toBe('the plan');
  await press('Salvage');
  await expect(losses).toHaveText([/a.txtMissing file/]);
  await press('Repair from origin');
  await expect(card('Integrity')).toContainText('No damage found');

  await press('Optimise…');
  await confirmDialog(dialog, 'Optimise');
  await expect(card('Size')).toContainText('Packed 14 objects');
  expect(packFiles(repo, '.pack')).toHaveLength(1);
  expect(repo.run(['fsck'])).toEqual({ status: 0, stdout: '', stderr: '' });

  await page.getByRole('checkbox', { name: 'video.bin' }).check();
  await press('Remove 1 File from History…');
  await expect(dialog).toBeVisible();
});
