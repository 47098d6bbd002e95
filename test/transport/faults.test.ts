import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { PlaitError } from '../../core/format/errors';
import { clone } from '../../core/operations/remotes/clone';
import { bundleWithEngine } from '../support/bundle';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { runProgram } from '../support/run-program';
import { startDaemon, startHttp, startWire, stopServers } from '../support/servers';
import { ServedProject } from '../support/servers/project';
import { expectSound, filesIn } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { cloned, cloneSite, fail, succeed } from './pair';

const root = tempFolder('served');
afterAll(stopServers);

/** As in Git, a fetch that fails leaves FETCH_HEAD empty. */
const contentsOf = (it: TestRepository) =>
  Object.entries(filesIn(join(it.path, '.git'))).filter(
    ([name, content]) => !name.endsWith('/') && !(name === 'FETCH_HEAD' && content === '644 '),
  );

/** A clone that is some commits behind a server, which it reaches through a wire. */
async function behindWire(name: string, start: typeof startDaemon | typeof startHttp) {
  const served = new ServedProject(root, name).withHistory();
  const wire = await startWire(await start(root));
  const behind = await cloned(`${wire.url}/${name}`);
  served.grow('main', 6);
  return { served, wire, behind };
}

const spread = (length: number, count: number) =>
  Array.from({ length: Math.min(count, length) }, (_, at) =>
    Math.floor((at * (length - 1)) / (Math.min(count, length) - 1)),
  );

test.each([
  ['git', startDaemon],
  ['http', startHttp],
])('over %s, a fetch that is cut, damaged or stalled changes nothing', async (name, start) => {
  const { served, wire, behind } = await behindWire(name, start);
  const before = contentsOf(behind);
  const packing = ['pack-objects', '-q', '--revs', '--thin', '--delta-base-offset', '--stdout'];
  const { length } = served.run(packing, { input: 'main\n^main~6\n' }).stdout;
  for (const inPack of [false, true]) {
    for (const at of spread(length, sweep(3, 200))) {
      await wire.set({ fault: 'cut', at, inPack });
      expect(await fail(behind, 'fetch'), `at ${at}`).toMatch(
        /connection ended|exchange with .* failed/,
      );
    }
  }
  for (const at of sweep([length - 700], [length - 700, length - 300])) {
    await wire.set({ fault: 'flip', at, inPack: true });
    expect(await fail(behind, 'fetch'), `at ${at}`).toMatch(/pack|Pack/);
  }
  await wire.set({ fault: 'stall', at: length - 300, inPack: true });
  const isHttp = name === 'http';
  const limit = isHttp ? 'http.lowSpeedLimit=1000000 -c http.lowSpeedTime' : 'plait.stallTimeout';
  const said = await fail(behind, `-c ${limit}=1 fetch`);
  expect(said).toContain(isHttp ? 'ran below' : 'has not answered for 1 s');
  expect(contentsOf(behind)).toEqual(before);
  await wire.set();
  await succeed(behind, 'fetch');
  expectSound(behind);
});

test('a push that is cut or damaged moves no ref on either side', async () => {
  const { served, wire, behind } = await behindWire('push', startDaemon);
  behind.commit('Mine', { mine: randomBytes(3000) });
  const refs = () => [served, behind].map((it) => it.git('for-each-ref'));
  const before = refs();
  for (const at of spread(3000, sweep(3, 200))) {
    await wire.set({ fault: 'cut', way: 'up', at });
    expect(await fail(behind, 'push origin HEAD:mine'), `at ${at}`).toContain('connection ended');
  }
  await wire.set({ fault: 'flip', way: 'up', at: 2000 });
  expect(await fail(behind, 'push origin HEAD:mine')).toContain('the pack was not accepted');
  expect(refs()).toEqual(before);
  expectSound(served);
});

