import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, test } from 'vitest';
import { TestRepository } from '../support/git';
import { expectSameEffect } from './same-effect';

let start: TestRepository;
beforeAll(() => {
  start = TestRepository.init();
  const tracked = ['same', 'edited', 'staged', 'both', 'gone', 'src/a.c', 'src/deep/b.c', 'docs/x'];
  start.commit('first', {
    ...Object.fromEntries(tracked.map((name) => [name, name])),
    '.gitignore': '*.o\nbuild/\n',
  });
  start.write({ staged: '2', both: '2' });
  start.git('add', '.');
  const untracked = [
    'loose',
    'top.o',
    'src/new.c',
    'src/a.o',
    'build/out',
    'fresh/one',
    'fresh/sub/two',
    'mixed/keep.o',
    'mixed/sub/note',
    'objects/only.o',
  ];
  start.write({
    edited: '3',
    both: '3',
    gone: null,
    ...Object.fromEntries(untracked.map((name) => [name, name])),
  });
  mkdirSync(join(start.path, 'empty'));
  symlinkSync('src', join(start.path, 'link'));
});

const run = (line: string, comparesOutput = true) => {
  const [, cwd = '.', command] = /^(?:in (\S+): )?(.*)/.exec(line)!;
  return expectSameEffect(start, command, { cwd, comparesOutput });
};

test.each([
  'add -v .',
  'add -nA',
  'in src: add -u',
  'in src: add .',
  'add --no-all .',
  'add -N loose fresh',
  'add top.o loose',
  'add -f build',
  'add nowhere loose',
  'add link/a.c',
  'add --chmod=+x same loose',
  'add',
  'rm same gone',
  'rm edited',
  'rm staged',
  'rm --cached staged edited',
  'rm --cached both',
  'rm -f both',
  'rm src',
  'rm -rq docs',
  'rm -n *.c',
  'in src: rm -r .',
  'rm loose',
  'rm --ignore-unmatch loose same',
  'mv -v both moved',
  'mv src lib',
  'mv same edited docs/',
  'in src: mv deep/b.c ..',
  'mv same edited',
  'mv -f same edited',
  'mv loose other',
  'mv -k loose same docs',
  'mv src src/deep',
  'mv same missing/',
  'mv same missing/name',
  'mv gone back',
  'clean',
  'clean -n',
  'clean -f',
  'clean -fd',
  'clean -fdx',
  'clean -fX',
  'clean -fdX',
  'clean -fdx -e one',
  'clean -f fresh/sub mixed',
  'clean -f *.c',
  'in src: clean -fx',
])('%s', (line) => run(line));

test('clean keeps the folder it runs in', () => run('in fresh: clean -fd', false));

test('clean keeps nested repositories, and add takes only their commit', async () => {
  const outer = TestRepository.init();
  outer.write({ 'vendor/lib/a': 'a', 'vendor/note': 'b' });
  const inner = new TestRepository(join(outer.path, 'vendor/lib'));
  inner.git('init', '-q');
  inner.commit('inner');
  await expectSameEffect(outer, 'clean -fdx', { comparesOutput: false });
  await expectSameEffect(outer, 'add .');
});
