import { expect, type Locator } from '@playwright/test';

/** Picks from the context menu of a row, label or file. */
export async function chooseFromMenu(target: Locator, name: string | RegExp) {
  await target.click({ button: 'right' });
  await target.page().getByRole('menu').getByText(name).click();
}

/** Presses a button of the dialog on top, and waits for that dialog to close. */
export async function confirmDialog(dialog: Locator, name: string) {
  await dialog.getByRole('button', { name, exact: true }).click();
  await expect(dialog).toBeHidden();
}
