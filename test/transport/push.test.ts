import { randomBytes } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { sendPush } from '../../core/operations/remotes/push';
import { outgoingCommits } from '../../core/operations/remotes/push-preview';
import { Programs } from '../../core/store/programs/programs';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { runProgram } from '../support/run-program';
import { startDaemon, startHttp, stopServers } from '../support/servers';
import { ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { sweep } from '../support/thorough';
import { cloned, fail, Pair, succeed } from './pair';

const root = tempFolder('served');
let daemon: string;

beforeAll(async () => {
  daemon = (await startDaemon(root)).url;
});
afterAll(stopServers);

/** A pair in which each clone has a server of its own, and those must stay alike too. */
async function pushingPair(name: string, base = daemon) {
  const theirs = new ServedProject(root, `${name}-by-git`).withHistory();
  const ours = new TestRepository(join(root, `${name}-by-plait`), theirs.baseEnv);
  cpSync(theirs.path, ours.path, { recursive: true });
  const pair = await Pair.clone(`${base}/${name}-SIDE`);
  const same = async (...commands: string[]) => {
    for (const command of commands) {
      const { actual, expected, label } = await pair.same(command);
      expect(actual.stdout, label).toBe(expected.stdout);
      expect(ours.git('for-each-ref'), label).toBe(theirs.git('for-each-ref'));
    }
  };
  const onServers = (work: (server: TestRepository) => unknown) => [theirs, ours].forEach(work);
  return { pair, same, onServers, server: ours };
}

test('what is pushed, and where', async () => {
  const { pair, same, server } = await pushingPair('what', sweep(root, daemon));
  pair.both((it) => it.commit('One', { 'main.txt': 'one' }));
  await same('push -n', 'push', 'push --porcelain');
  pair.git('switch -q -c feature');
  pair.both((it) => it.commit('Two', { two: 'two' }));
  pair.git('tag -a -m Two v2');
  pair.git('tag plain');
  await same(
    'push',
    'push -u --follow-tags origin HEAD',
    'push origin feature:renamed HEAD~1:refs/heads/older main:refs/review/1',
    'push origin HEAD~1:unclear',
    'push origin absent',
    'push --tags',
    'push origin --delete renamed plain',
    'push origin :absent',
  );
  pair.git('branch -q -u origin/older');
  pair.git('branch extra');
  await same('push', '-c push.default=upstream push', '-c push.default=matching push -v');
  pair.git('switch -q extra');
  await same('-c push.autoSetupRemote=true push', 'push --porcelain --all');
  await same('push --prune origin refs/heads/*:refs/heads/*', 'push --mirror');
  expectSound(server);
});

test('rejections, force and leases', async () => {
  const { pair, same, onServers, server } = await pushingPair('force');
  pair.both((it) => it.commit('Mine', { mine: 'mine' }));
  onServers((it) => {
    it.time = 1_700_009_000;
    it.git(
      'update-ref',
      'refs/heads/main',
      it.git('commit-tree', '-p', 'main', '-m', 'X', 'main:'),
    );
  });
  expect(await fail(pair.ours, 'push')).toContain('Pull them, then push again');
  await same('push --porcelain --force-with-lease', 'push --atomic origin main main:new');
  pair.git('fetch -q');
  pair.git('tag -f v1');
  await same(
    'push origin main main:new v1',
    'push --force-with-lease --force-if-includes',
    'push --force-with-lease=main:HEAD~1',
    'push --force-with-lease',
    'push --force-with-lease=other: origin HEAD:other',
    'push origin +v1 +main~2:topic',
  );
  onServers((it) =>
    it.writeScript('hooks/update', 'echo "No $1" >&2; test $1 != refs/heads/locked'),
  );
  await same('push origin main:locked main:open');
  const said = await fail(pair.ours, 'push --atomic origin main:locked main:held');
  expect(said).toContain('remote: No refs/heads/locked');
  expect(server.git('branch', '--list', 'held')).toBe('');
  pair.both((it) => it.addHook('pre-push', 'echo $1 >told; cat >>told; test -e go'));
  await same('push origin HEAD:hooked :open');
  expect(readFileSync(join(pair.ours.path, 'told'), 'utf8')).toContain('(delete) 0000');
  await same('push --no-verify origin HEAD:hooked');
  expectSound(server);
});

test('a signed push with options reaches the hooks, and Git verifies it', async () => {
  const served = new ServedProject(root, 'signed.git').withHistory();
  const clone = await cloned(`${daemon}/signed.git`);
  const key = join(tempFolder(), 'key');
  runProgram('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key], {
    cwd: root,
    env: clone.env,
  });
  clone.commit('Signed');
  const signing = `-c gpg.format=ssh -c user.signingKey=${key} push`;
  expect(await fail(clone, `${signing} --signed`)).toContain('does not support signed pushes');
  served.write({ signers: `committer@example.com ${readFileSync(`${key}.pub`)}` });
  served.git('config', 'receive.certNonceSeed', 'seed');
  served.git('config', 'gpg.ssh.allowedSignersFile', join(served.path, 'signers'));
  const variables = '$GIT_PUSH_CERT_STATUS $GIT_PUSH_CERT_NONCE_STATUS $GIT_PUSH_OPTION_1';
  served.writeScript('hooks/post-receive', `echo ${variables}`);
  const { stderr } = await succeed(clone, `${signing} --signed=if-asked -o a -o ci.skip`);
  expect(stderr).toContain('remote: G OK ci.skip');
});

