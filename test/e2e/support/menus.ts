import { expect, type Locator } from '@playwright/test';

/** Picks from the context menu of a row, label or file, or from a submenu of it. */
export async function chooseFromMenu(target: Locator, name: string | RegExp) {
  await target.click({ button: 'right' });
  const menus = target.page().getByRole('menu');
  const item = menus.getByText(name);
  await menus.waitFor();
  for (const submenu of await menus.locator('[aria-haspopup]').all()) {
    if ((await item.count()) > 0) break;
    await submenu.click();
    await expect(submenu).toHaveAttribute('aria-expanded', 'true');
  }
  await item.click();
}

/** Presses a button of the dialog on top, and waits for that dialog to close. */
export async function confirmDialog(dialog: Locator, name: string) {
  await dialog.getByRole('button', { name, exact: true }).click();
  await expect(dialog).toBeHidden();
}
