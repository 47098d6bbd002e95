import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { account, startImap, startSmtp, whyNoImap } from '../patches/mail-servers';
import { conflictingSeries, saved } from '../patches/support';
import { tempFolder } from '../support/git';
import { makeCertificate } from '../support/servers';
import { expectSound, filesIn, snapshotOf } from '../support/snapshot';
import { expect, plaitOf, test } from './support';
import { runCommand, sidebarItem } from './support/history';
import { chooseFromMenu, confirmDialog } from './support/menus';
import { undoToast } from './support/notices';

async function drop(page: Page, files: string[]) {
  const devtools = await plaitOf(page).context.newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await devtools.send('Input.dispatchDragEvent', { type, x: 400, y: 300, data });
  }
}

test('a series is exported, imported through a conflict and undone, and a diff applied', async ({
  openPlait,
}) => {
  const { git } = conflictingSeries();
  const page = await openPlait(git.path);
  const dialog = page.getByRole('dialog');
  const folder = tempFolder();
  await chooseFromMenu(sidebarItem(page, 'topic'), 'Export as Patches…');
  await expect(dialog.getByRole('region', { name: 'Preview' })).toContainText(
    '[PATCH 1/3] Add a file',
  );
  await dialog.getByLabel('Cover letter', { exact: true }).check();
  await dialog.getByLabel('Subject of the cover letter').fill('Three edits');
  await dialog.getByLabel('Folder').fill(folder);
  await confirmDialog(dialog, 'Export');
  const names = Object.keys(filesIn(folder)).sort();
  expect(names).toEqual(
    ['0000-cover-letter', '0001-Add-a-file', '0002-Edit-line-five', '0003-Edit-b'].map(
      (it) => `${it}.patch`,
    ),
  );
  expect(readFileSync(`${folder}/${names[0]}`, 'utf8')).toContain(
    'Subject: [PATCH 0/3] Three edits',
  );

  const before = snapshotOf(git);
  await drop(
    page,
    names.reverse().map((name) => `${folder}/${name}`),
  );
  await expect(dialog.locator('.patch-list label')).toHaveText([
    'Three editsno patch',
    'Add a file',
    'Edit line fiveconflicts',
    'Edit b',
  ]);
  await confirmDialog(dialog, 'Import and Resolve');
  await expect(
    page.getByRole('heading', { name: 'Edit line five (incoming patch)' }),
  ).toBeVisible();
  await page.getByRole('button', { name: /^All from Edit line five/ }).click();
  await page.getByRole('button', { name: /^Mark Resolved/i }).click();
  const banner = page.getByRole('region', { name: 'Operation in progress' });
  await banner.getByRole('button', { name: 'Continue' }).click();
  await expect(banner).toBeHidden();
  expect(git.git('log', '-4', '--format=%s')).toBe(
    'Edit b\nEdit line five\nAdd a file\nEdit it otherwise',
  );
  expect(git.git('diff', 'topic')).toBe('');
  await undoToast(page, 'Finished');
  await expect.poll(() => snapshotOf(git)).toEqual(before);

  const diff = git.run(['diff', 'main', 'topic', '--', 'b.txt', 'new.txt']).stdout;
  await runCommand(page, 'Import or Apply Patches…');
  await dialog
    .locator('input[type=file]')
    .setInputFiles(saved(`\xef\xbb\xbf${diff.replaceAll('\n', '\r\n')}`));
  await expect(dialog).toContainText('2 files will change');
  await confirmDialog(dialog, 'Apply');
  expect(git.git('status', '--porcelain')).toBe(' M b.txt\n?? new.txt');
  await undoToast(page, 'Applied 1 patch');
  await expect.poll(() => snapshotOf(git)).toEqual(before);
  expectSound(git);
});

test('a series is reviewed, sent with a password that is kept nowhere, and saved as drafts', async ({
  openPlait,
}) => {
  const { git } = conflictingSeries();
  const certificate = makeCertificate();
  const smtp = await startSmtp({ certificate, needsLogin: true });
  const imap = whyNoImap ? null : await startImap(certificate);
  try {
    const settings = {
      'sendemail.smtpSslCertPath': certificate.certFile,
      'imap.host': `imaps://127.0.0.1:${imap?.securePort}`,
      ...{ 'imap.folder': 'Drafts', 'imap.user': account.user, 'imap.sslVerify': 'false' },
    };
    for (const setting of Object.entries(settings)) git.git('config', ...setting);
    const home = tempFolder('home');
    const page = await openPlait(git.path, [], { home });
    const named = (name: RegExp) => page.getByRole('dialog', { name });
    const [compose, review, login] = [/^Send patches/, /^Send 3 mails/, /^Sign in/].map(named);
    const signIn = async (password: string) => {
      await login.getByLabel('Password').fill(password);
      await page.keyboard.press('Enter');
    };
    await chooseFromMenu(sidebarItem(page, 'topic'), 'Send by Mail…');
    await compose.getByRole('button', { name: 'Send', exact: true }).click();
    const fields = {
      To: 'list@example.com',
      From: 'Ann <ann@example.com>',
      Server: '127.0.0.1',
      Port: `${smtp.port}`,
      User: account.user,
    };
    for (const [label, text] of Object.entries(fields))
      await compose.getByLabel(label, { exact: true }).fill(text);
    await compose.getByRole('button', { name: 'Review and Send…' }).click();
    await expect(review.getByRole('list', { name: 'Recipients' }).getByRole('listitem')).toHaveText(
      ['Tolist@example.com', 'CcTest Author <author@example.com>named in a patch'],
    );
    await review.getByRole('button', { name: 'Send' }).click();
    await signIn('guesswork');
    await expect(login).toContainText('refused the login');
    expect(smtp.received).toEqual([]);
    await signIn(account.password);
    await expect(page.locator('.toast')).toContainText('Sent 3 mails');
    expect(smtp.received).toMatchObject(
      Array(3).fill({ isSecure: true, to: ['list@example.com', 'author@example.com'] }),
    );
    if (imap) {
      await chooseFromMenu(sidebarItem(page, 'topic'), 'Send by Mail…');
      await compose.getByRole('button', { name: 'Save Drafts' }).click();
      await signIn(account.password);
      await expect(page.locator('.toast')).toContainText('Saved 3 drafts');
      expect(imap.takeDrafts().join()).toContain('Subject: [PATCH 3/3] Edit b');
    } else test.info().annotations.push({ type: 'skip', description: `Drafts: ${whyNoImap}` });
    await plaitOf(page).close();
    const kept = JSON.stringify([filesIn(home), filesIn(`${git.path}/.git`)]);
    expect([kept.includes(`${smtp.port}`), kept.includes(account.password)]).toEqual([true, false]);
  } finally {
    await Promise.all([smtp.stop(), imap?.stop()]);
  }
});
