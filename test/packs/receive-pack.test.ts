import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeLines, encodePacket, flushPacket } from '../../core/format/pkt-line';
import { repliesOf } from '../../core/transport/serving/conversation';
import { serveReceivePack } from '../../core/transport/serving/receive-pack';
import { openServedRepository } from '../../core/transport/serving/served-repository';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { expectSound } from '../support/snapshot';
import { runProgram } from '../support/run-program';
import {
  editedProject,
  gitClient,
  gitSucceeds,
  inChunks,
  objectFiles,
  packByGit,
  startServers,
} from './support';

let servers: Awaited<ReturnType<typeof startServers>>;
let project: TestRepository;
beforeAll(async () => {
  servers = await startServers();
  project = editedProject();
});
afterAll(() => servers.stop());

const none = '0'.repeat(40);
const refsOf = (repo: TestRepository) =>
  repo.git('for-each-ref', '--format=%(objectname) %(refname)');

function target(
  settings: Record<string, string> = {},
  hooks: Record<string, string> = {},
  ...initFlags: string[]
) {
  const repo = TestRepository.init(...(initFlags.length > 0 ? initFlags : ['--bare']));
  const gitDir = repo.git('rev-parse', '--absolute-git-dir');
  for (const [key, value] of Object.entries(settings)) repo.git('config', key, value);
  for (const [name, script] of Object.entries(hooks)) {
    new TestRepository(gitDir, repo.baseEnv).write({ [`hooks/${name}`]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(gitDir, 'hooks', name), 0o755);
  }
  return Object.assign(repo, { gitDir });
}

/** Makes the same pushes to Git's server and ours, and expects the same results, refs and hook calls. */
async function expectLikeGits(
  make: () => ReturnType<typeof target>,
  pushes: string[],
  from = project,
  transport: 'git' | 'http' = 'git',
) {
  const [theirs, ours] = [make(), make()];
  const outcome = (repo: typeof ours, { status, stdout }) => ({
    status,
    results: stdout.replace(/^To .*\n/, ''),
    refs: refsOf(repo),
    log: existsSync(join(repo.gitDir, 'log')) && readFileSync(join(repo.gitDir, 'log'), 'utf8'),
  });
  let said = '';
  for (const push of pushes) {
    const args = push.split(' ');
    const expected = from.run(['push', '--porcelain', theirs.path, ...args]);
    const actual = await gitClient(
      from,
      'push',
      '--porcelain',
      servers[transport] + ours.path,
      ...args,
    );
    expect(outcome(ours, actual), `${push}\n${actual.stderr}`).toEqual(outcome(theirs, expected));
    said += actual.stderr;
  }
  expectSound(ours);
  expect(objectFiles(ours.gitDir).filter((name) => /tmp_|\.keep/.test(name))).toEqual([]);
  return { ours, theirs, said };
}

test.each(['git', 'http'] as const)(
  'creates, advances, forces and deletes refs over %s',
  async (transport) => {
    const pushes = [
      'main~5:refs/heads/main side',
      '--tags main',
      'main:refs/heads/copy +v1^{}:side',
      ':copy :refs/tags/key',
    ];
    await expectLikeGits(target, pushes, project, transport);
  },
);

test('keeps to its rules, ref by ref or atomically', async () => {
  const settings = { 'receive.denyNonFastForwards': 'true', 'receive.hideRefs': 'refs/pull' };
  const hooks = { update: 'test "$1" != refs/heads/forbidden' };
  const { said } = await expectLikeGits(
    () => target(settings, hooks),
    [
      'main side',
      '+main~1:main main:refs/pull/1 main:refs/heads/forbidden main:refs/funny main:refs/heads/side/below v1',
      '--atomic v2 main:refs/heads/forbidden key',
      ':main :side',
    ],
  );
  expect(said).toContain('remote: error: This would drop commits from refs/heads/main');
  await expectLikeGits(() => target({ 'receive.denyDeletes': 'true' }), ['side v1', ':side :v1']);
});

test('runs each hook as Git does, with push options, and passes on what they print', async () => {
  const log = (name: string) =>
    `{ echo ${name} "$@" $GIT_DIR $GIT_PUSH_OPTION_COUNT "$GIT_PUSH_OPTION_1" \${GIT_QUARANTINE_PATH:+quarantined}; cat; } >>log; echo ${name} speaks`;
  const hooks = Object.fromEntries(
    ['pre-receive', 'update', 'post-receive', 'post-update'].map((name) => [name, log(name)]),
  );
  const { said } = await expectLikeGits(
    () => target({ 'receive.advertisePushOptions': 'true' }, hooks),
    ['-o a -o $(b) main v1'],
  );
  expect(said.match(/\S+(?= speaks)/g)).toEqual([
    'pre-receive',
    'update',
    'update',
    'post-receive',
    'post-update',
  ]);
});

test('pre-receive sees the objects in quarantine, and its refusal leaves none', async () => {
  const script = `read old new ref; git cat-file -t $new >>log
    env -u GIT_OBJECT_DIRECTORY git cat-file -e $new || echo hidden >>log; exit 1`;
  const { ours } = await expectLikeGits(() => target({}, { 'pre-receive': script }), ['main']);
  expect(readFileSync(join(ours.gitDir, 'log'), 'utf8')).toBe('commit\nhidden\n');
  expect(objectFiles(ours.gitDir)).toEqual([]);
  const inHook = await plaitGit(project, ['update-ref', 'refs/heads/x', 'main'], {
    env: { GIT_QUARANTINE_PATH: 'x' },
  });
  expect(inHook.stderr).toContain('Refs cannot be changed from a pre-receive hook');
});

test('proc-receive takes, refuses or hands back the refs that are given to it', async () => {
  const [old, tip] = project.git('rev-parse', 'main~1', 'main').split('\n');
  const packets = (...lines: string[]) => `${encodeLines(lines)}0000`;
  const answers = packets(
    ...[
      'ok refs/for/main',
      'option refname refs/pull/1/head',
      `option old-oid ${old}`,
      `option new-oid ${tip}`,
    ],
    ...['ng refs/for/closed not for review', 'ok refs/for/plain', 'option fall-through'],
  );
  const hooks = {
    'proc-receive': `printf %s '${packets('version=1')}${answers}'; cat >/dev/null`,
    'post-receive': 'cat >>log',
  };
  const make = () => target({ 'receive.procReceiveRefs': 'a:refs/for' }, hooks);
  const targets = ['main', 'closed', 'plain', 'ignored'].map((name) => `main:refs/for/${name}`);
  const { ours } = await expectLikeGits(make, [`side ${targets.join(' ')}`]);
  expect(readFileSync(join(ours.path, 'log'), 'utf8')).toContain(`${old} ${tip} refs/pull/1/head`);
});

test('a checked-out branch is refused, or its files follow while they are clean', async () => {
  await expectLikeGits(() => target({}, {}, '--no-bare'), ['main side']);
  const following = () => target({ 'receive.denyCurrentBranch': 'updateInstead' }, {}, '--no-bare');
  const { ours } = await expectLikeGits(following, ['v1^{}:refs/heads/main', 'main~3:main']);
  expect(ours.git('status', '--porcelain')).toBe('');
  const push = () => gitClient(project, 'push', servers.git + ours.path, 'main');
  ours.write({ README: 'my work' });
  expect((await push()).stderr).toContain('(Working directory has unstaged changes)');
  ours.git('add', 'README');
  expect((await push()).stderr).toContain('(Working directory has staged changes)');
  expect([ours.git('rev-parse', 'main'), readFileSync(join(ours.path, 'README'), 'utf8')]).toEqual([
    project.git('rev-parse', 'main~3'),
    'my work',
  ]);

  const inTheWay = following();
  inTheWay.write({ README: 'untracked' });
  expect((await gitClient(project, 'push', servers.git + inTheWay.path, 'main')).stderr).toContain(
    'README',
  );
  expect([refsOf(inTheWay), readFileSync(join(inTheWay.path, 'README'), 'utf8')]).toEqual([
    '',
    'untracked',
  ]);
  const hooks = { 'push-to-checkout': 'echo $1 >>log; git read-tree -u --reset $1' };
  const hooked = await expectLikeGits(
    () => target({ 'receive.denyCurrentBranch': 'updateInstead' }, hooks, '--no-bare'),
    ['main'],
  );
  expect(hooked.ours.git('status', '--porcelain')).toBe('');
});

test('a push from a shallow clone is taken only if it connects, or the repository may become shallow', async () => {
  const shallow = new TestRepository(tempFolder());
  shallow.git('clone', '-q', '--bare', '--depth=3', `file://${project.path}`, '.');
  const { ours } = await expectLikeGits(target, ['main'], shallow);
  await gitSucceeds(project, 'push', servers.git + ours.path, 'main~3:refs/heads/earlier');
  await gitSucceeds(shallow, 'push', servers.git + ours.path, 'main');
  expect(existsSync(join(ours.path, 'shallow'))).toBe(false);
  const taken = await expectLikeGits(
    () => target({ 'receive.shallowUpdate': 'true' }),
    ['main'],
    shallow,
  );
  expect(readFileSync(join(taken.ours.path, 'shallow'))).toEqual(
    readFileSync(join(taken.theirs.path, 'shallow')),
  );
});

test('hooks are told who signed a push, and whether its nonce is right', async () => {
  const key = join(tempFolder(), 'key');
  runProgram('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key], {
    cwd: project.path,
    env: project.env,
  });
  writeFileSync(`${key}.signers`, `pusher@example.com ${readFileSync(`${key}.pub`)}`);
  const signer = editedProject();
  signer.git('config', 'gpg.format', 'ssh');
  signer.git('config', 'user.signingKey', key);
  const settings = {
    'receive.certNonceSeed': 'seed',
    'receive.certNonceSlop': '600',
    'gpg.ssh.allowedSignersFile': `${key}.signers`,
  };
  const script = `echo $GIT_PUSH_CERT_STATUS $GIT_PUSH_CERT_SIGNER $GIT_PUSH_CERT_KEY $GIT_PUSH_CERT_NONCE_STATUS >>log
    git cat-file blob $GIT_PUSH_CERT >certificate`;
  const make = () => target(settings, { 'pre-receive': script });
  await expectLikeGits(make, ['--signed side'], signer, 'http');
  const { ours } = await expectLikeGits(make, ['--signed main'], signer);
  const lines = readFileSync(join(ours.path, 'certificate'), 'utf8')
    .replace(/^nonce \d/m, 'nonce 9')
    .replace('heads/main', 'heads/forged')
    .split(/(?<=\n)/);
  const packets = ['push-cert\0report-status', ...lines, 'push-cert-end\n'].map(encodePacket);
  await plaitGit(ours, ['receive-pack', '--stateless-rpc', '.'], {
    input: Buffer.concat([...packets, flushPacket, packByGit(signer, 'main')]),
  });
  expect(readFileSync(join(ours.path, 'log'), 'utf8')).toMatch(
    /^G pusher@example.com SHA256:\S+ OK\nB.* BAD\n$/,
  );
});

