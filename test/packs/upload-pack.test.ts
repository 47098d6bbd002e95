import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { delimiterPacket, encodeLines, flushPacket } from '../../core/format/pkt-line';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound, storedObjects } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { editedProject, gitClient, gitSucceeds, startServers } from './support';

let servers: Awaited<ReturnType<typeof startServers>>;
let project: TestRepository;
beforeAll(async () => {
  servers = await startServers();
  project = editedProject();
  project.git('config', 'uploadpack.allowFilter', 'true');
  project.git('config', 'uploadpack.allowAnySHA1InWant', 'true');
});
afterAll(() => servers.stop());

function stateOf(clone: TestRepository) {
  const shallow = join(clone.path, '.git/shallow');
  return {
    refs: clone.git('for-each-ref', '--format=%(objectname) %(refname) %(symref)'),
    head: readFileSync(join(clone.path, '.git/HEAD'), 'utf8'),
    shallow: existsSync(shallow) ? readFileSync(shallow, 'utf8') : null,
    objects: storedObjects(clone),
  };
}

const newFolder = () => new TestRepository(tempFolder(), project.baseEnv);

describe.each([
  ['git', 2],
  ['git', 0],
  ['http', 2],
  ['http', 0],
] as const)('Git as a client over %s, in version %i', (transport, version) => {
  /** Takes the same steps against Git's own server and ours. Each must end in the same state. */
  async function expectLikeGits(source: TestRepository, cloneFlags: string, ...steps: string[]) {
    const [theirs, ours] = [newFolder(), newFolder()];
    for (const step of [
      `clone -n -q -c protocol.version=${version} ${cloneFlags} URL .`,
      ...steps,
    ]) {
      const argsFor = (url: string) =>
        step.split(/ +/).map((word) => (word === 'URL' ? url + source.path : word));
      await gitSucceeds(theirs, ...argsFor(transport === 'http' ? servers.gitsHttp : 'file://'));
      await gitSucceeds(ours, ...argsFor(servers[transport]));
      expect(stateOf(ours), step).toEqual(stateOf(theirs));
    }
    expectSound(ours);
    return ours;
  }

  test('clones one branch, then fetches the rest past commits of its own', async () => {
    const clone = await expectLikeGits(project, '--single-branch -b side');
    const local = Array.from(
      { length: 40 },
      (_, nth) =>
        `commit refs/heads/side\ncommitter A <a@example.com> ${1_700_000_000 + nth} +0000\ndata 0\n${nth ? '' : 'from refs/heads/side^0\n'}`,
    );
    clone.gitWithInput(local.join(''), 'fast-import', '--quiet');
    const { stderr } = await gitSucceeds(clone, 'fetch', '--progress', 'origin', 'main:main');
    const needed = project.git('rev-list', '--objects', 'main', 'v2', '^side').split('\n').length;
    expect(stderr).toContain(`remote: Total ${needed} `);
    expect(clone.git('rev-parse', 'main', 'v2')).toBe(project.git('rev-parse', 'main', 'v2'));
    expectSound(clone);
  });

  // Cutting history is the same code for all four, so a quick run tries it in each version once.
  if (sweep((transport === 'git') !== (version === 2), false)) return;

  test('deepens step by step', async () => {
    await expectLikeGits(
      project,
      '--depth 2',
      'fetch --deepen 3',
      'fetch --depth 13',
      'fetch --depth 3',
      'fetch --unshallow',
    );
  });

  test('cuts history by date and by ref', async () => {
    await expectLikeGits(project, '--shallow-since=@1600001500', 'fetch --shallow-exclude=v1');
  });

  if (transport === 'http') return;

  test('makes partial clones, and is sent blobs on demand', async () => {
    await expectLikeGits(project, '--filter=blob:limit=2k');
    await expectLikeGits(project, '--filter=tree:0 --depth 3', 'checkout -q main');
  });

  test('clones a shallow, an empty and a SHA-256 repository', async () => {
    const shallow = newFolder();
    shallow.git('clone', '-q', '--bare', '--depth=4', `file://${project.path}`, '.');
    await expectLikeGits(shallow, '');
    await expectLikeGits(TestRepository.init('--bare', '-b', 'trunk'), '');
    await expectLikeGits(editedProject('--object-format=sha256'), '');
  });

  test('is not shown hidden refs, and is told of a missing object', async () => {
    const source = editedProject();
    source.git('config', 'transfer.hideRefs', 'refs/tags/');
    source.git('config', 'uploadpack.hideRefs', '!refs/tags/v1');
    const clone = await expectLikeGits(source, '');
    expect(clone.git('tag')).toBe('v1');
    const { status, stderr } = await gitClient(clone, 'fetch', 'origin', '1'.repeat(40));
    expect(status).not.toBe(0);
    expect(stderr).toMatch(version === 2 ? /not our ref/ : /unadvertised object/);
  });
});

