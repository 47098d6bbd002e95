import type { Page } from '@playwright/test';

export const toast = (page: Page, text: string) => page.locator('.toast', { hasText: text });

export const undoToast = (page: Page, text: string) =>
  toast(page, text).getByRole('button', { name: 'Undo' }).click();

export const bannerOf = (page: Page) => page.getByRole('region', { name: 'Operation in progress' });