test('a clone that is cut or cancelled leaves nothing behind', async () => {
  const served = new ServedProject(root, 'cancel').withHistory();
  const wire = await startWire(await startDaemon(root));
  const { outside } = cloneSite();
  const url = `${wire.url}/${served.name}`;
  await wire.set({ fault: 'cut', at: 2000 });
  await fail(outside, `clone ${url} a/b`);
  expect(readdirSync(outside.path)).toEqual([]);
  for (const moment of ['Receiving objects', 'Checking out files', 'a silent server']) {
    await wire.set(moment === 'a silent server' ? { fault: 'stall', at: 0 } : {});
    let isCancelled = false;
    let polls = 0;
    const context = {
      env: outside.env,
      onProgress: ({ label }) => void (isCancelled ||= label === moment),
      throwIfCancelled() {
        if (isCancelled || (moment === 'a silent server' && ++polls > 6)) {
          throw new PlaitError('cancelled', 'Cancelled.');
        }
      },
    };
    expect(() => clone({ url, folder: outside.path, cwd: outside.path }, context), moment).toThrow(
      'Cancelled',
    );
    expect(readdirSync(outside.path)).toEqual([]);
  }
});

test("a process that is killed leaves a finished clone's folder, and no other", async () => {
  const script = await bundleWithEngine(`
    import { writeFileSync } from 'node:fs';
    import { FolderClaim } from 'core/operations/remotes/clone-folder';
    for (const name of ['finished', 'half/done']) {
      const claim = new FolderClaim(process.cwd() + '/' + name);
      for (const file of ['/.git', '/file']) writeFileSync(name + file, '');
      if (name === 'finished') claim.release();
    }
    process.kill(process.pid, 'SIGKILL');`);
  const { path, env } = cloneSite().outside;
  expect(runProgram(process.execPath, [script], { cwd: path, env }).status).not.toBe(0);
  await expect.poll(() => readdirSync(path), { timeout: 60_000 }).toEqual(['finished']);
  expect(readdirSync(join(path, 'finished')).sort()).toEqual(['.git', 'file']);
});

test('history with a hole in it, or a false object, moves no ref', async () => {
  const served = new ServedProject(root, 'holes').withHistory();
  const dumb = await startHttp(root, { dumb: true });
  const repository = TestRepository.init();
  served.git('update-server-info');
  const file = join(
    served.path,
    served.git('rev-parse', 'main:main.txt').replace(/../, 'objects/$&/'),
  );
  served.git('bundle', 'create', '-q', `${root}/part.bundle`, 'main~1..main');
  expect(await fail(repository, `fetch ${root}/part.bundle main:x`)).toContain(
    served.git('rev-parse', '--short', 'main~1'),
  );
  // The same pack, in a bundle that claims to need nothing.
  const head = served.git('rev-parse', 'main');
  const pack = served.run(['pack-objects', '-q', '--stdout'], { input: `${head}\n` }).stdout;
  writeFileSync(
    `${root}/false.bundle`,
    `# v2 git bundle\n${head} refs/heads/main\n\n${pack}`,
    'latin1',
  );
  expect(await fail(repository, `fetch ${root}/false.bundle main:x`)).toContain('was not sent');
  rmSync(file);
  expect(await fail(repository, `fetch ${dumb.url}/holes main:x`)).toContain('lacks object');
  writeFileSync(file, deflateSync('blob 5\0other'));
  expect(await fail(repository, `fetch ${dumb.url}/holes main:x`)).toContain(
    'not what its name says',
  );
  expect(repository.git('for-each-ref')).toBe('');
});

test("a server's ref names cannot lead out of refs", async () => {
  const served = new ServedProject(root, 'names').withHistory();
  const dumb = await startHttp(root, { dumb: true });
  const id = served.git('rev-parse', 'main');
  const names = ['main', '../../../../escaped', 'a.lock'].map(
    (name) => `${id}\trefs/heads/${name}\n`,
  );
  served.write({ 'info/refs': names.join('') });
  const repository = await cloned(`${dumb.url}/names`);
  expect((await plaitGit(repository, ['fetch'])).status).toBe(0);
  expect(repository.git('branch', '-r')).toBe('  origin/HEAD -> origin/main\n  origin/main');
  expect(existsSync(join(repository.path, 'escaped'))).toBe(false);
  expectSound(repository);
});
