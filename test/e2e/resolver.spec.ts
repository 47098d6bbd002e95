import type { Page } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { conflictBy, diverged, everyKind, merged, numbered, withLines } from '../support/conflicts';
import { expect, test } from './support';

const click = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true }).click();
const conflict = (page: Page, number: number) =>
  page.getByRole('group', { name: `Conflict ${number}`, exact: true });
const inConflict = (page: Page, number: number, name: string) =>
  conflict(page, number).getByRole('button', { name, exact: true }).click();
const showResolver = (page: Page) =>
  page
    .getByRole('navigation')
    .getByRole('button', { name: /^Conflicts/ })
    .click();

test('resolves lines by mouse, keeps the disk in step, and follows outside edits', async ({
  openPlait,
}) => {
  const base = withLines(numbered(70), { 50: 'connect(host, port, retries, options, log);\n' });
  const side = (name: string, call: string) => ({
    'a.js': withLines(base, {
      5: `${name} five\n`,
      20: `${name} x\n${name} y\n`,
      35: `${name} too\n`,
      50: call,
    }),
    'b.txt': `${name}\n`,
    'c.txt': `${name}\n`,
    'd.txt': `added by ${name}\n`,
  });
  const git = merged(
    { 'a.js': base, 'b.txt': 'b\n', 'c.txt': 'c\n' },
    side('main', 'connect(host, securePort, retries, options, log);\n'),
    side('feature', 'connect(host, port, retries, options, logger);\n'),
  );
  const onDisk = () => readFileSync(join(git.path, 'a.js'), 'utf8');
  const page = await openPlait(git.path, [], { size: { width: 1440, height: 1100 } });
  await showResolver(page);
  await expect(page.getByRole('heading', { name: 'feature (incoming)' })).toBeVisible();
  await expect(page.getByText('4 of 4 conflicts left')).toBeVisible();
  await expect(page.locator('.merge-pane.theirs .origin-line').first()).toContainText(
    'Change it on feature',
  );

  await click(page, 'Next Conflict');
  await click(page, 'Next Conflict');
  const topOf = async (name: string) =>
    Math.round((await page.getByRole('button', { name }).boundingBox())!.y);
  await expect.poll(() => topOf('Use main for conflict 3')).toBeLessThan(450);
  expect(await topOf('Use feature for conflict 3')).toBe(await topOf('Use main for conflict 3'));
  await click(page, 'Next Conflict');
  await click(page, 'Next Conflict');

  await click(page, 'Use feature for conflict 1');
  await click(page, 'Add main to conflict 1');
  await expect(conflict(page, 1)).toContainText('feature, then main');
  await click(page, 'Undo the edit');
  await expect(conflict(page, 1)).toHaveText('1. feature');
  await click(page, 'Redo the edit');
  await page.locator('.merge-pane.ours .line-pick').nth(2).click();
  await page.locator('.merge-pane.theirs .line-pick').nth(1).click();
  await expect(conflict(page, 2)).toContainText('chosen lines');
  await click(page, 'Resolve Simple Ones (1)');
  await expect(conflict(page, 4)).toContainText('Review: merged word by word');
  await inConflict(page, 4, 'Revert to the conflict');
  await inConflict(page, 4, 'Merge word by word');
  await inConflict(page, 4, 'Revert to the conflict');
  await page.keyboard.press('Alt+R');
  await expect
    .poll(onDisk)
    .toMatch(/main y\nfeature x\n[^]*<<<<<<< HEAD\nmain too\n[^]*securePort.*logger/);

  await click(page, 'Mark Resolved');
  await expect(page.getByRole('dialog')).toContainText('still has conflict markers');
  await click(page, 'Cancel');

  const [finding, currentHit] = [
    page.getByRole('search', { name: 'File' }),
    '.find-hit.is-current',
  ];
  await page.keyboard.press('ControlOrMeta+F');
  await expect(finding.getByRole('textbox')).toBeFocused();
  await page.keyboard.type('LINE 65');
  await expect(page.locator(`.merge-pane.result ${currentHit}`)).toBeInViewport();
  await expect(page.locator('.merge-pane.ours .find-hit')).toHaveText('line 65');
  await finding.getByRole('textbox').fill('main ');
  await expect(finding.getByRole('status')).toHaveText('1 of 3');
  await page.keyboard.press('Shift+Enter');
  await expect(finding.getByRole('status')).toHaveText('3 of 3');
  await finding.getByRole('button', { name: 'feature' }).click();
  await expect(finding.getByRole('status')).toHaveText('No matches');
  await page.keyboard.press('Escape');
  await expect(page.locator('.find-hit')).toHaveCount(0);
  await expect(page.getByRole('textbox', { name: 'feature (incoming)' })).toBeFocused();

  git.write({ 'a.js': onDisk().replace('line 34', 'from outside') });
  await expect(page.getByRole('textbox', { name: 'Result' })).toContainText('from outside');
  await inConflict(page, 3, 'Take the base');
  await click(page, 'Mark Resolved');
  await expect(page.getByRole('region', { name: 'Conflicts in b.txt' })).toBeVisible();
  const lines = {
    5: 'feature five\nmain five\n',
    20: 'main y\nfeature x\n',
    34: 'from outside\n',
    50: 'connect(host, securePort, retries, options, logger);\n',
  };
  expect(`${git.git('show', ':a.js')}\n`).toBe(withLines(base, lines));

  for (const name of ['b.txt', 'c.txt']) await page.getByLabel(`Tick ${name}`).click();
  await page.getByRole('group', { name: 'Ticked files' }).getByText('Take feature').click();
  await expect(page.getByRole('region', { name: 'Conflicts in d.txt' })).toBeVisible();
  await inConflict(page, 1, 'Take main, then feature');
  await click(page, 'Mark Resolved');
  await expect(page.getByText('All conflicts are resolved').last()).toBeVisible();
  expect(git.git('show', ':b.txt', ':c.txt', ':d.txt')).toBe(
    'feature\nfeature\nadded by main\nadded by feature',
  );
  git.git('commit', '--no-edit');
  expect(git.git('status', '--porcelain')).toBe('');
});

