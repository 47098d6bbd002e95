import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { encodePacket, flushPacket } from '../../core/format/pkt-line';
import { hostToShareOn, networksAmong } from '../../core/service/sharing/share';
import { plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import {
  editedProject,
  gitClient,
  gitSucceeds,
  objectFiles,
  packByGit,
  startServers,
} from './support';

let place: TestRepository;
beforeAll(() => {
  place = new TestRepository(tempFolder());
  for (const name of [
    'srv/open.git',
    'srv/closed.git',
    'srv/writable.git',
    'srv/off.git',
    'srv.git',
    'outside.git',
  ]) {
    place.git('init', '-q', '--bare', name);
    if (!name.includes('closed')) place.write({ [`${name}/git-daemon-export-ok`]: '' });
  }
  place.git('-C', 'srv/writable.git', 'config', 'daemon.receivepack', 'true');
  place.git('-C', 'srv/off.git', 'config', 'daemon.uploadpack', 'false');
});

test.each([
  ['served', 'upload-pack /open', '--base-path=srv'],
  ['served', 'upload-pack /closed.git/', '--base-path=srv --export-all'],
  ['served', 'upload-pack ROOT/srv/open', 'ROOT/srv'],
  ['served', 'upload-pack ROOT/srv/open.git', '--strict-paths ROOT/srv/open.git'],
  ['served', 'upload-pack ROOT/outside.git', '--base-path=srv --base-path-relaxed'],
  ['served', 'receive-pack /open', '--base-path=srv --enable=receive-pack'],
  ['served', 'receive-pack /writable', '--base-path=srv'],
  ['repository not exported', 'upload-pack /closed', '--base-path=srv'],
  ['no such repository', 'upload-pack /../outside.git', '--base-path=srv'],
  ['no such repository', 'upload-pack /', '--base-path=srv'],
  ['no such repository', 'upload-pack /open.git/refs', '--base-path=srv'],
  ['no such repository', 'upload-pack srv/open.git', '--export-all'],
  ['no such repository', 'upload-pack ROOT/srv.git', 'ROOT/srv'],
  ['no such repository', 'upload-pack ROOT/srv/open', '--strict-paths ROOT/srv/open.git'],
  ['no such repository', 'upload-pack ROOT/srv/open.git', '--strict-paths ROOT/srv'],
  ['service not enabled', 'receive-pack /open', '--base-path=srv'],
  [
    'service not enabled',
    'receive-pack /writable',
    '--base-path=srv --forbid-override=receive-pack',
  ],
  ['service not enabled', 'upload-pack /off', '--base-path=srv'],
  ['service not enabled', 'upload-archive /open', '--base-path=srv'],
])('%s: %s with %s', async (outcome, request, flags) => {
  const input = encodePacket(`git-${request.replace('ROOT', place.path)}\0host=localhost\0`);
  const ask = async (...more: string[]) =>
    (
      await plaitGit(
        place,
        ['daemon', '--inetd', ...more, ...flags.replaceAll('ROOT', place.path).split(' ')],
        { input },
      )
    ).stdout;
  const isServed = outcome === 'served';
  expect(await ask('--informative-errors')).toContain(
    isServed ? 'capabilities^{}' : `ERR ${outcome}: `,
  );
  expect((await ask()).includes('ERR access denied or repository not exported')).toBe(!isServed);
});

async function started(options) {
  const servers = await startServers(options);
  onTestFinished(async () => void (await servers.stop()));
  const dial = async () => {
    const socket = connect(servers.port, '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    await once(socket, 'connect');
    return socket;
  };
  return { ...servers, dial };
}

test('a silent client holds up nobody, and one too many is turned away', async () => {
  const { dial, git, port } = await started({ maxConnections: 3 });
  const url = git + join(place.path, 'srv/open.git');
  const isGreeted = async () => {
    const socket = await dial();
    socket.write(encodePacket(`git-upload-pack ${join(place.path, 'srv/open.git')}\0`));
    const [answer] = await once(
      socket.on('error', () => {}),
      'data',
    ).catch(() => ['ERR']);
    return !String(answer).includes('ERR');
  };
  expect(await isGreeted()).toBe(true);
  await gitSucceeds(place, 'ls-remote', url);
  // Git may end before the server has seen it go, and freed its place.
  for (let held = 1; held < 3;) if (await isGreeted()) held++;
  expect((await buffer(await dial())).toString()).toContain('ERR too many connections');
  const second = await plaitGit(place, ['daemon', '--listen=127.0.0.1', `--port=${port}`]);
  expect(second.stderr).toContain(`Another program is using port ${port} of 127.0.0.1`);
  // Git dies of SIGPIPE if it is still writing its request when it is turned away.
  expect([128, null]).toContain((await gitClient(place, 'ls-remote', url)).status);
});

test('a client that stalls before its request, or in the middle of a push, is dropped and leaves nothing', async () => {
  const early = await started({ initTimeoutSeconds: 0.05 });
  const silent = await early.dial();
  await once(silent.resume(), 'close');

  let onOver: (visit) => void;
  const over = new Promise((resolve) => (onOver = resolve));
  const { dial } = await started({
    timeoutSeconds: 0.05,
    onVisit: (visit) => visit.isOver && onOver(visit),
  });
  const [project, repo] = [editedProject(), TestRepository.init('--bare')];
  const command = `${'0'.repeat(40)} ${project.git('rev-parse', 'main')} refs/heads/main\0report-status`;
  const half = packByGit(project, 'main').subarray(0, 4000);
  const pusher = await dial();
  pusher.write(
    Buffer.concat([
      encodePacket(`git-receive-pack ${repo.path}\0`),
      encodePacket(command),
      flushPacket,
      half,
    ]),
  );
  expect(await over).toMatchObject({ request: { service: 'receive-pack' } });
  expect([repo.git('for-each-ref'), objectFiles(repo.path)]).toEqual(['', []]);
});

test('sharing listens on loopback, or on the one network that was chosen', () => {
  const networks = () =>
    networksAmong({
      lo: [{ address: '127.0.0.1', family: 'IPv4', internal: true }],
      en0: [
        { address: '192.0.2.7', family: 'IPv4', internal: false },
        { address: 'fe80::1', family: 'IPv6', internal: false },
      ],
    });
  expect(networks()).toEqual([{ name: 'en0', address: '192.0.2.7' }]);
  expect([undefined, '192.0.2.7'].map((it) => hostToShareOn(it, networks))).toEqual([
    '127.0.0.1',
    '192.0.2.7',
  ]);
  for (const address of ['0.0.0.0', '::', ''])
    expect(() => hostToShareOn(address, networks)).toThrow('Choose a network');
});
