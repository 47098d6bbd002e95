import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import which from 'which';
import { sandboxFlags } from '../../electron/launcher/electron-binary.js';
import { packArguments } from '../../electron/launcher/launch';
import { root } from '../../electron/scripts/install.js';
import { tempFolder } from '../support/git';
import { expect, inElectron, test } from './support';
import { expectGraph } from './support/history';
import {
  attach,
  debuggingSwitches,
  expectWorkingCommands,
  expectWorkingWindow,
  output,
  smallRepository,
  version,
} from './support/installed';
import { appEnv, serve } from './support/launch';

const hasTools = ['dpkg-deb', 'zip', 'unzip'].every((name) => which.sync(name, { nothrow: true }));
test.skip(!inElectron() || !(hasTools || process.env.CI), 'Needs Electron, dpkg, zip and unzip.');
test.describe.configure({ mode: 'serial' });

const packaging = join(root, 'electron/packaging');
let scratch: string;
let usr: string;

test.beforeAll(async () => {
  test.setTimeout(600_000);
  // Several copies of Electron would not fit in memory, where the other temporary folders are.
  scratch = mkdtempSync('/var/tmp/plait-make-');
  const env = { ...process.env, TMPDIR: scratch, ZIPOPT: '-0', DPKG_DEB_COMPRESSOR_TYPE: 'none' };
  await output('npm', ['run', 'make', '--', join(scratch, 'out')], root, env);
  await output('dpkg-deb', ['--extract', made('deb'), join(scratch, 'system')]);
  usr = join(scratch, 'system/usr');
});
test.afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function made(kind: 'deb' | 'zip') {
  const folder = join(scratch, 'out/make', kind, kind === 'zip' ? 'linux' : '', process.arch);
  return join(folder, readdirSync(folder)[0]);
}

/** A machine with neither Node nor Git. */
function bareEnv(env = {}) {
  const PATH = tempFolder('bin');
  symlinkSync(which.sync('readlink'), join(PATH, 'readlink'));
  return appEnv({ env: { PATH, ELECTRON_OVERRIDE_DIST_PATH: undefined, ...env } });
}

test('the deb and the zip hold the application, its licences and nothing else of ours', async () => {
  expect(await output('dpkg-deb', ['--field', made('deb'), 'Package', 'Version'])).toBe(
    `Package: plait\nVersion: ${version}\n`,
  );
  const listing = await output('dpkg-deb', ['--contents', made('deb')]);
  expect(listing).toMatch(/^-rwsr-xr-x root\/root .*\/chrome-sandbox$/m);
  expect(listing.match(/^[d-].{6}-.*/gm), 'closed to other users').toBeNull();

  const read = (path: string) => readFileSync(join(usr, path), 'utf8');
  const entry = read('share/applications/plait.desktop');
  expect(existsSync(join(usr, /^Exec=\/usr(\S+) %f$/m.exec(entry)![1]))).toBe(true);
  const icon = /^Icon=(.*)$/m.exec(entry)![1];
  expect(read(`share/icons/hicolor/scalable/apps/${icon}.svg`)).toContain('<svg');
  expect(read('share/doc/plait/copyright')).toBe(readFileSync(join(root, 'LICENSE'), 'utf8'));
  expect(read('lib/plait/LICENSE.electron.txt')).toContain('Electron');
  const app = 'lib/plait/resources/app';
  expect(readdirSync(join(usr, app))).toEqual(['assets', 'dist', 'package.json']);
  const licences = read(`${app}/dist/renderer/THIRD-PARTY-LICENSES.txt`);
  for (const name of ['react', '@fontsource-variable/inter', '@codemirror/legacy-modes'])
    expect(licences).toContain(`== ${name} `);

  const zipped = await output('unzip', ['-Z', made('zip')]);
  for (const program of ['plait', 'bin/plait', 'bin/plait-git'])
    expect(zipped).toMatch(new RegExp(`^-rwxr-xr-x .* Plait-linux-\\w+/${program}$`, 'm'));
});

test('the fuses are set', async () => {
  const reader = join(packaging, 'node_modules/@electron/fuses/dist/bin.js');
  const node = join(packaging, 'node_modules/node/bin/node');
  const fuses = await output(
    node,
    [reader, 'read', '--app', join(usr, 'lib/plait/plait')],
    root,
    {},
  );
  expect(fuses).toContain('RunAsNode is Enabled');
  expect(fuses).toContain('EnableNodeOptionsEnvironmentVariable is Disabled');
  expect(fuses).toContain('EnableNodeCliInspectArguments is Disabled');
  expect(fuses).not.toContain('GrantFileProtocolExtraPrivileges is Enabled');
});

test('both commands work with no Node on PATH, whatever NODE_OPTIONS says', async () => {
  const script = join(tempFolder(), 'intruder.cjs');
  writeFileSync(script, 'process.exit(7)');
  const env = bareEnv({ NODE_OPTIONS: `--require ${script}` });
  await expectWorkingCommands(join(usr, 'bin'), env);

  const git = smallRepository();
  const { address, stop } = await serve(['--no-open'], git.path, env, join(usr, 'bin/plait'));
  const page = await fetch(address).then((response) => response.text());
  await stop();
  expect(page).toContain('<title>Plait</title>');
});

test('the packaged application opens a repository, and plait hands it another', async () => {
  const [git, other] = [smallRepository(), smallRepository()];
  other.commit('Third', { 'more.txt': 'more\n' });
  const env = bareEnv();
  const args = [...sandboxFlags(), ...debuggingSwitches, '--inspect=0', packArguments([])];
  const { page, context, stop, log } = await attach(
    join(usr, 'lib/plait/plait'),
    args,
    git.path,
    env,
  );
  try {
    await expectWorkingWindow(page, git);
    expect(log()).not.toContain('Debugger listening');
    const [second] = await Promise.all([
      context.waitForEvent('page'),
      output(join(usr, 'bin/plait'), [other.path, 'main~2..main'], '/', env),
    ]);
    await expectGraph(second, other, 'main~2..main');
  } finally {
    await stop();
  }
});

// Forge's types are here only once it has been installed, so `npm run typecheck` cannot do this.
test('the packaging code is well typed', async () => {
  const tsc = join(root, 'node_modules/typescript-native/bin/tsc');
  expect(await output(process.execPath, [tsc, '--project', packaging])).toBe('');
});
