import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { WebSocket } from 'ws';
import { root } from '../../electron/scripts/install.js';
import { tempFolder, TestRepository } from '../support/git';
import { expect, test } from './support';
import { appEnv, launcher, serve } from './support/launch';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const run = (command: string, ...args: string[]) =>
  spawnSync(process.execPath, [join(root, manifest.bin[command]), ...args], { encoding: 'utf8' });

function startupAt(address: string) {
  const socket = new WebSocket(`${address}socket`, { origin: new URL(address).origin });
  socket.on('open', () => socket.send('{"kind":"call","id":1,"name":"app.start","input":{}}'));
  return new Promise((resolve, reject) => {
    socket.on('error', reject).on('message', (data) => resolve(JSON.parse(String(data)).output));
  }).finally(() => socket.close());
}

/** A folder to stand for Electron's, whose program is the given shell script. */
function standInElectron(script?: string) {
  const folder = tempFolder();
  if (script) writeFileSync(join(folder, 'electron'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return folder;
}

test('both commands tell their version, and plait its usage', () => {
  expect(run('plait', '--version').stdout).toBe(`plait ${manifest.version}\n`);
  expect(run('plait-git', '--version').stdout).toContain(manifest.version);
  expect(run('plait', '--help').stdout).toMatch(/^Usage: plait .*--no-open/s);
  const refused = run('plait', '--port', 'eighty');
  expect(refused.status).toBe(129);
  expect(refused.stderr).toBe('plait: --port needs a number from 0 to 65535, not "eighty".\n');
});

for (const [cause, hasDisplay, script] of [
  ['There is no display', false, 'exit 0'],
  ['There is no Electron at', true, undefined],
  ['Electron did not start (no libgtk)', true, 'echo no libgtk >&2; exit 127'],
] as const) {
  test(`falls back to the browser host in one line: ${cause}`, async () => {
    test.skip(process.platform !== 'linux', 'Other systems always have a display.');
    const git = TestRepository.init();
    const env = {
      DISPLAY: hasDisplay ? 'unused' : undefined,
      WAYLAND_DISPLAY: undefined,
      ELECTRON_OVERRIDE_DIST_PATH: standInElectron(script),
      // No browser can be found, so none opens.
      PATH: tempFolder(),
    };
    const { address, stop } = await serve([launcher], git.path, appEnv({ env }));
    const startup = await startupAt(address).catch(String);
    const lines = (await stop()).trimEnd().split('\n');
    expect(startup).toMatchObject({ host: 'browser', repository: { path: git.path } });
    expect(lines).toEqual([expect.stringContaining(cause)]);
  });
}

test('npm start takes paths from where npm was run', async () => {
  const git = TestRepository.init();
  const env = appEnv({ env: { INIT_CWD: dirname(git.path) } });
  const [, script] = manifest.scripts.start.split(' ');
  const { address, stop } = await serve([script, 'repo', '--all', '--no-open'], root, env);
  const startup = await startupAt(address).finally(stop);
  expect(startup.repository).toEqual({ path: git.path, name: 'repo', args: ['--all'] });
});
