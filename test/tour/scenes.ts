import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitLine, sidebarItem } from '../e2e/support/history';
import { chooseFromMenu } from '../e2e/support/menus';
import { everyKind } from '../support/conflicts';
import { leakyProject } from '../support/filtered-project';
import { tempFolder, TestRepository } from '../support/git';
import { startHttp, startSshd } from '../support/servers';
import { networkEnv, ServedProject } from '../support/servers/project';
import type { Tour } from './tour';
import { busySample, sampleOf, walkToBisect, walkToResolver, walkViews } from './walks';

/** One window of the tour. Without a folder, it shows a new sample repository. */
interface Scene {
  folder?(): string;
  host?: 'browser';
  walk(tour: Tour): Promise<void>;
}

const welcome: Scene = {
  folder: tempFolder,
  async walk(tour) {
    await tour.look('welcome');
    await tour.visitCommands();
    await tour.page.keyboard.press('?');
    await tour.visitDialog('Keyboard shortcuts');
  },
};

const browser: Scene = {
  folder: tempFolder,
  host: 'browser',
  async walk(tour) {
    await tour.press('Open Repository…');
    await tour.visitDialog('Open a repository');
  },
};

const commands: Scene = {
  async walk(tour) {
    await busySample(tour);
    await commitLine(tour.page, 'Print the delivery time').click();
    await tour.visitCommands();
  },
};

const menus: Scene = {
  async walk(tour) {
    const { page } = tour;
    await busySample(tour);
    const commit = commitLine(page, 'Print the delivery time');
    await tour.visitMenu('commit', commit);
    await tour.visitMenu('file', page.locator('.detail-pane .file-row').first());
    await tour.visitMenu('branch', sidebarItem(page, 'swiss-zone').first());
    await tour.visitMenu('remote-branch', sidebarItem(page, 'swiss-zone').last());
    await tour.visitMenu('remote', sidebarItem(page, 'origin'));
    await tour.visitMenu('tag', sidebarItem(page, 'v1.1'));
    await tour.visitMenu('stash', page.getByRole('treeitem', { name: /A shorter README/ }));
    await tour.press(/^Changes/);
    for (const name of ['notes.txt', 'quote.js'])
      await tour.visitMenu(name, page.locator('[data-view=changes] .file-row', { hasText: name }));
  },
};

const everyday: Scene = {
  async walk(tour) {
    const { page } = tour;
    const { git } = await busySample(tour);
    await page.keyboard.press('ControlOrMeta+F');
    await tour.look('search-suggestions');
    await page.keyboard.type('fee');
    await page.keyboard.press('Enter');
    await page.locator('.commit-line.is-hit').first().waitFor();
    await tour.look('search');
    await tour.press('Side by side');
    await tour.run('Maximise Commit');
    await tour.look('maximised');
    await tour.run('Maximise Commit');

    await tour.run('Settings…');
    await tour.lookAtDialog('Settings');
    for (const tab of (await tour.dialog.getByRole('tab').all()).slice(1)) {
      await tab.click();
      await tour.look(`settings-${(await tab.textContent())!.toLowerCase().replace(' ', '-')}`);
    }
    await tour.escape();
    await sidebarItem(page, 'express-delivery').first().dblclick();
    await tour.visitDialog('Your changes are in the way');

    await tour.run('Stash Changes…');
    await tour.press(/^Stash/, tour.dialog);
    await page.locator('.toast').waitFor();
    await tour.run('Show Operations');
    await tour.visitDialog('Operations');
    git.write({ 'src/quote.js': 'Written in an editor.\n' });
    await tour.press(/^Undo/);
    await tour.visitDialog('That would overwrite later work');

    await tour.run('Share This Repository…');
    await tour.press('Start Sharing', tour.dialog);
    await page.getByRole('region', { name: 'Sharing' }).waitFor();
    await tour.look('sharing');
    await tour.press('Stop Sharing');
  },
};

const conflicts: Scene = {
  async walk(tour) {
    await walkToResolver(tour);
    await tour.press(/^Resolve Simple/);
    await tour.press('Base', tour.page.locator('.resolver > header'));
    await tour.page.keyboard.press('ControlOrMeta+F');
    await tour.page.getByRole('textbox', { name: 'Find in file' }).fill('postage');
    await tour.look('resolver-find');
    await tour.press('Mark Resolved');
    await tour.visitDialog('Conflict markers are left');
  },
};

