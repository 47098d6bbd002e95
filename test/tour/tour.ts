import AxeBuilder from '@axe-core/playwright';
import { expect, type Locator } from '@playwright/test';
import { join } from 'node:path';
import { runCommand } from '../e2e/support/history';
import { resize, type RunningPlait } from '../e2e/support/launch';

const sizes = { large: { width: 1440, height: 900 }, small: { width: 1024, height: 700 } };

/** These ask through the system's own dialogs, or lead to a view. */
const withoutDialog =
  /^(Open Repository|Save a Copy As|Save Bisect Log|Resolve Conflicts|Search in Files|Go to File)…/;

/** What a whole tour has met, over all its windows. */
export class Findings {
  readonly problems: string[] = [];
  readonly stops = new Set<string>();
  readonly dialogs = new Set<string>();
  readonly views = new Set<string>();
  readonly commands = new Set<string>();
}

interface TourOptions {
  /** Where to write screenshots. With it, each stop is also seen in the small window. */
  pictures?: string;
  /** At a third of the cost: the themes take turns, and what surrounds the views is checked once. */
  isBrief?: boolean;
}

/** Walks one window, and checks whatever it is asked to look at. */
export class Tour {
  private hasAxe = false;

  constructor(
    readonly plait: RunningPlait,
    readonly found = new Findings(),
    private readonly options: TourOptions = {},
  ) {}

  get page() {
    return this.plait.page;
  }

  /** The one on top. */
  get dialog() {
    return this.page.locator('.dialog').last();
  }

  press(name: string | RegExp, within: Locator = this.page.locator('body')) {
    return within.getByRole('button', { name, exact: true }).first().click();
  }

  run(command: string) {
    return runCommand(this.page, command);
  }

  /** Checks the dialog on top, or else the whole window, in both themes. */
  async look(name: string) {
    const { page, found } = this;
    await this.settle();
    found.stops.add(name);
    const isDialog = await this.dialog.isVisible();
    if (isDialog) found.dialogs.add(await this.dialogTitle());
    const shown = page.locator('.view:not([inert])');
    for (const view of await shown.all()) found.views.add((await view.getAttribute('data-view'))!);
    const { isBrief, pictures } = this.options;
    const themes = ['light', 'dark'] as const;
    const area = isBrief && found.stops.size > 1 ? '.view:not([inert])' : 'html';
    for (const theme of isBrief ? [themes[found.stops.size % 2]] : themes) {
      await this.setTheme(theme);
      for (const problem of await this.violations(area, !isBrief && theme === 'dark'))
        found.problems.push(`${name} (${theme}): ${problem}`);
      await this.picture(`${name}.large.${theme}`);
    }
    if (pictures) await this.lookWhenSmall(name);
    if (!isBrief) await this.setTheme('light');
  }

  /** Looks at a dialog that is opening, unless one of its title has been seen. */
  async lookAtDialog(title?: string | RegExp) {
    const dialog = title ? this.page.getByRole('dialog', { name: title }) : this.dialog;
    await dialog.waitFor();
    await this.settle();
    const shown = await this.dialogTitle();
    if (!this.found.dialogs.has(shown)) await this.look(slug(shown));
    if (!(await this.dialog.evaluate((it) => it.contains(document.activeElement))))
      this.found.problems.push(`${shown}: the focus is outside the dialog`);
  }

  /** The same, and Escape must close it and give the focus back. */
  async visitDialog(title?: string | RegExp) {
    await this.lookAtDialog(title);
    await this.escape();
  }

  async escape() {
    const { page } = this;
    const [title, open] = [await this.dialogTitle(), await page.locator('.dialog').count()];
    await page.keyboard.press('Escape');
    await expect(page.locator('.dialog'), `Escape closes ${title}`).toHaveCount(open - 1);
    await page
      .waitForFunction(() => document.activeElement !== document.body, null, { timeout: 2000 })
      .catch(() => this.found.problems.push(`${title}: the focus is lost when it closes`));
  }

