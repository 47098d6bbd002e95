import type { Page } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import { tempFolder } from '../support/git';
import { declaredViews } from '../tour/inventory';
import { Findings, Tour } from '../tour/tour';
import { walkToBisect, walkToResolver, walkViews } from '../tour/walks';
import { expect, plaitOf, test } from './support';

type Shortcuts = [place: string, rows: [title: string, keys: string][]][];

const listedShortcuts = (page: Page): Promise<Shortcuts> =>
  page
    .locator('.shortcuts section')
    .evaluateAll((sections) =>
      sections.map(({ children: [heading, ...rows] }) => [
        heading.textContent,
        rows.map((row) => [...row.children].map((cell) => cell.textContent)),
      ]),
    );

function documentedShortcuts(): Shortcuts {
  const [, ...sections] = readFileSync(join(root, 'docs/shortcuts.md'), 'utf8').split('\n## ');
  return sections.map((text) => [
    text.split('\n')[0],
    [...text.matchAll(/^\| (.*?) +\| `(.*)` +\|$/gm)].map(([, title, keys]) => [title, keys]),
  ]);
}

/** The first two places are in force in every view. */
function clashesIn([[, everywhere], [, branches], ...places]: Shortcuts) {
  return places.flatMap(([, own]) =>
    [...everywhere, ...branches, ...own].filter(
      ([, keys], at, all) => all.findIndex(([, other]) => other === keys) < at,
    ),
  );
}

// `npm run tour` goes on to every dialog.
test('every view is accessible, and every shortcut is documented', async ({ openPlait }) => {
  test.slow();
  const page = await openPlait(tempFolder(), ['--demo']);
  const tour = new Tour(plaitOf(page), new Findings(), { isBrief: true });
  await page.keyboard.press('?');
  await page.locator('.shortcuts').waitFor();
  const shortcuts = await listedShortcuts(page);
  if (process.platform !== 'darwin') expect(documentedShortcuts()).toEqual(shortcuts);
  expect(clashesIn(shortcuts)).toEqual([]);
  await tour.escape();

  await walkToBisect(tour);
  await tour.press('Finish');
  await walkToResolver(tour);
  await tour.press('Abort');
  await tour.press('Hide this hint');
  await walkViews(tour);
  expect(tour.found.problems).toEqual([]);
  expect([...tour.found.views].sort()).toEqual(declaredViews().sort());
});
