import fc from 'fast-check';
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import {
  desktopArguments,
  currentLaunch,
  packArguments,
  unpackArguments,
} from '../../electron/launcher/launch';
import { parseOptions } from '../../electron/launcher/options';
import { destinationOf, locateRepository } from '../../electron/session/destination';
import { tempFolder, TestRepository } from '../support/git';

let git: TestRepository;
const launch = (cwd: string, ...args: string[]) => destinationOf({ cwd, args, variables: {} });

beforeAll(() => {
  git = TestRepository.init();
  for (const name of ['top.txt', 'src/a.c', 'src/b.h', 'src/deep/c.c', 'docs/d.c', 'src/2']) {
    git.commit(name, { [name]: name });
  }
  git.git('branch', 'docs', 'HEAD~2');
});

test('takes out its own options, except after the two dashes', () => {
  expect(parseOptions(['repo', '--all', '--port', '8000', 'a..b', '--', '--help'])).toEqual({
    action: 'browser',
    openBrowser: true,
    port: 8000,
    args: ['repo', '--all', 'a..b', '--', '--help'],
  });
  expect(parseOptions(['--no-open', '--port=1'])).toMatchObject({ openBrowser: false, port: 1 });
  expect(parseOptions(['--first-parent']).action).toBe('electron');
  for (const port of [[], ['x'], ['65536'], ['-1']]) {
    expect(() => parseOptions(['--port', ...port])).toThrow('--port needs a number');
  }
});

test('any arguments reach Electron as one harmless word', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: 'binary' })), (args) => {
      const word = packArguments(args);
      expect(word).toMatch(/^--plait-arguments=[^\s"]*$/);
      expect(unpackArguments(['electron', word])).toEqual(args);
    }),
  );
});

test.each([
  '-- a.c',
  '-- .',
  '-- ..',
  '-- ../top.txt deep/',
  '-- *.c',
  '-- . :!deep',
  '-- :/docs :(top)top.txt',
  '-- :(glob)*.c :(icase)B.H',
  'HEAD~1 a.c deep',
  '*.c',
  'HEAD~4..HEAD --no-merges',
  '-n 2',
  '--all --not docs',
  'main@{0}',
  ':/a.c',
])('in a subfolder, %s means at the top what it means to Git there', (line) => {
  const args = line.split(' ');
  const { repository } = launch(join(git.path, 'src'), ...args);
  const expected = git.run(['log', '--format=%s', ...args], { cwd: 'src' }).stdout;
  expect(expected).not.toBe('');
  expect(git.run(['log', '--format=%s', ...repository.args]).stdout).toBe(expected);
});

test('the first word is a folder if there is one, unless it is also a branch', () => {
  const opened = (cwd, ...args) => launch(cwd, ...args).repository;
  expect(opened(dirname(git.path), 'repo', 'main')).toMatchObject({
    path: git.path,
    args: ['main'],
  });
  expect(opened(git.path, 'src', '--', 'a.c').args).toEqual(['--', 'src/a.c']);
  expect(opened(git.path, 'docs').args).toEqual(['docs', '--']);
  expect(opened(git.path, './docs').args).toEqual([]);
  expect(opened(git.path, 'no-such-revision').args).toEqual(['no-such-revision']);
  expect(opened(git.path, '.git')).toMatchObject({ path: git.path, name: 'repo' });
});

test('paths hold when the folder is reached through a symbolic link', () => {
  const link = join(tempFolder(), 'link');
  symlinkSync(join(git.path, 'src'), link);
  const { repository } = launch(dirname(link), 'link', '--', 'a.c', join(git.path, 'top.txt'));
  expect(repository).toMatchObject({ path: git.path, args: ['--', 'src/a.c', 'top.txt'] });
});

test('outside a repository it welcomes, and explains only what was asked for', () => {
  const outside = tempFolder();
  expect(launch(outside)).toEqual({ repository: null, failure: null });
  expect(launch(outside, '.').failure.code).toBe('not-a-repository');
  expect(launch(outside, 'typo').failure.message).toContain(join(outside, 'typo'));
  expect(launch(git.path, '../typo').failure.code).toBe('not-found');
  expect(launch(git.path, '--', '../elsewhere').failure.code).toBe('bad-pathspec');
});

test('GIT_DIR chooses the repository of its launch, and of no other', () => {
  const bare = TestRepository.init('--bare');
  vi.stubEnv('GIT_DIR', bare.path);
  try {
    const launched = destinationOf({ ...currentLaunch([]), cwd: tempFolder() });
    expect(launched.repository.path).toBe(bare.path);
    expect(locateRepository(git.path).gitDir).toBe(join(git.path, '.git'));
  } finally {
    vi.unstubAllEnvs();
  }
});

test('a desktop may name a folder by its URL, among switches for Chromium', () => {
  const words = ['--ozone-platform=x11', 'file:///srv/my%20app', '--no-sandbox', '--all'];
  expect(desktopArguments(['plait', ...words])).toEqual(['/srv/my app', '--all']);
  expect(desktopArguments(['electron', '--no-sandbox', '.', 'main'], true)).toEqual(['main']);
  expect(desktopArguments(['plait', 'file:///a%2Fb'])).toEqual(['file:///a%2Fb']);
});
