import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shellWord } from '../../core/format/shell';
import { loginShellPath } from '../../core/store/programs/login-path';
import { Programs } from '../../core/store/programs/programs';
import { listRepositoryPrograms } from '../../core/store/programs/repository-programs';
import { openRepository } from '../../core/store/repository';
import { TestRepository } from '../support/git';

const distrust = { isTrusted: () => false };
const open = (test: TestRepository, configOverrides: string[] = []) =>
  openRepository(test.path, { env: test.env, configOverrides });

function writeScript(repository: TestRepository, path: string, text: string) {
  repository.write({ [path]: text });
  chmodSync(join(repository.path, path), 0o755);
}

test.each([undefined, () => {}])(
  'arguments stay words, input and status pass through (follow: %s)',
  (onOutput) => {
    const repository = TestRepository.init();
    repository.git(
      'config',
      'my.command',
      'f() { printf "[%s]" "$@"; cat; git config a.b >&2; exit 3; }; f',
    );
    const programs = new Programs(open(repository, ["a.b=it's"]));
    const input = Buffer.alloc(300_000, 'x');
    const result = programs.run(programs.configured('my.command'), {
      args: ['a b', '$(touch ran); *'],
      input,
      onOutput,
    });
    expect(result.stdout.toString()).toBe(`[a b][$(touch ran); *]${input}`);
    expect([result.status, result.stderr.toString()]).toEqual([3, "it's\n"]);
    const missing = {
      name: 'x',
      command: 'no-such-program',
      isShellCommand: false,
      isRepositorys: false,
    };
    expect(programs.run(missing, { onOutput })).toMatchObject({ status: 127 });
  },
);

test('any bytes survive as a shell word', () => {
  const bytes = "a 'b' \xff\xfe$x\n%s\\";
  expect(execFileSync('sh', ['-c', `printf %s ${shellWord(bytes)}`], { encoding: 'latin1' })).toBe(
    bytes,
  );
});

test('hooks are found by core.hooksPath, need the executable bit, and need no #! line', () => {
  const repository = TestRepository.init();
  repository.git('config', 'core.hooksPath', 'my hooks');
  writeScript(repository, 'my hooks/pre-commit', 'pwd');
  repository.write({ 'my hooks/commit-msg': 'exit 1' });
  const programs = new Programs(open(repository));
  expect(programs.hook('commit-msg')).toBeNull();
  expect(programs.run(programs.hook('pre-commit')).stdout.toString()).toBe(`${repository.path}\n`);
});

test('output arrives while the program runs, and cancelling ends what it started', async () => {
  const repository = TestRepository.init();
  writeScript(repository, '.git/hooks/pre-commit', '#!/bin/sh\nsleep 600 & echo $!; wait');
  const programs = new Programs(open(repository));
  let child = '';
  const run = () =>
    programs.run(programs.hook('pre-commit'), {
      onOutput: (data) => (child = data.toString().trim()),
      throwIfCancelled() {
        if (child) throw new Error('cancelled');
      },
    });
  expect(run).toThrow('cancelled');
  const isAlive = () => {
    try {
      process.kill(Number(child), 0);
      // Where no init process reaps orphans, a dead one lingers as a zombie.
      return !existsSync('/proc') || !/\) Z/.test(readFileSync(`/proc/${child}/stat`, 'utf8'));
    } catch {
      return false;
    }
  };
  await expect.poll(isAlive, { timeout: 30_000 }).toBe(false);
});

test('programs that run in turn hear nothing of each other, however the last one ended', () => {
  const repository = TestRepository.init();
  const programs = new Programs(open(repository));
  for (const [script, status, output] of [
    ['cat', 0, 'input'],
    ['echo deaf; exit 3', 3, 'deaf\n'],
    ['kill -9 $$', 137, ''],
    [
      '(while [ ! -e go ] && [ -d .git ]; do sleep 0.1; done; echo late) & echo early',
      0,
      'early\n',
    ],
    ['touch go; cat', 0, 'input'],
  ] as const) {
    writeScript(repository, '.git/hooks/pre-commit', `#!/bin/sh\n${script}`);
    const options = { input: Buffer.from('input'), onOutput() {} };
    const result = programs.run(programs.hook('pre-commit'), options);
    expect([result.status, result.stdout.toString()], script).toEqual([status, output]);
  }
});

test("before trust, only the user's own programs run, and the repository's are listed", () => {
  const repository = TestRepository.init();
  repository.git('config', '--global', 'core.editor', 'echo mine');
  repository.git('config', '--global', 'filter.mine.clean', 'touch ran');
  repository.git('config', 'core.fsmonitor', 'true');
  expect(listRepositoryPrograms(open(repository))).toEqual([]);

  repository.write({ '.git/more': '[diff "x"]\ntextconv = touch ran\n' });
  repository.git('config', 'include.path', 'more');
  writeScript(repository, '.git/hooks/post-checkout', 'touch ran');
  const programs = new Programs(open(repository), distrust);
  expect(listRepositoryPrograms(open(repository)).map(({ name }) => name)).toEqual([
    'post-checkout',
    'diff.x.textconv',
  ]);
  const refused = [
    programs.hook('post-checkout'),
    programs.configured('diff.x.textconv'),
    programs.configured('filter.mine.clean'),
  ];
  for (const program of refused) {
    expect(() => programs.run(program)).toThrow(expect.objectContaining({ code: 'untrusted' }));
    expect(() => programs.start(program)).toThrow(expect.objectContaining({ code: 'untrusted' }));
  }
  expect(existsSync(join(repository.path, 'ran'))).toBe(false);
  expect(programs.run(programs.configured('core.editor')).stdout.toString()).toBe('mine\n');
});

test("a relative hooks path in the user's config still names the repository's files", () => {
  const repository = TestRepository.init();
  writeScript(repository, 'hooks/pre-commit', 'true');
  const hook = (path: string) => {
    repository.git('config', '--global', 'core.hooksPath', path);
    return new Programs(open(repository), distrust).hook('pre-commit');
  };
  expect(hook('hooks').isRepositorys).toBe(true);
  expect(hook(join(repository.path, 'hooks')).isRepositorys).toBe(false);
});

test("started from a desktop icon, a hook gets the PATH of the user's login shell", () => {
  const repository = TestRepository.init();
  const home = new TestRepository(repository.env.HOME);
  home.write({ '.profile': 'echo PATH=welcome\nexport PATH="$HOME/tools:$PATH"\n' });
  writeScript(home, 'tools/my-linter', '#!/bin/sh\necho linted');
  writeScript(repository, '.git/hooks/pre-commit', '#!/bin/sh\nmy-linter');
  const env = { HOME: home.path, SHELL: '/bin/sh', PATH: '/usr/bin:/bin', _: '/usr/bin/plait' };
  const programs = new Programs(openRepository(repository.path, { env }), {
    isTrusted: () => true,
    usesLoginPath: true,
  });
  expect(programs.run(programs.hook('pre-commit')).stdout.toString()).toBe('linted\n');
  expect(loginShellPath({ ...env, TERM: 'xterm' })).toBe(env.PATH);
});
