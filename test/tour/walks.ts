import { expect } from '@playwright/test';
import { commitLine, sidebarItem } from '../e2e/support/history';
import { chooseFromMenu } from '../e2e/support/menus';
import { tempFolder, TestRepository } from '../support/git';
import type { Tour } from './tour';

export async function sampleOf({ page }: Tour) {
  await page.waitForSelector('[data-shown-commit]');
  const git = new TestRepository(
    (await page.locator('.toolbar-repository').getAttribute('title'))!,
  );
  git.time = Math.floor(Date.now() / 1000);
  return git;
}

/** Gives the sample a remote, a stash and changes of each kind. */
export async function busySample(tour: Tour) {
  const git = await sampleOf(tour);
  // At the top, the list shows what is added.
  await tour.page.getByRole('listbox', { name: 'Commits' }).press('Home');
  const origin = new TestRepository(tempFolder('origin'));
  origin.git('clone', '-q', '--bare', git.path, '.');
  git.git('remote', 'add', 'origin', origin.path);
  git.git('fetch', '-q', 'origin');
  git.git('branch', '-qu', 'origin/main');
  git.commit('Describe the zones', { 'docs/zones.md': '# Zones\n\nThere are three.\n' });
  git.write({ 'README.md': '# Parcel\n' });
  git.git('stash', '-qm', 'A shorter README');
  const quote = git.git('show', 'HEAD:src/quote.js');
  git.write({
    'src/quote.js': `${quote.replace('const total', 'const sum')}\n`,
    'docs/zones.md': '# Zones\n\nThere are three: domestic, europe and world.\n',
    'notes.txt': 'Ask about islands.\n',
  });
  git.git('add', 'docs');
  await expect(tour.page.getByRole('button', { name: /^Changes/ })).toContainText('3');
  await commitLine(tour.page, 'Describe the zones').waitFor();
  await tour.page.getByText('Uncommitted changes').waitFor();
  return { git, origin };
}

/** Every view that needs no operation under way. */
export async function walkViews(tour: Tour) {
  const { page } = tour;
  await busySample(tour);
  await commitLine(page, 'Lower the basic handling fee to 1.00').click();
  await tour.look('history');
  await tour.press(/^Changes/);
  await page.locator('.view:not([inert]) .file-row', { hasText: 'quote.js' }).click();
  await tour.look('changes');
  await page.keyboard.press('ControlOrMeta+P');
  await page.locator('nav input:focus').fill('quote.js');
  await page.getByRole('navigation').getByText('src/').waitFor();
  await page.keyboard.press('Enter');
  await page.locator('.files-view .virtual-rows').waitFor();
  await tour.run('Show Blame');
  await page.getByText('Not committed yet').waitFor();
  await tour.look('blame');
  await tour.press('History');
  await chooseFromMenu(sidebarItem(page, 'express-delivery').first(), 'Compare with main');
  await page.locator('[data-view=compare]').waitFor();
  await tour.look('compare');
  for (const [name, command] of [
    ['ref-table', 'Manage Branches and Tags'],
    ['recovery', 'Show the Reflog'],
    ['health', 'Check Health and Size'],
    ['objects', 'Inspect Objects'],
  ]) {
    await tour.run(command);
    await page.locator(`[data-view=${name}]`).waitFor();
    await tour.look(name);
  }
  await tour.press('History');
}

export async function walkToResolver(tour: Tour) {
  await tour.press('Try the Merge');
  await tour.press('Merge and Resolve', tour.dialog);
  await tour.page.getByRole('navigation').getByText('quote.js').click();
  await tour.page.locator('.conflict-choices').first().waitFor();
  await tour.look('resolver');
}

export async function walkToBisect(tour: Tour) {
  await tour.press('Hunt a Bug');
  await tour.page.getByText('18 suspects').waitFor();
  await tour.press('Start Bisect');
  await tour.press('Bad');
  await tour.page
    .getByRole('button', { name: /is bad. Change/ })
    .nth(1)
    .waitFor();
  await tour.look('bisect');
}