test('a large push streams over HTTP, to each push URL, also from a shallow clone', async () => {
  const served = new ServedProject(root, 'large.git').withHistory();
  const second = new ServedProject(root, 'second.git').withHistory();
  const http = await startHttp(root, {
    login: 'me:secret',
    loginOnlyFor: 'POST /large.git/git-rec',
  });
  const clone = await cloned(`${http.url}/large.git`, '--depth=1');
  for (const it of [clone, served, second]) it.git('config', 'core.compression', '0');
  const head = clone.commit('Large', { large: randomBytes(sweep(1_200_000, 20_000_000)) });
  clone.git(
    'remote',
    'set-url',
    '--push',
    'origin',
    `${http.url.replace('//', '//me:secret@')}/large.git`,
  );
  clone.git('remote', 'set-url', '--push', '--add', 'origin', second.path);
  await http.set();
  const { stderr } = await succeed(clone, 'push --progress');
  expect(stderr).toContain('Writing objects: 100%');
  expect(stderr).not.toContain('secret');
  const posts = (await http.seen()).requests.filter(({ method }) => method === 'POST');
  expect(posts.map(({ headers }) => headers['transfer-encoding'])).toEqual([
    undefined,
    undefined,
    'chunked',
  ]);
  for (const server of [served, second]) {
    expect(server.git('rev-parse', 'main')).toBe(head);
    expectSound(server);
  }
  expect((await cloned(`${daemon}/large.git`)).git('rev-parse', 'HEAD')).toBe(head);
});

test('a dry run gives the commits that would go and those that would be lost; hooks need trust', async () => {
  const served = new ServedProject().withHistory();
  const clone = await cloned(served.path);
  const lost = clone.git('rev-list', '-2', 'main').split('\n');
  clone.git('reset', '-q', '--hard', 'HEAD~2');
  const mine = clone.commit('Mine');
  const repository = openRepository(clone.path, { env: clone.env });
  const scope = { repository, programs: new Programs(repository) };
  const request = { refspecs: ['main', 'main:fresh'], leases: [{ ref: 'main' }], dryRun: true };
  const [{ refs }] = sendPush(scope, request);
  expect(refs.map((ref) => [ref.status, outgoingCommits(repository, 'origin', ref)])).toEqual([
    ['forced', { outgoing: [mine], overwritten: lost }],
    ['new', { outgoing: [mine], overwritten: [] }],
  ]);
  served.writeScript('hooks/pre-receive', 'true');
  const wary = { repository, programs: new Programs(repository, { isTrusted: () => false }) };
  expect(() => sendPush(wary, { force: true })).toThrow(
    expect.objectContaining({ code: 'untrusted' }),
  );
  expect(served.git('rev-parse', 'main')).toBe(lost[0]);
  repository.close();
});
