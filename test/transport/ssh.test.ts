import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Programs, userPlace } from '../../core/store/programs/programs';
import { listRemoteRefs } from '../../core/transport/client/connect';
import type { SshQuestion } from '../../core/transport/scope';
import { tempFolder } from '../support/git';
import { runProgram } from '../support/run-program';
import { startSshd, stopServers, whyNoSshd } from '../support/servers';
import { networkEnv, ServedProject } from '../support/servers/project';
import { expectSound } from '../support/snapshot';
import { cloned, fail, succeed } from './pair';

describe.skipIf(whyNoSshd)(`over SSH${whyNoSshd ? `, skipped as ${whyNoSshd}` : ''}`, () => {
  let server: Awaited<ReturnType<typeof startSshd>>;
  let project: ServedProject;

  beforeAll(async () => {
    server = await startSshd();
    project = new ServedProject(tempFolder(), "it's $here.git").withHistory();
  });
  afterAll(stopServers);

  test('clones, pushes and fetches, by URL and in the short form', async () => {
    const clone = await cloned(
      server.url + project.path,
      '-c',
      `core.sshCommand=${server.command}`,
    );
    expect(clone.git('rev-parse', 'origin/topic')).toBe(project.git('rev-parse', 'topic'));
    const head = clone.commit('Mine', { mine: 'mine' });
    await succeed(clone, 'push');
    expect(project.git('rev-parse', 'main')).toBe(head);
    project.grow('main');
    const command = { GIT_SSH_COMMAND: `${server.command} -p ${server.port}` };
    await succeed(clone, ['pull', `127.0.0.1:${project.path}`, 'main'], command);
    expect(clone.git('rev-parse', 'HEAD')).toBe(project.git('rev-parse', 'main'));
    for (const repository of [clone, project]) expectSound(repository);
    expect(await fail(clone, `fetch ${server.url}${project.root}/absent`)).toMatch(
      /fatal: The other side ended .* does not appear to be a git repository/,
    );
  });

  test('asks about the host key and the passphrase, and explains a refusal', () => {
    const knownHosts = join(tempFolder(), 'known');
    const asked: SshQuestion[] = [];
    const list = (key: string, ...answers: (string | null)[]) => {
      const env = { ...networkEnv(), GIT_SSH_COMMAND: server.commandWith({ key, knownHosts }) };
      const ssh = (question: SshQuestion) => (asked.push(question), answers.shift() ?? null);
      const programs = new Programs(userPlace(project.root, env));
      const prompter = { credential: () => null, ssh };
      return listRemoteRefs({ programs, prompter }, server.url + project.path).refs;
    };
    const failure = (code: string) => expect.objectContaining({ code });
    expect(() => list('locked', null)).toThrow(failure('cancelled'));
    expect(list('locked', 'yes', 'wrong', server.passphrase)[0].name).toBe('HEAD');
    expect(asked.map(({ kind }) => kind).join()).toBe('host-key,host-key,passphrase,passphrase');
    const place = { cwd: server.folder, env: networkEnv() };
    const printed = runProgram('ssh-keygen', ['-l', '-f', 'host.pub'], place).stdout.toString();
    expect(asked[0].fingerprint).toBe(printed.split(' ')[1]);
    expect(asked[2].keyFile).toBe(join(server.folder, 'locked'));
    expect(() => list('host')).toThrow(failure('authentication'));
    const otherKey = readFileSync(join(server.folder, 'plain.pub'));
    project.write({ known: `test-server ${otherKey}` });
    runProgram('cp', [join(project.path, 'known'), knownHosts], place);
    expect(() => list('plain')).toThrow(/not the one that it had before/);
  });
});
