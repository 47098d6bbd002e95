import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { defineCommand, defineCommandGroup } from '../../core/cli/command';
import { Context } from '../../core/cli/context';
import { OutputClosed } from '../../core/cli/io';
import { run } from '../../core/cli/run';
import { PlaitError } from '../../core/format/errors';
import { version } from '../../package.json';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { shared } from './sample';

const repository = shared(() => {
  const built = TestRepository.init();
  built.commit('one', { 'a/b/file': 'x' });
  return built;
});
const commandNames = readdirSync('core/cli/commands').flatMap(
  (file) => /^(.*)\.ts$/.exec(file)?.[1] ?? [],
);

test.each(commandNames)('%s explains itself and refuses unknown flags', async (name) => {
  const nowhere = new TestRepository(tempFolder());
  const help = await plaitGit(nowhere, [name, '-h']);
  expect([help.status, help.stdout]).toEqual([
    129,
    expect.stringContaining(`usage: plait-git ${name}`),
  ]);
  expect(await plaitGit(nowhere, ['help', name])).toEqual({ ...help, status: 0 });
  const refusal = await plaitGit(nowhere, [name, '--no-such-flag']);
  expect([refusal.status, refusal.stderr]).toEqual([
    129,
    expect.stringContaining('--no-such-flag'),
  ]);
});

test('every command has its row in docs/commands.md', () => {
  const manual = readFileSync('docs/commands.md', 'utf8');
  expect(commandNames.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('lists its commands and its version', async () => {
  const { status, stdout } = await plaitGit(repository(), ['--help']);
  expect(status).toBe(0);
  for (const name of commandNames) expect(stdout).toContain(`\n    ${name} `);
  expect((await plaitGit(repository(), ['--version'])).stdout).toBe(
    `plait-git version ${version}\n`,
  );
});

test.each([
  '-C a -C b --no-pager rev-parse --show-prefix',
  '-C a --git-dir ../.git --work-tree=. ls-tree HEAD',
  '-C missing log',
  '--git-dir=missing log',
  '-c core.abbrev=9 log --oneline',
  '--no-such-flag log',
  'no-such-command',
])('global options: %s', (command) => expectSameAsGit(repository(), command));

test('outside a repository it says so', async () => {
  const { stderr } = await expectSameAsGit(new TestRepository(tempFolder()), 'log');
  expect(stderr).toMatch(/^fatal: .*repository/);
});

test('stops silently when its reader has gone', async () => {
  const errors: Buffer[] = [];
  const status = await run(['log'], {
    cwd: repository().path,
    env: repository().env,
    stdin: () => 0,
    stdout() {
      throw new OutputClosed();
    },
    stderr: (bytes) => void errors.push(bytes),
  });
  expect([status, errors]).toEqual([141, []]);
});

test('answers each request of a batch before it reads the next', async () => {
  const events: string[] = [];
  const pieces = ['HE', 'AD\n', 'HEAD:\n'];
  await run(['cat-file', '--batch-check=%(objecttype)'], {
    cwd: repository().path,
    env: repository().env,
    stdin: (buffer) => (events.push('read'), buffer.write(pieces.shift() ?? '')),
    stdout: (bytes) => void events.push(bytes.toString()),
    stderr: (bytes) => void events.push(bytes.toString()),
  });
  expect(events).toEqual(['read', 'read', 'commit\n', 'read', 'tree\n', 'read']);
});

test('a group picks its subcommand, which picks the status of its failures', async () => {
  const base = { summary: '', usage: [''], options: {} };
  const group = defineCommandGroup({
    summary: '',
    fallback: 'count',
    subcommands: {
      count: defineCommand({ ...base, run: (_, { operands }) => 10 + operands.length }),
      drop: defineCommand({
        ...base,
        errorStatus: { 'not-found': 2 },
        run: () => Promise.reject(new PlaitError('not-found', 'Gone.')),
      }),
    },
  });
  let errors = '';
  const context = new Context({
    cwd: '.',
    env: {},
    stdin: () => 0,
    stdout() {},
    stderr: (bytes) => void (errors += bytes),
  });
  const statuses = [];
  for (const args of [[], ['count', 'a'], ['--', 'a', 'b'], ['drop'], ['other']]) {
    statuses.push(await group.execute(context, args, 'group'));
  }
  expect(statuses).toEqual([10, 11, 12, 2, 129]);
  expect(errors).toBe("error: Gone.\nerror: 'group' takes one of count, drop, not 'other'.\n");
});

describe('real pipes', () => {
  // Touching the streams makes Node switch the pipes to non-blocking mode.
  const start = (body: string) =>
    spawn(process.execPath, [
      '--import=tsx',
      '--input-type=module',
      '-e',
      `import { processIo } from './core/cli/process-io';
       process.stdin, process.stdout;
       const { stdin, stdout, stderr } = processIo();
       ${body}`,
    ]);

  test('waits for a slow writer and a slow reader', async () => {
    const child = start(`stderr(Buffer.from('ready'));
      const buffer = Buffer.alloc(10);
      stdout(Buffer.alloc(8e6, buffer.subarray(0, stdin(buffer))));`);
    await once(child.stderr, 'data');
    child.stdin.end('x');
    expect((await text(child.stdout)) === 'x'.repeat(8e6)).toBe(true);
  });

  test('notices a reader that has gone', async () => {
    const child = start(`try { for (;;) stdout(Buffer.alloc(1e5)); }
      catch (error) { stderr(Buffer.from(error.constructor.name)); }`);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await text(child.stderr)).toBe('OutputClosed');
  });
});
