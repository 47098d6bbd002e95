import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Page } from '@playwright/test';
import { isolatedEnv, tempFolder, TestRepository } from '../support/git';
import { forkedProject } from '../support/forked-project';
import { expectSound, filesIn, snapshotOf } from '../support/snapshot';
import { twinOf } from '../support/worktree';
import { expect, test } from './support';
import { commitLine, expectGraph, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { bannerOf, undoToast } from './support/notices';

const click = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true }).first().click();
const localWork = (git: TestRepository) =>
  ['rev-parse HEAD', 'status -s', 'diff', 'diff --cached', 'stash list'].map((it) =>
    git.git(...it.split(' ')),
  );

async function end(page: Page, name: string) {
  await bannerOf(page).getByRole('button', { name, exact: true }).click();
  await expect(bannerOf(page)).toBeHidden();
}

test('a merge is previewed, made, undone, refused and aborted', async ({ openPlait }) => {
  const git = forkedProject();
  const judge = twinOf(git);
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const [before, gitFiles] = [snapshotOf(git), filesIn(`${git.path}/.git`)];
  await click(page, 'Merge');
  await dialog.getByRole('option', { name: 'left', exact: true }).click();
  await expect(dialog.getByRole('list', { name: 'Commits' })).toContainText('Add left');
  await expect(dialog).toContainText('No conflicts');
  expect(filesIn(`${git.path}/.git`)).toEqual(gitFiles);
  await confirmDialog(dialog, 'Merge');
  judge.git('merge', 'left');
  const shape = ['log', '-1', '--format=%T %P %B'];
  expect(git.git(...shape)).toBe(judge.git(...shape));
  await undoToast(page, 'Merged left into main');
  await expect.poll(() => snapshotOf(git)).toEqual(before);

  git.write({ f: 'mine\n', notes: 'staged\n' });
  git.git('add', 'notes');
  const work = localWork(git);
  await sidebarItem(page, 'topic').dragTo(sidebarItem(page, 'main'));
  await expect(
    dialog.getByRole('region', { name: '1 file will conflict' }).getByRole('listitem'),
  ).toHaveText('fchanged on both sides');
  await expect(
    dialog.getByRole('region', { name: 'Local changes are in the way' }).getByRole('listitem'),
  ).toHaveCount(2);
  await expect(dialog.getByRole('button', { name: 'Merge and Resolve' })).toBeDisabled();
  await dialog.getByLabel('Stash them').check();
  await confirmDialog(dialog, 'Merge and Resolve');
  await expect(page.getByRole('heading', { name: 'topic (incoming)' })).toBeVisible();
  await expect(bannerOf(page)).toContainText('Merging topic into main');
  await click(page, 'Commits Behind It');
  await expectGraph(page, git, 'HEAD...MERGE_HEAD', '--', 'f');
  await end(page, 'Abort');
  expect(localWork(git)).toEqual(work);

  const uncommitted = page.getByRole('option', { name: /^Uncommitted changes/ });
  await expect(uncommitted).toContainText('2 files, 1 staged');
  git.git('reset', '-q', '--hard');
  await expect(uncommitted).toBeHidden();
  await expect(commitLine(page, 'Add right')).toBeVisible();
  await commitLine(page, 'Add left')
    .getByText('left', { exact: true })
    .dragTo(commitLine(page, 'Start').getByText('old'));
  await confirmDialog(dialog, 'Switch, then Fast-Forward');
  expect(git.git('log', '-1', '--format=%D')).toMatch(/^HEAD -> old, .*left/);
  expectSound(git);
});

test('commits are picked and reverted, whoever began it', async ({ openPlait }) => {
  const git = forkedProject();
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const subjects = () => git.git('log', '--format=%s', '--first-parent', 'start..').split('\n');
  await commitLine(page, 'Add h').getByText('Add h').click();
  await commitLine(page, 'Change f on topic').click({ modifiers: ['Shift'] });
  await chooseFromMenu(commitLine(page, 'Change f on topic'), 'Cherry-Pick These Commits');
  await expect(dialog).toContainText('3 commits, in this order');
  await dialog.getByLabel('Note the original').check();
  await confirmDialog(dialog, 'Cherry-Pick and Resolve');
  await expect(bannerOf(page)).toContainText('2 steps to go');
  await page.getByRole('button', { name: /^Use [0-9a-f]{7} for conflict 1/ }).click();
  await click(page, 'Mark Resolved');
  await end(page, 'Continue');
  expect(subjects()).toEqual(['Add h', 'Add g', 'Change f on topic']);
  expect(git.git('diff', 'topic')).toBe('');
  expect(git.git('log', '-1', '--format=%b')).toContain(git.git('rev-parse', 'topic'));

  git.run(['cherry-pick', 'topic', 'right']);
  await expect(bannerOf(page)).toContainText('It changes nothing here');
  await end(page, 'Skip');
  expect(subjects()[0]).toBe('Add right');

  git.git('merge', '--no-commit', 'left');
  git.write({ notes: 'slipped in\n' });
  git.git('add', 'notes');
  await expect(bannerOf(page)).toContainText('Merging left into main');
  await end(page, 'Continue');
  const merge = commitLine(page, "Merge branch 'left'");
  await merge.click();
  await page.getByTitle('Choose what to compare with').click();
  await page.getByRole('menu').getByText('Changed by hand').click();
  await expect(page.getByText('From an automatic merge')).toBeVisible();
  await expect(page.getByText('slipped in')).toBeVisible();

  await chooseFromMenu(merge, 'Revert This Commit');
  await expect(dialog.getByLabel('What the merge brought in')).toBeChecked();
  await dialog.getByLabel('Message').fill('Take left out again');
  await confirmDialog(dialog, 'Revert');
  expect([subjects()[0], git.git('diff', 'HEAD~2')]).toEqual(['Take left out again', '']);

  expectSound(git);
});

test('a newcomer merges the sample', async ({ openPlait }) => {
  const home = tempFolder('home');
  const page = await openPlait(tempFolder(), [], { home, env: { GIT_AUTHOR_NAME: undefined } });
  await click(page, 'Try a Sample');
  await click(page, 'Try the Merge');
  await expect(page.getByRole('dialog')).toContainText('2 files will conflict');
  await confirmDialog(page.getByRole('dialog'), 'Merge and Resolve');
  await click(page, 'Use feature/express-delivery for conflict 1');
  await click(page, 'Add main to conflict 1');
  await click(page, 'Mark Resolved');
  await click(page, 'Resolve Simple Ones (1)');
  await click(page, 'Use main for conflict 1');
  await click(page, 'Mark Resolved');
  await end(page, 'Continue');
  await expect(commitLine(page, "Merge branch 'feature/express-delivery'")).toBeVisible();
  await expect(page.getByRole('button', { name: 'Try the Merge' })).toBeHidden();
  const found = Object.keys(filesIn(home)).find((name) =>
    name.endsWith('/parcel-sample/README.md'),
  );
  const path = dirname(`${home}/${found}`);
  const git = new TestRepository(path, isolatedEnv());
  expect(git.git('status', '--porcelain')).toBe('');
  expect(git.git('log', '-1', '--format=%an')).toBe('Sample User');
  expect(readFileSync(`${path}/src/quote.js`, 'utf8')).toContain('fuel + tax + FEE_CENTS * (');
  expectSound(git);
});

test('--demo opens a sample', async ({ openPlait }) => {
  const page = await openPlait(tempFolder(), ['--demo']);
  await expect(page.getByRole('region', { name: 'Sample repository' })).toBeVisible();
  await expect(commitLine(page, 'Release 1.2')).toBeVisible();
});
