import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from '../../electron/scripts/install.js';
import { prepareHost } from '../e2e/support/host';
import { launchPlait, type LaunchOptions } from '../e2e/support/launch';
import { confirmDialog } from '../e2e/support/menus';
import { removeTempFolders, tempFolder } from '../support/git';

// usage: npm run screenshots -- [repository [revision]]
// The history is pictured on the given repository, and the rest on the sample.
const [repository, revision] = process.argv.slice(2);
const folder = join(root, 'assets/screenshots');

async function picture(name: string, cwd: string, args: string[], options: LaunchOptions, arrange) {
  const { page, close } = await launchPlait(cwd, args, options);
  const click = (button: string) =>
    page.getByRole('button', { name: button, exact: true }).first().click();
  try {
    await page.waitForSelector('[data-shown-commit]');
    await arrange(page, click);
    await page.mouse.move(100, 700);
    // Syntax colour arrives a moment later, and toasts leave.
    await page.waitForTimeout(8000);
    await page.screenshot({ path: join(folder, `${name}.png`) });
  } finally {
    await close();
  }
}

mkdirSync(folder, { recursive: true });
const host = await prepareHost();
try {
  const given = repository && resolve(process.env.INIT_CWD ?? '.', repository);
  await picture('history', given ?? tempFolder(), given ? [] : ['--demo'], {}, async (page) => {
    await page.waitForSelector('[data-commit-count]');
    if (!revision) return;
    await page.keyboard.press('ControlOrMeta+G');
    await page.getByRole('combobox').fill(revision);
    await page.keyboard.press('Enter');
  });

  await picture('resolver', tempFolder(), ['--demo'], {}, async (page, click) => {
    await click('Try the Merge');
    await confirmDialog(page.getByRole('dialog'), 'Merge and Resolve');
    await page.getByText('quote.js').first().click();
    await click('Resolve Simple Ones (1)');
  });

  await picture(
    'bisect',
    tempFolder(),
    ['--demo'],
    { colorScheme: 'dark' },
    async (page, click) => {
      await click('Hunt a Bug');
      await click('Start Bisect');
      await click('Good');
    },
  );
} finally {
  host.stop();
  removeTempFolders();
}
