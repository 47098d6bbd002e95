import { expect, type Page } from '@playwright/test';
import { axeFor } from './axe';

export const commitPane = (page: Page) => page.getByRole('region', { name: 'Commit', exact: true });
export const diffOf = (page: Page, path: string) =>
  page.getByRole('region', { name: 'Diff' }).getByRole('group', { name: path, exact: true });
export const fileRows = (page: Page) => commitPane(page).locator('.file-row');
export const fileNames = (page: Page) => fileRows(page).locator('.file-path');

export const paneButton = (page: Page, name: string) =>
  commitPane(page).getByRole('button', { name, exact: true });

export async function expectAccessiblePane(page: Page) {
  await expect(commitPane(page)).toHaveAttribute('aria-busy', 'false');
  await expectAccessible(page, '.detail-pane');
}

export async function expectAccessible(page: Page, area: string) {
  const axe = (await axeFor(page)).include(area);
  const { violations } = await axe.withTags(['wcag2a', 'wcag2aa']).analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual(
    [],
  );
}
