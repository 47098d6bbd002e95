import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import which from 'which';
import { root } from '../../electron/scripts/install.js';
import { tempFolder, TestRepository } from '../support/git';
import { sweep } from '../support/thorough';
import { expect, inElectron, test } from './support';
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

test.skip(!inElectron() || process.platform !== 'linux', 'Needs Electron, on Linux.');
test.describe.configure({ timeout: 1_200_000 });

let prefix: string;
test.beforeEach(() => chmodSync((prefix = mkdtempSync(join(tmpdir(), 'plait-prefix-'))), 0o755));
test.afterEach(() => rmSync(prefix, { recursive: true, force: true }));

const plait = () => join(prefix, 'bin/plait');
const electronPackage = () => join(prefix, 'lib/node_modules/plait/node_modules/electron');

/** As typed in a terminal: without the variables of the npm that may be running these tests. */
function npm(...args: string[]) {
  const env = Object.entries(process.env).filter(([name]) => !name.startsWith('npm_'));
  return output('npm', args, tempFolder(), Object.fromEntries(env));
}

const installGlobally = (source: string) =>
  npm('install', '--global', '--prefix', prefix, '--prefer-offline', source);

/** A folder to stand for Electron's, whose program is the given shell script. */
function runtime(script: string) {
  const folder = tempFolder();
  writeFileSync(join(folder, 'electron'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return folder;
}

/** The real Electron, posing as a current one so that the page is served as users get it. */
function debuggableRuntime() {
  const poser = join(tempFolder(), 'poser.cjs');
  writeFileSync(
    poser,
    `Object.defineProperty(process.versions, 'electron', { value: '45.0.0' });
    require('electron').protocol.registerBufferProtocol = undefined;
    require(process.argv.at(-2));`,
  );
  const words = [process.env.PLAIT_TEST_ELECTRON, ...debuggingSwitches, poser];
  return runtime(`exec '${words.join("' '")}' "$@"`);
}

/** Serves a release in the way that Electron's installer expects of a mirror. */
async function serveRelease(folder: string, electron: string) {
  await output('zip', ['release.zip', 'electron'], folder);
  const zip = readFileSync(join(folder, 'release.zip'));
  const name = `electron-v${electron}-linux-${process.arch}.zip`;
  const sums = `${createHash('sha256').update(zip).digest('hex')} *${name}\n`;
  const server = createServer(({ url }, response) =>
    response.end(url!.endsWith(name) ? zip : sums),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const mirror = `http://127.0.0.1:${server.address().port}/`;
  return { server, env: { ELECTRON_MIRROR: mirror, electron_use_remote_checksums: '1' } };
}

/** Runs `plait` as a user who cannot write where it is installed, as after `sudo npm install`. */
async function expectDownloadIntoCache() {
  const { version: electron } = JSON.parse(readFileSync(join(electronPackage(), 'package.json')));
  const release = await serveRelease(runtime('echo "$0"'), electron);
  const home = mkdtempSync(join(prefix, 'home-'));
  chmodSync(home, 0o777);
  chmodSync(electronPackage(), 0o555);
  // If the download fails, no browser can be found, so none opens.
  const PATH = home;
  const env = appEnv({
    home,
    env: { ...release.env, PATH, ELECTRON_OVERRIDE_DIST_PATH: undefined },
  });
  const asUser =
    process.getuid!() === 0 ? ['--reuid=65534', '--regid=65534', '--clear-groups'] : [];
  const run = async () => {
    const args = [...asUser, process.execPath, plait()];
    const { address: firstLine, stop } = await serve(args, home, env, which.sync('setpriv'));
    await stop();
    return firstLine;
  };
  const downloaded = join(home, `.cache/plait/electron-${electron}/dist/electron`);
  try {
    expect(await run()).toBe(downloaded);
    release.server.close();
    expect(await run()).toBe(downloaded);
  } finally {
    release.server.close();
    chmodSync(electronPackage(), 0o755);
  }
}

test('from a packed tarball: both commands, the window, its download and the browser', async () => {
  const folder = tempFolder();
  await npm('pack', root, '--pack-destination', folder);
  await installGlobally(join(folder, `plait-${version}.tgz`));
  await expectWorkingCommands(join(prefix, 'bin'), appEnv());

  const git = smallRepository();
  const env = { ELECTRON_OVERRIDE_DIST_PATH: debuggableRuntime() };
  const window = await attach(plait(), [], git.path, appEnv({ env }));
  await expectWorkingWindow(window.page, git).finally(window.stop);

  await expectDownloadIntoCache();

  const noDisplay = appEnv({ env: { DISPLAY: undefined, WAYLAND_DISPLAY: undefined } });
  const { address, stop } = await serve([], git.path, noDisplay, plait());
  const page = await fetch(address).then((response) => response.text());
  expect(await stop()).toContain('starting in the browser instead');
  expect(page).toContain('<title>Plait</title>');
});

test('from a Git URL: npm builds the same package', async () => {
  test.skip(sweep(true, false), 'Installs and builds everything again: set PLAIT_TEST_THOROUGH.');
  // The files as they are now, committed or not.
  const source = TestRepository.init();
  source.git('--work-tree', root, 'add', '--all');
  source.git('commit', '--quiet', '--message', 'Plait');
  await installGlobally(`git+${pathToFileURL(source.path)}`);

  const installed = join(prefix, 'lib/node_modules/plait');
  expect(lstatSync(installed).isDirectory()).toBe(true);
  await expectWorkingCommands(join(prefix, 'bin'), appEnv());
  for (const part of ['main/index.cjs', 'thread/index.cjs', 'renderer/index.html'])
    expect(existsSync(join(installed, 'dist', part)), part).toBe(true);
  await expectDownloadIntoCache();
});
