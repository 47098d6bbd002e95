import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { fetchOnDemandFor } from '../../core/service/on-demand';
import { trustRequestOf } from '../../core/service/operations/trust';
import { openRepository } from '../../core/store/repository';
import { startDaemon, stopServers } from '../support/servers';
import { ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { cloned, fail, Pair, succeed } from './pair';

afterAll(stopServers);

test('a partial clone fetches what a command needs, in one request', async () => {
  const served = new ServedProject().withHistory();
  const daemon = await startDaemon(served.root);
  const pair = await Pair.clone(`--filter=blob:none ${daemon.url}/project.git`);
  const { ours } = pair;
  const requestsFor = async (command: string) => {
    await daemon.set();
    const { stdout } = await succeed(ours, command);
    return { stdout, count: (await daemon.seen()).requests.length };
  };
  const missing = () =>
    ours.git('rev-list', '--objects', '--all', '--missing=print').match(/^\?/gm);
  served.grow('main', 3);
  await pair.same('fetch');
  expect(missing()).toHaveLength(17);
  expect((await requestsFor('diff --name-only --no-renames v1 origin/main')).count).toBe(0);
  expect(await requestsFor('diff v1 origin/main')).toEqual({
    stdout: `${served.git('diff', 'v1', 'main')}\n`,
    count: 1,
  });
  served.grow('main', 1, 'main~5');
  // Keeping the dropped commits for undo must not fetch their files.
  expect((await requestsFor('fetch')).count).toBe(1);
  expect((await requestsFor('switch topic')).count).toBe(1);
  expect(ours.git('status', '--short')).toBe('');
  const left = missing()!.length;
  ours.commit('Mine', { 'main.txt': 'mine' });
  await succeed(ours, 'push');
  expect(missing()).toHaveLength(left);
  for (const repository of [ours, served]) expectSound(repository);
  const offline = { GIT_NO_LAZY_FETCH: '1' };
  expect(await fail(ours, 'show main~2:main.txt', offline)).toContain('has not been downloaded');
  ours.git('remote', 'set-url', 'origin', `${served.root}/gone`);
  expect(await fail(ours, 'switch -d main~2')).toContain('could not be downloaded');
  expect(ours.git('status', '--short', '--branch')).toBe('## topic...origin/topic');
});

test('trees can be left out too, and browsing runs no program of the repository', async () => {
  const served = new ServedProject().withHistory();
  const clone = await cloned(`file://${served.path}`, '--filter=tree:0');
  expect((await succeed(clone, 'show v1')).stdout).toBe(`${served.git('show', 'v1')}\n`);
  expectSound(clone);
  const mark = join(served.root, 'ran');
  clone.git('config', 'remote.origin.uploadpack', `touch ${mark}; git-upload-pack`);
  const repository = openRepository(clone.path, { env: clone.env });
  const id = served.git('rev-parse', 'topic:topic.txt');
  fetchOnDemandFor(repository, {}, () => undefined);
  expect(() => repository.objects.read(id)).toThrow(expect.objectContaining({ code: 'untrusted' }));
  expect(existsSync(mark)).toBe(false);
  fetchOnDemandFor(
    repository,
    { trusted: [trustRequestOf(repository).fingerprint] },
    () => undefined,
  );
  expect(repository.objects.read(id).type).toBe('blob');
  expect(existsSync(mark)).toBe(true);
  repository.close();
});