const wholeFiles: Scene = {
  folder: () => everyKind().path,
  async walk(tour) {
    await tour.press(/^Conflicts/);
    for (const name of ['changed.txt', 'data.bin']) {
      await tour.page.getByRole('navigation').getByText(name, { exact: true }).click();
      await tour.page.getByRole('region', { name: `Conflicts in ${name}` }).waitFor();
      await tour.look(`conflict-in-${name}`);
    }
  },
};

const bisect: Scene = {
  async walk(tour) {
    await tour.press('Bisect');
    await tour.page.getByText('18 suspects').waitFor();
    await tour.look('bisect-start');
    await walkToBisect(tour);
    await tour.press('Run');
    await tour.page.getByText('First bad commit').waitFor({ timeout: 90_000 });
    await tour.look('bisect-result');
    await tour.press(/^Output on/);
    await tour.visitDialog(/^Output on/);
  },
};

const patches: Scene = {
  async walk(tour) {
    const { page } = tour;
    const git = await sampleOf(tour);
    const file = join(tempFolder(), 'express.mbox');
    writeFileSync(
      file,
      `${git.git('format-patch', '--stdout', 'main..feature/express-delivery')}\n`,
    );
    await tour.run('Import or Apply Patches…');
    await tour.dialog.locator('input[type=file]').setInputFiles(file);
    await tour.visitDialog(/^Import patches into/);

    await chooseFromMenu(sidebarItem(page, 'express-delivery'), 'Send by Mail…');
    const fields = { To: 'list@example.com', From: 'ann@example.com', Server: '127.0.0.1' };
    for (const [label, text] of Object.entries(fields))
      await tour.dialog.getByLabel(label, { exact: true }).fill(text);
    await tour.press('Review and Send…');
    await tour.visitDialog(/^Send \d mails/);
  },
};

const filtering: Scene = {
  folder() {
    const git = leakyProject();
    git.git('update-ref', 'refs/remotes/origin/main', 'main~3');
    return git.path;
  },
  async walk(tour) {
    await commitLine(tour.page, 'Rotate key').click();
    await chooseFromMenu(tour.page.getByText('secret.env').first(), 'Remove from History…');
    await tour.dialog.getByRole('list', { name: 'Removed files' }).waitFor();
    await tour.look('filter-preview');
    await tour.press('Rewrite History');
    await tour.lookAtDialog('History was rewritten');
    await tour.press('Forget for Good…');
    await tour.lookAtDialog('Forget the filtered data for good?');
    await tour.press('Forget for Good');
    await tour.visitDialog('Some data is still here');
  },
};

let server: ServedProject;
let clone: TestRepository;

const remotes: Scene = {
  folder() {
    server = new ServedProject().withHistory();
    clone = new TestRepository(tempFolder('work'), networkEnv());
    clone.git('clone', '-q', server.path, '.');
    clone.commit('Say it my way', { 'main.txt': 'mine\n' });
    server.grow('main', 2);
    return clone.path;
  },
  async walk(tour) {
    const toolbar = tour.page.getByRole('banner');
    await tour.press('Push', toolbar);
    await tour.press('Push', tour.dialog);
    await tour.visitDialog(/was rejected/);
    await tour.press('Fetch', toolbar);
    await tour.press('Details');
    await tour.visitDialog(/^Fetched/);
    await tour.press('Pull', toolbar);
    await tour.visitDialog(/have diverged/);

    const { url } = await startHttp(server.root, { login: 'ann:secret' });
    clone.git('remote', 'set-url', 'origin', `${url}/${server.name}`);
    await tour.press('Fetch', toolbar);
    await tour.visitDialog(/^Sign in/);

    const sshd = await startSshd();
    const knownHosts = join(sshd.folder, 'none-known');
    writeFileSync(knownHosts, '');
    clone.git('config', 'core.sshCommand', sshd.commandWith({ key: 'locked', knownHosts }));
    clone.git('remote', 'set-url', 'origin', sshd.url + server.path);
    await tour.press('Fetch', toolbar);
    await tour.lookAtDialog();
    await tour.press(/^Trust/, tour.dialog);
    await tour.lookAtDialog(/^Is this really/);
    await tour.press('Trust and Connect');
    await tour.visitDialog('Unlock your SSH key');
  },
};

export const scenes: Record<string, Scene> = {
  welcome,
  browser,
  views: { walk: walkViews },
  commands,
  menus,
  everyday,
  conflicts,
  wholeFiles,
  bisect,
  patches,
  filtering,
  remotes,
};
