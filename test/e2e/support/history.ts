import { expect, type Page } from '@playwright/test';
import { tempFolder, TestRepository } from '../../support/git';

export const commitLines = (page: Page) =>
  page.getByRole('listbox', { name: 'Commits' }).locator('[data-commit]');
export const commitLine = (page: Page, subject: string) =>
  commitLines(page).filter({ has: page.getByText(subject, { exact: true }) });
export const selectedLines = (page: Page) => page.locator('[data-commit][aria-selected=true]');
export const sidebarItem = (page: Page, name: string) =>
  page.getByRole('navigation').getByRole('treeitem', { name, exact: true });

/** The graph comes to show exactly the commits that Git lists, which must all fit on the screen. */
export async function expectGraph(page: Page, repo: TestRepository, ...revListArgs: string[]) {
  const expected = repo.git('rev-list', '--topo-order', ...revListArgs).split('\n');
  const shown = () =>
    commitLines(page).evaluateAll((lines) => lines.map((line) => line.dataset.commit));
  await expect.poll(shown).toEqual(expected);
}

export async function runCommand(page: Page, title: string) {
  await page.keyboard.press('ControlOrMeta+K');
  await page.getByRole('combobox', { name: 'Command palette' }).fill(title);
  await page.getByRole('dialog').getByRole('option', { name: title }).first().click();
}

/** A clone whose `main` is two ahead and one behind, with a merge, a topic, a tag and a stash. */
export function busyRepository() {
  const origin = TestRepository.init();
  origin.commit('Start', { 'src/a.txt': 'a\n', 'docs/b.txt': 'b\n' });
  origin.git('tag', '-am', 'First release', 'v1.0');
  origin.git('switch', '-qc', 'side');
  origin.commit('Write docs', { 'docs/b.txt': 'b2\n' });
  origin.git('switch', '-q', 'main');
  origin.commit('Change the source', { 'src/a.txt': 'a2\n' });
  origin.tick();
  origin.git('merge', '-q', 'side', '-m', 'Merge the docs');
  origin.git('branch', '-qd', 'side');
  origin.commit('Only on the server');

  const repo = new TestRepository(tempFolder('busy'));
  repo.time = origin.time;
  repo.git('clone', '-q', origin.path, '.');
  repo.git('reset', '-q', '--hard', 'HEAD~');
  repo.commit('Local one', { 'src/a.txt': 'a3\n' });
  repo.commit('Local two');
  repo.git('switch', '-qc', 'feature/login');
  repo.commit('Add a login', { 'src/login.txt': 'login\n' });
  repo.git('switch', '-q', 'main');
  repo.write({ 'src/a.txt': 'unfinished\n' });
  repo.git('stash', '-qm', 'Half done');
  return repo;
}
