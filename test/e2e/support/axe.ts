import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';

/** Left to itself, the builder sends a megabyte of script twice for each run, and describes what passes. */
export async function axeFor(page: Page) {
  const isLoaded = await page.evaluate(() => 'axe' in window);
  return new AxeBuilder({ page, axeSource: isLoaded ? ';' : undefined })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] });
}