test('resolves every kind of conflict over a whole file by mouse', async ({ openPlait }) => {
  const git = everyKind();
  const page = await openPlait(git.path);
  await showResolver(page);
  for (const [path, label] of [
    ['changed.txt', 'Delete the file'],
    ['data.bin', 'Use the file from main'],
    ['link', 'Use the link from feature'],
    ['logo.gif', 'Use the image from feature'],
    ['new/two.txt', 'Leave it at old/two.txt'],
    ['renamed.txt', 'Keep the file'],
    ['run.sh', 'Make it executable'],
    ['sub', 'Use the commit from feature'],
    ['thing', 'Keep the folder, delete the file'],
    ['twice.txt', 'Name it twice-feature.txt'],
    ['type', 'Make it a file'],
  ]) {
    const file = page.getByRole('region', { name: `Conflicts in ${path}` });
    if (path === 'logo.gif') await expect(file.getByText(/1 × 1/)).toHaveCount(2);
    await file.getByRole('button', { name: label, exact: true }).click();
  }
  await expect(page.getByText('11 of 11 files resolved')).toBeVisible();
  git.git('commit', '--no-edit');
  expect(git.git('diff', '--name-status', 'feature')).toBe(
    'M\tdata.bin\nR100\told/one.txt\tnew/one.txt',
  );
  expect(git.git('status', '--porcelain')).toBe('');
});

test('names the sides of a rebase, keeps typed CRLF, and asks before it overwrites', async ({
  openPlait,
}) => {
  const version = (word: string) => ({ a: `top\r\n${word}\r\nend\r\n` });
  const git = conflictBy(
    diverged(version('base'), version('mine'), version('upstream')),
    'rebase',
    'feature',
  );
  const onDisk = () => readFileSync(join(git.path, 'a'), 'utf8');
  const page = await openPlait(git.path);
  await showResolver(page);
  await expect(page.locator('.side-name.ours')).toHaveText('feature (rebasing onto)');
  await inConflict(page, 1, 'Take main');
  await page.keyboard.type('typed\n');
  await expect.poll(onDisk).toBe('top\r\ntyped\r\nmine\r\nend\r\n');
  await expect(conflict(page, 1)).toContainText('edited by hand');

  // Typing goes on, so that there is always something unsaved when the outside edit is noticed.
  const warning = page.getByText('This file was changed outside Plait');
  await expect(async () => {
    await page.getByRole('textbox', { name: 'Result' }).press('x');
    git.write({ a: `outside ${Date.now()}\r\n` });
    await expect(warning).toBeVisible({ timeout: 2000 });
  }).toPass();
  expect(onDisk()).toMatch(/^outside/);
  await click(page, 'Overwrite It with Mine');
  await expect.poll(onDisk).toContain('x');

  git.git('config', 'merge.tool', 'own');
  git.git('config', 'mergetool.own.cmd', 'cat "$LOCAL" >"$MERGED"');
  await click(page, 'More for this file');
  await page.getByRole('menuitem', { name: 'Open in the external merge tool' }).click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Trust/ })
    .click();
  await expect(conflict(page, 1)).toHaveText('1. feature');

  await click(page, 'More for this file');
  await page.getByRole('menuitem', { name: 'Reset to the conflicted state' }).click();
  await expect(page.getByText('1 of 1 conflict left')).toBeVisible();
  expect(onDisk()).toMatch(/^top\r\n<{7} HEAD\r\nupstream\r\n={7}\r\nmine\r\n/);
});