test('a shared repository stays open to its group, and its lists for web servers are kept', async () => {
  const make = () => target({ 'receive.updateServerInfo': 'true' }, {}, '--bare', '--shared=0660');
  const { ours, theirs } = await expectLikeGits(make, ['main:refs/heads/team/main v1']);
  const modeOf = (name: string) => (statSync(join(ours.path, name)).mode & 0o7777).toString(8);
  const packs = objectFiles(ours.path).filter((name) => name.startsWith('pack/'));
  expect(
    [
      ...packs.map((name) => `objects/${name}`),
      'refs/heads/team',
      'refs/heads/team/main',
      'info/refs',
    ].map(modeOf),
  ).toEqual(['440', '440', '2770', '660', '660']);
  const lists = (repo: TestRepository) =>
    ['info/refs', 'objects/info/packs'].map((name) => readFileSync(join(repo.path, name), 'utf8'));
  expect(lists(ours)[0]).toBe(lists(theirs)[0]);
  ours.git('tag', 'later', 'v1');
  await plaitGit(ours, ['update-server-info']);
  const written = lists(ours);
  ours.git('update-server-info', '--force');
  expect(written).toEqual(lists(ours));
});

test('a cut, damaged, incomplete, oversized or outdated push moves no ref', async () => {
  const repo = target();
  const tip = project.git('rev-parse', 'main');
  const pack = packByGit(project, 'main');
  const pushOf = (bytes: Buffer, from = none) =>
    Buffer.concat([
      encodePacket(`${from} ${tip} refs/heads/main\0report-status`),
      flushPacket,
      bytes,
    ]);
  const receive = async (input: Buffer, ...settings: string[]) =>
    (await plaitGit(repo, [...settings, 'receive-pack', '--stateless-rpc', '.'], { input })).stdout;
  const damaged = Buffer.from(pack).fill(7, 3000, 3004);
  expect(await receive(pushOf(pack.subarray(0, -5)))).toMatch(
    /unpack The pack ended early.*\n.*ng refs\/heads\/main unpacker error/,
  );
  expect(await receive(pushOf(damaged))).toContain('unpack The pack is damaged');
  expect(await receive(pushOf(pack), '-c', 'receive.maxInputSize=1k')).toContain(
    'larger than the limit of 1024 bytes',
  );
  expect(await receive(pushOf(packByGit(project, 'main ^main~2')))).toContain(
    'ng refs/heads/main missing necessary objects',
  );
  expect(await receive(encodePacket(`${none} ${tip} refs/heads/a\nb`))).toContain(
    'ERR The other side sent',
  );
  expect(objectFiles(repo.path)).toEqual([]);
  expect(await receive(pushOf(pack, '1'.repeat(40)))).toContain(
    'ng refs/heads/main failed to update ref',
  );
  expect(refsOf(repo)).toBe('');

  const hooked = target({}, { 'post-receive': 'touch ran' });
  const untrusting = serveReceivePack(openServedRepository(hooked.path, hooked), {
    policy: { isTrusted: () => false },
  });
  expect(() => [...repliesOf(untrusting, inChunks(pushOf(pack)))]).toThrow('Trust the repository');
  expect([refsOf(hooked), existsSync(join(hooked.path, 'ran'))]).toEqual(['', false]);
});
