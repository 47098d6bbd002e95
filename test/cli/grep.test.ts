import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';

const source = `#include <stdio.h>

/* Greets. */
static void hello(void)
{
\tint count = 1;
\tputs("Hello world, hello");

\tcount++;
}

int main(void)
{
\thello();
\treturn hello_count;
}
`;

let repo: TestRepository;
beforeAll(() => {
  repo = TestRepository.init();
  symlinkSync('main.c', join(repo.path, 'hello-link'));
  repo.commit('First', {
    'main.c': source,
    'docs/é notes.txt': 'Élan and hello\r\nnaïve world\n\nlast hello',
    'docs/deep/more.txt': 'a.c\nabc\nhello\n',
    'legacy.txt': Buffer.from('caf\xe9 hello\n', 'latin1'),
    'data.bin': 'hello\0world\n',
    'opaque.txt': 'hello\n',
    empty: '',
    '.gitattributes': 'opaque.txt -diff\n',
    '.gitignore': '*.log\n',
  });
  repo.write({ 'docs/deep/more.txt': 'a.c\nabc\nstaged hello\n' });
  repo.git('add', '.');
  repo.write({ 'docs/deep/more.txt': 'a.c\nabc\nunstaged hello\n', 'legacy.txt': null });
  repo.write({ 'new.txt': 'hello\n', 'out.log': 'hello\n', patterns: 'world\nabc\n' });
});

test.each([
  ...['', '-n', '-i', '-w', '-v', '-l', '-L', '-c', '-q', '-h', '-z -n', '-lz', '-a', '-I', '-m1'],
  ...['-o -n -i', '--column -n', '--heading --break -n', '-1', '-A1 -n', '-B2', '-C1 --break'],
  ...['-p -n', '-W -n', '-p -B1', '--cached', '--untracked', '--untracked --no-exclude-standard'],
  ...['--max-depth=0', '--max-depth=1', '-vc', '-vl', '-m0'],
])('grep %s hello', async (flags) => {
  // With threads, Git 2.39 drops its first line where that is no hunk mark.
  await expectSameAsGit(repo, [
    'grep',
    '--threads=1',
    ...flags.split(' ').filter(Boolean),
    'hello',
  ]);
});

test.each([
  ...[
    'hello HEAD',
    'hello HEAD HEAD:docs',
    '-n hello HEAD:main.c',
    'hello HEAD -- docs',
    'hello *.c',
  ],
  ...['hello docs', 'hello -- :!docs', '--max-depth=0 hello -- docs', 'nowhere', 'hello nowhere'],
  ...[
    'a.c',
    '-F a.c',
    '-E ^(int|static)',
    '^.$',
    '-c ^.',
    'hello$',
    '\\<count\\>',
    '-P \\w+_\\w+',
    '[',
  ],
  ...[
    '-e hello -e count',
    '-e hello --and -e world',
    '-e hello --and --not -e world',
    '-f patterns',
  ],
  ...[
    '-e count --and ( -e int --or -e return )',
    '--all-match -e abc -e hello',
    '-- hello',
    '-W count',
  ],
  ...['-i élan', 'na.ve', '-n --column world', 'o[[:space:]]*$', '-w -e hello_'],
])('grep %s', async (args) => {
  await expectSameAsGit(repo, `grep ${args}`, { env: { LC_ALL: 'C.UTF-8' } });
});

test('keeps to the current folder, and follows the settings', async () => {
  for (const args of ['hello', 'hello HEAD', '--full-name hello', 'hello ../main.c'])
    await expectSameAsGit(repo, `grep ${args}`, { cwd: 'docs' });
  await expectSameAsGit(repo, '-c grep.lineNumber -c grep.patternType=extended grep ab+c');
});

test('names what is wrong with an expression', async () => {
  const { status, stderr } = await plaitGit(repo, ['grep', '(', '-e', 'a']);
  expect([status, stderr]).toEqual([129, expect.stringContaining('is not closed')]);
});
