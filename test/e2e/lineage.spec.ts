import { TestRepository } from '../support/git';
import { clipboardText, expect, test } from './support';
import { commitPane, expectAccessible, fileNames, paneButton } from './support/detail';
import { commitLine, commitLines, runCommand, selectedLines, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { savedFile } from './support/saving';

const markup = 'Escape </text><script>&amp; *all*';

/** A side branch merged between two releases, and a topic that shares one change with `main`. */
function releasedProject() {
  const repo = TestRepository.init();
  repo.commit('Start', { 'a.txt': 'a\n' });
  repo.git('tag', '-am', 'First', 'v1.0');
  repo.git('switch', '-qc', 'side');
  const side = repo.commit('Side one', { 'side.txt': '1\n' });
  repo.commit('Side two', { 'side.txt': '2\n' });
  repo.git('switch', '-q', 'main');
  repo.commit('Beside it');
  repo.git('merge', '-q', 'side', '-m', 'Merge the side');
  const merge = repo.git('rev-parse', 'HEAD');
  repo.git('tag', '-am', 'Second', 'v2.0');
  repo.git('switch', '-qc', 'topic');
  const fix = repo.commit('Fix a', { 'a.txt': 'fixed\n' });
  repo.commit(markup, { 'topic.txt': 'new\n' });
  repo.git('switch', '-q', 'main');
  repo.commit('Only on main', { 'main.txt': 'new\n' });
  repo.git('cherry-pick', fix);
  repo.git('tag', '-am', 'Third', 'v3.0');
  return { repo, side, merge, fix };
}

test(
  "tells a commit's releases, keeps notes, folds and exports",
  { tag: '@smoke' },
  async ({ openPlait }) => {
    const { repo, side, merge } = releasedProject();
    const page = await openPlait(repo.path);
    const fact = (name: string) => commitPane(page).getByRole('group', { name, exact: true });
    const dialog = page.getByRole('dialog');
    const description = repo.git('describe', side);

    await commitLine(page, 'Side one').click();
    await expect(fact('Releases')).toHaveText(`In v2.0+1After ${description}`);
    await expect(fact('Branches')).toHaveText(
      `On main+2Merged by ${merge.slice(0, 7)} Merge the side`,
    );
    await paneButton(page, `Copy the description, ${description}`).click();
    await expect.poll(() => clipboardText(page)).toBe(description);

    await page.keyboard.press('Alt+N');
    await dialog.getByRole('textbox').fill('Reviewed <b>twice</b>');
    await confirmDialog(dialog, 'Save');
    await expect(fact('Note')).toContainText('Reviewed <b>twice</b>');
    await paneButton(page, 'Edit the note').click();
    await dialog.getByRole('textbox').fill('Reviewed again');
    await page.keyboard.press('ControlOrMeta+Enter');
    await expect(fact('Note')).toContainText('Reviewed again');
    await paneButton(page, 'Remove the note').click();
    await expect(fact('Note')).toBeHidden();
    const removed = page.getByRole('status').filter({ hasText: 'Removed the note' });
    await removed.getByRole('button', { name: 'Undo' }).click();
    await expect(fact('Note')).toContainText('Reviewed again');
    expect(repo.git('notes', 'show', side)).toBe('Reviewed again');

    await page.keyboard.press('Alt+H');
    await expect(page.locator('.is-dimmed .commit-subject')).toHaveText(['Beside it']);
    await expectAccessible(page, 'main');
    await page.getByRole('button', { name: 'Stop Highlighting' }).click();
    await expect(page.locator('.is-dimmed')).toHaveCount(0);
    await paneButton(page, 'Show all 2 tags that contain it').click();
    await expect(dialog.getByRole('option')).toHaveText(['v2.0', 'v3.0']);
    await dialog.getByRole('option', { name: 'v2.0' }).click();
    await expect(selectedLines(page)).toContainText('Merge the side');

    await page.locator(`[data-merge="${merge}"]`).click();
    await expect(commitLine(page, 'Merge the side')).toContainText('2 folded');
    await expect(commitLines(page)).toHaveCount(7);
    // Going to a hidden commit opens its fold.
    await sidebarItem(page, 'side').click();
    await expect(selectedLines(page)).toContainText('Side two');
    const list = page.getByRole('listbox', { name: 'Commits' });
    await list.press('ArrowLeft');
    await expect(selectedLines(page)).toContainText('2 folded');
    await list.press('ArrowRight');
    await expect(commitLines(page)).toHaveCount(9);
    await runCommand(page, 'Fold All Merges');
    await expect(page.getByText('2 commits folded into merges.')).toBeVisible();

    const exported = async (format: string) => {
      await runCommand(page, 'Export Graph as Image');
      await dialog.getByRole('button', { name: format }).click();
      return savedFile(page, () => confirmDialog(dialog, 'Save…'));
    };
    const svg = await exported('SVG');
    const texts = await page.evaluate((source) => {
      const drawing = new DOMParser().parseFromString(source, 'image/svg+xml');
      return [...drawing.querySelectorAll('text, script')].map((it) => it.textContent);
    }, svg.content.toString());
    expect(texts).toEqual(expect.arrayContaining([markup, 'v3.0', '2 folded', 'Start']));
    expect(texts).not.toContain('Side one');
    const png = await exported('PNG');
    expect([svg.name, png.name]).toEqual(['repo graph.svg', 'repo graph.png']);
    expect(png.content.toString('latin1', 1, 4)).toBe('PNG');
    expect(png.content.readUInt32BE(20)).toBe(7 * 26 * 2);
  },
);

test('compares two branches, and writes their changelog', async ({ openPlait }) => {
  const { repo, merge, fix } = releasedProject();
  const page = await openPlait(repo.path);
  const only = (name: string) => page.getByRole('region', { name: `Only on ${name}` });
  const subjects = (name: string) => only(name).locator('.compare-subject');
  const shownFiles = fileNames(page)
    .locator('visible=true')
    .and(page.locator('.view:not([inert]) *'));
  const dialog = page.getByRole('dialog');

  await chooseFromMenu(sidebarItem(page, 'topic'), 'Compare with main');
  await expect(subjects('main')).toHaveText(['Fix a', 'Only on main']);
  await expect(subjects('topic')).toHaveText([markup, 'Fix a']);
  await expect(only('topic')).toContainText('1 already applied on main');
  await expect(only('main').locator('.compare-twin')).toHaveText(fix.slice(0, 7));
  await expect(page.getByRole('group', { name: 'Merge base' })).toContainText(merge.slice(0, 7));
  const changed = (range: string) => repo.git('diff', '--name-only', range).split('\n');
  await expect(shownFiles).toHaveText(changed('main...topic'));
  await page.getByRole('button', { name: 'Tip to tip' }).click();
  await expect(shownFiles).toHaveText(changed('main..topic'));
  await only('topic').getByRole('listbox').press('ArrowDown');
  await expect(shownFiles).toHaveText(['topic.txt']);
  await expectAccessible(page, '.compare-sides');

  await page.getByRole('button', { name: 'Changelog' }).click();
  await dialog.getByRole('button', { name: 'Copy' }).click();
  await expect.poll(() => clipboardText(page)).toBe(`${repo.git('shortlog', 'main..topic')}\n`);
  await dialog.getByRole('button', { name: 'Markdown list' }).click();
  await expect(dialog).toContainText('- Escape \\</text\\>\\<script\\>\\&amp; \\*all\\*');
  await dialog.getByRole('textbox').fill('v1.0..nowhere');
  await expect(dialog.getByRole('alert')).toContainText('nowhere');
  await dialog.getByRole('textbox').fill('v1.0..v2.0');
  await expect(dialog.getByRole('listitem')).toHaveText(/Test Author3$/);
  await page.keyboard.press('Escape');

  await runCommand(page, 'Compare Branches');
  await dialog.getByRole('combobox').fill('v2.0');
  await page.keyboard.press('Enter');
  await expect(only('v2.0')).toContainText('main has every commit of v2.0');
  repo.commit('Made outside');
  await expect(subjects('main')).toHaveText(['Made outside', 'Fix a', 'Only on main']);
});