  /** Opens every dialog that the palette offers now, so that a new one needs no stop of its own. */
  async visitCommands() {
    await this.page.keyboard.press('ControlOrMeta+K');
    await this.lookAtDialog('Command palette');
    const titles = await this.dialog.locator('[role=option] .truncate').allTextContents();
    await this.escape();
    for (const title of this.untried(titles)) {
      await this.run(title);
      await expect(this.page.getByRole('dialog', { name: 'Command palette' })).toBeHidden();
      await this.visitDialog();
    }
  }

  /** The same for a context menu. What its submenus hold is in the palette too. */
  async visitMenu(name: string, target: Locator) {
    const items = this.page.getByRole('menu').locator('[role^=menuitem] .truncate');
    await target.click({ button: 'right' });
    await items.first().waitFor();
    const titles = await items.allTextContents();
    await this.picture(`menu-of-${name}.large.light`);
    for (const problem of await this.violations('[role=menu]', false))
      this.found.problems.push(`menu of ${name}: ${problem}`);
    await this.page.keyboard.press('Escape');
    for (const title of this.untried(titles)) {
      await target.click({ button: 'right' });
      await items.getByText(title, { exact: true }).click();
      await this.visitDialog();
    }
  }

  private untried(titles: string[]) {
    const { commands } = this.found;
    return titles.filter(
      (it) => it.endsWith('…') && !withoutDialog.test(it) && !commands.has(it) && commands.add(it),
    );
  }

  private async dialogTitle() {
    return (await this.dialog.locator('h2').first().textContent())!;
  }

  private async settle() {
    const busy = '.loading-state, .dialog .spinner, [aria-busy=true]';
    await expect(this.page.locator(busy).filter({ visible: true })).toHaveCount(0, {
      timeout: 30_000,
    });
    // Previews and syntax colour give no sign that they are on their way.
    if (this.options.pictures) await this.page.waitForTimeout(350);
  }

  private async setTheme(colorScheme: 'light' | 'dark') {
    await this.page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await expect(this.page.locator('html')).toHaveAttribute('data-theme', colorScheme);
  }

  private async lookWhenSmall(name: string) {
    await resize(this.plait, sizes.small);
    await this.page.waitForTimeout(150);
    for (const theme of ['dark', 'light'] as const) {
      await this.setTheme(theme);
      await this.picture(`${name}.small.${theme}`);
    }
    await resize(this.plait, sizes.large);
  }

  private async picture(name: string) {
    if (this.options.pictures)
      await this.page.screenshot({ path: join(this.options.pictures, `${name}.png`) });
  }

  /** Serious and critical ones. A theme changes nothing but contrast. */
  private async violations(selector: string, onlyContrast: boolean): Promise<string[]> {
    // The builder loads axe anew for each run, which costs more than the run.
    if (!this.hasAxe)
      await new AxeBuilder({ page: this.page })
        .setLegacyMode()
        .withRules('document-title')
        .analyze();
    this.hasAxe = true;
    return this.page.evaluate(
      async ([selector, onlyContrast]) => {
        const area = [...document.querySelectorAll(`${selector}, .dialog`)].at(-1);
        const { violations } = await window.axe.run(area, {
          resultTypes: ['violations'],
          ...(onlyContrast && { runOnly: ['color-contrast', 'link-in-text-block'] }),
        });
        return violations
          .filter(({ impact }) => impact === 'serious' || impact === 'critical')
          .map(
            ({ id, nodes }) =>
              `${id} (${nodes.length}) ${nodes[0].html.slice(0, 200)}\n${nodes[0].failureSummary}`,
          );
      },
      [selector, onlyContrast],
    );
  }
}

const slug = (title: string) =>
  title
    .toLowerCase()
    .replace(/\b[0-9a-f]{7}\b/g, '')
    .match(/\w+/g)!
    .join('-');
