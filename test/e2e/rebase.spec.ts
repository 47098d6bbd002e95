import type { Page } from '@playwright/test';
import type { TestRepository } from '../support/git';
import { project, textOf, withList } from '../support/rebased-project';
import { expectSound, snapshotOf } from '../support/snapshot';
import { expect, test } from './support';
import { commitLine, selectedLines, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { bannerOf } from './support/notices';

const click = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true }).first().click();
const subjects = (git: TestRepository, range: string) =>
  git.git('log', '--format=%s', range).split('\n');
const stepOf = (page: Page, text: string) =>
  page
    .getByRole('list', { name: 'Steps' })
    .getByRole('listitem')
    .filter({ has: page.getByText(text, { exact: true }) });
const resulting = (page: Page) =>
  page.getByRole('list', { name: 'Resulting commits' }).locator('.rebase-subject');

test('a rebase is rearranged, stops at a conflict, and is undone in one step', async ({
  openPlait,
}) => {
  const git = project();
  git.git('update-ref', 'refs/remotes/origin/topic', 'two');
  git.write({ notes: 'local\n' });
  const before = snapshotOf(git);
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  await sidebarItem(page, 'topic').first().dragTo(sidebarItem(page, 'main'));
  await click(page, 'Rebase Instead…');
  await expect(stepOf(page, 'Change f')).toContainText('will conflict');
  await expect(dialog).toContainText('This rewrites 2 published commits');
  await expect(resulting(page)).toHaveText(['squash! Add a', 'Add b', 'Change f', 'Add a']);

  await stepOf(page, 'Add b').dragTo(stepOf(page, 'Add a'));
  await expect(resulting(page)).toHaveText(['squash! Add a', 'Change f', 'Add a', 'Add b']);
  for (const key of ['Home', 'Alt+End']) await page.keyboard.press(key);
  await expect(stepOf(page, 'squash! Add a')).toContainText('will conflict');
  for (const key of ['Alt+ArrowUp', 'Alt+ArrowUp', 's']) await page.keyboard.press(key);
  await expect(dialog.getByLabel('Message of the 2 joined commits')).toHaveValue(
    'Add a\n\nMore on a.',
  );
  await expect(resulting(page)).toHaveText(['Change f', 'Add a', 'Add b']);
  expect(snapshotOf(git)).toEqual(before);

  await confirmDialog(dialog, 'Rebase and Resolve');
  await expect(page.getByRole('heading', { name: 'main (rebasing onto)' })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'topic (your commit)' })).toBeVisible();
  await click(page, 'Use topic for conflict 1');
  await click(page, 'Mark Resolved');
  await bannerOf(page).getByRole('button', { name: 'Continue' }).click();
  await expect(bannerOf(page)).toBeHidden();
  expect(subjects(git, 'main..topic')).toEqual(['Change f', 'Add a', 'Add b']);
  expect([git.git('show', 'topic:f'), git.git('status', '-s')]).toEqual(['topic', ' M notes']);
  expect(git.git('log', '-1', '--format=%b')).toContain('#12');

  await page
    .locator('.toast', { hasText: 'Finished the rebase' })
    .getByRole('button', { name: 'Undo' })
    .click();
  await expect.poll(() => snapshotOf(git)).toEqual(before);
  expectSound(git);
});

test('commits are rewritten from the graph, and a rebase of Git’s is continued', async ({
  openPlait,
}) => {
  const git = project();
  git.git('tag', '-d', 'one', 'two', 'three', 'four', 'five', 'six');
  git.write({ c: 'staged\n' });
  git.git('add', 'c');
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const menuOf = (subject: string, entry: string) =>
    chooseFromMenu(commitLine(page, subject).getByText(subject), entry);
  const uncommitted = page.getByRole('option', { name: /^Uncommitted changes/ });
  /** The rows move until the graph has caught up. */
  const rewrite = async (verb: string, selected: string) => {
    await confirmDialog(dialog, verb);
    await expect(commitLine(page, 'squash! Add a')).toHaveAttribute(
      'data-commit',
      git.git('rev-parse', 'HEAD'),
    );
    await expect(uncommitted).toBeHidden();
    await expect(selectedLines(page)).toContainText(selected);
  };
  await expect(uncommitted).toContainText('staged');
  await menuOf('Add c', 'Fold Staged Changes');
  await rewrite('Fold', 'Add c');
  await menuOf('Add d', 'Squash…');
  await dialog.getByLabel('Message for the 2 commits').fill('Add c and d');
  await rewrite('Squash', 'Add c and d');
  await menuOf('Add c and d', 'Split…');
  await dialog.getByLabel('First message').fill('Only c');
  await dialog.getByLabel('Second message').fill('Only d');
  await rewrite('Split', 'Only d');
  await menuOf('Change f', 'Drop…');
  await rewrite('Drop', 'squash! Add a');
  await menuOf('Add b', 'Reword…');
  await dialog.getByLabel('Message').fill('Add the source');
  await rewrite('Reword', 'Add the source');
  expect(subjects(git, 'base..')).toEqual([
    'squash! Add a',
    'Only d',
    'Only c',
    'Add the source',
    'Add a',
  ]);
  expect([git.git('show', 'HEAD~2:c'), subjects(git, 'stacked')[0]]).toEqual([
    'staged',
    'Add the source',
  ]);

  git.run(['rebase', '-i', 'HEAD~'], { env: withList('edit HEAD', 'exec echo ran > .git/ran') });
  await expect(bannerOf(page)).toContainText('Amend it');
  await click(page, 'Continue');
  await expect(dialog.getByRole('list', { name: 'Commands' })).toHaveText('echo ran > .git/ran');
  await confirmDialog(dialog, 'Run and Continue');
  await expect(bannerOf(page)).toBeHidden();
  expect(textOf(git, '.git/ran')).toBe('ran\n');
  expectSound(git);
});