const request = (command: string, ...args: string[]) =>
  Buffer.concat([
    encodeLines([`command=${command}`]),
    delimiterPacket,
    encodeLines(args),
    flushPacket,
  ]);
const serve = (settings: string[], input: Buffer, GIT_PROTOCOL = 'version=2') =>
  plaitGit(
    project,
    [...settings.flatMap((it) => ['-c', it]), 'upload-pack', '--stateless-rpc', '.'],
    { input, env: { GIT_PROTOCOL } },
  );

test("lists refs and acknowledges commits in Git's very bytes", async () => {
  const [main, side] = project.git('rev-parse', 'main', 'side').split('\n');
  const ask = (input: Buffer, GIT_PROTOCOL = 'version=2') =>
    expectSameAsGit(project, 'upload-pack --stateless-rpc .', { input, env: { GIT_PROTOCOL } });
  await ask(request('ls-refs', 'peel', 'symrefs'));
  await ask(request('ls-refs', 'ref-prefix refs/tags/v', 'ref-prefix HEAD'));
  await ask(request('fetch', 'wait-for-done', `have ${side}`, `have ${'1'.repeat(40)}`));
  await ask(request('fetch', `want ${main}`, `have ${'1'.repeat(40)}`));
  for (const acks of ['', ' multi_ack', ' multi_ack_detailed']) {
    const haves = encodeLines([`have ${side}`, `have ${'1'.repeat(40)}`]);
    await ask(
      Buffer.concat([encodeLines([`want ${main}${acks}`]), flushPacket, haves, flushPacket]),
      '',
    );
  }
  const { stdout } = await serve(
    ['uploadpack.allowRefInWant'],
    request('fetch', 'want-ref refs/heads/side', 'done'),
  );
  expect(stdout).toMatch(
    new RegExp(`^0010wanted-refs\n\\w{4}${side} refs/heads/side\n0001000dpackfile`),
  );
});

test('a request that is malformed or not allowed gets an error that says why', async () => {
  const [main, inner] = project.git('rev-parse', 'main', 'main~2').split('\n');
  const want = `want ${main}`;
  const oldWant = Buffer.concat([
    encodeLines([`want ${inner}`]),
    flushPacket,
    encodeLines(['done']),
  ]);
  const cases: [string, string[], Buffer][] = [
    ['as the length of a packet', [], Buffer.from('GET / HTTP/1.1')],
    ['connection ended', [], request('fetch', want).subarray(0, 30)],
    ['the command "frobnicate"', [], request('frobnicate')],
    ['as an object id', [], request('fetch', 'want ../../x')],
    [
      'does not allow the filter',
      ['uploadpack.allowFilter=false'],
      request('fetch', want, 'filter blob:none'),
    ],
    [
      'does not allow the filter',
      ['uploadpackfilter.tree.maxDepth=1'],
      request('fetch', want, 'filter tree:2'),
    ],
    ['a depth together with', [], request('fetch', want, 'deepen 1', 'deepen-since 5')],
    ['No commit is that recent', [], request('fetch', want, 'deepen-since 1999999999')],
    [
      'no branch or tag here',
      ['transfer.hideRefs=refs/tags'],
      request('fetch', want, 'deepen-not v1'),
    ],
    [
      'no ref refs/heads/side',
      ['uploadpack.allowRefInWant', 'transfer.hideRefs=refs/heads/side'],
      request('fetch', 'want-ref refs/heads/side'),
    ],
  ];
  for (const [reason, settings, input] of cases) {
    expect(await serve(settings, input)).toMatchObject({
      status: 128,
      stdout: expect.stringMatching(new RegExp(`^\\w{4}ERR .*${reason}`)),
    });
  }
  const strict = ['uploadpack.allowAnySHA1InWant=false'];
  expect((await serve(strict, oldWant, '')).stdout).toContain('PACK');
  expect(
    (await serve([...strict, 'transfer.hideRefs=refs', 'transfer.hideRefs=HEAD'], oldWant, ''))
      .stdout,
  ).toContain(`ERR upload-pack: not our ref ${inner}`);
  expect((await plaitGit(project, ['upload-pack', '.git/refs'])).stderr).toContain(
    'is not a Git repository',
  );
});
