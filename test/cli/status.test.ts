import {
  chmodSync,
  mkdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { literalPathspec } from '../../core/format/patterns/pathspec';
import { DiskView } from '../../core/worktree/disk-view';
import { readStatus } from '../../core/worktree/status';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';
import { inTestWorktree, stage, stateOf, twinOf } from '../support/worktree';

const formats = ['status', 'status -sb', 'status --porcelain -z', 'status --porcelain=v2 -b'];
const text = (word: string) => Array.from({ length: 20 }, (_, at) => `${word} ${at}\n`).join('');

async function expectSame(repository: TestRepository, commands = formats, cwd = '.') {
  for (const command of commands) {
    await expectSameAsGit(repository, command, { cwd, env: { GIT_OPTIONAL_LOCKS: '0' } });
  }
}

function busyRepository() {
  const repository = TestRepository.init();
  const tracked = [
    'moved',
    'd/edited',
    'deleted',
    'typed',
    'mode',
    'intended-from',
    'sp ace',
    'é',
    'folder',
  ];
  repository.commit('one', {
    ...Object.fromEntries(tracked.map((name) => [name, text(name)])),
    '.gitignore': '*.o\nbuild/\n',
  });
  repository.git('mv', 'moved', 'd/mo ved');
  repository.write({ 'd/mo ved': `${text('moved')}more\n`, 'd/edited': 'staged\n' });
  repository.git('add', 'd');
  repository.write({
    'd/edited': 'again\n',
    deleted: null,
    typed: null,
    'sp ace': '',
    é: '',
    folder: null,
  });
  repository.write({
    'folder/f': '',
    'u/v/w': '',
    'u/x.o': '',
    'only/y.o': '',
    'build/z': '',
    'new\nline': '',
    '-dash': '',
  });
  writeFileSync(Buffer.from(`${repository.path}/bad\xff`, 'latin1'), '');
  symlinkSync('d', join(repository.path, 'typed'));
  chmodSync(join(repository.path, 'mode'), 0o755);
  renameSync(join(repository.path, 'intended-from'), join(repository.path, 'intended'));
  repository.git('add', '-N', 'intended');
  mkdirSync(join(repository.path, 'empty'));
  repository.git('init', '-q', 'nested');
  return repository;
}

test('every kind of change, in every format, from the top and from a subfolder', async () => {
  const repository = busyRepository();
  const index = readFileSync(join(repository.path, '.git/index'));
  await plaitGit(repository, ['status']);
  expect(readFileSync(join(repository.path, '.git/index'))).toEqual(index);
  const commands = [
    ...formats,
    ...[
      '--ignored',
      '-uno',
      '-s -uall --ignored',
      '-s --ignored=matching',
      '-s --no-renames',
      '--porcelain=v2 -z',
      '-s .',
    ].map((it) => `status ${it}`),
    ...[
      'core.fileMode=false',
      'core.quotePath=false',
      'status.relativePaths=false',
      'advice.statusHints=false',
    ].map((it) => `-c ${it} status`),
    '-c status.short=true -c status.branch=true -c status.showUntrackedFiles=no status',
    ...[
      '',
      ' --raw --no-renames',
      ' --cached',
      ' HEAD --stat',
      ' -R --name-status',
      ' --quiet',
      ' --cached -C -C --summary',
      ' --merge-base HEAD .',
    ].map((it) => `diff${it}`),
  ];
  await expectSame(repository, commands);
  await expectSame(repository, commands.slice(0, 11), 'd');
  await expectSame(
    repository,
    ['u', 'u/', 'u/v/w', 'u/v', 'nested', 'build', '*.o', 'nope', '.git'].map(
      (it) => `status -s --ignored ${it}`,
    ),
  );
});

test('limited to one saved file, it reports that file alone', () => {
  const repository = busyRepository();
  const statusOf = (path: string) =>
    inTestWorktree(repository, (it) => readStatus(it, { pathspec: literalPathspec([path]) }));
  expect(statusOf('d/edited')).toMatchObject({
    staged: [{ status: 'M' }],
    unstaged: [{ status: 'M' }],
    untracked: [],
  });
  expect(statusOf('u/v/w')).toMatchObject({ staged: [], unstaged: [], untracked: ['u/v/w'] });
});

test('before the first commit, detached, and beside an upstream', async () => {
  const repository = TestRepository.init();
  const steps = [
    () => {},
    () => repository.write({ a: '' }),
    () => repository.git('add', 'a'),
    () => ['one', 'two', 'three'].map((message) => repository.commit(message)),
    () => repository.git('switch', '-qc', 'topic', '--track', 'main'),
    () => repository.git('reset', '-q', 'HEAD~2'),
    () => repository.git('switch', '-q', '--detach', 'main'),
    () => repository.commit('detached'),
    () => repository.git('switch', '-qC', 'topic'),
    () => repository.git('branch', '-D', 'main'),
    () => repository.git('tag', '-am', 'v1', 'v1') + repository.git('checkout', '-q', 'v1'),
  ];
  for (const step of steps) {
    step();
    await expectSame(repository, ['status', 'status -sb', 'status --porcelain=v2 -b']);
  }
  repository.write({ a: 'stashed' });
  repository.git('stash', '-q');
  await expectSame(repository, ['status --show-stash', 'status --show-stash --porcelain=v2']);
});

test.each([
  'merge side',
  'cherry-pick side~',
  'cherry-pick side~ side',
  'revert side~',
  'rebase side',
  'rebase --apply side',
  '-c sequence.editor=sed\t-i.bak\ts/^pick/edit/ rebase -i HEAD~',
  'bisect start side main~',
])('during git %s', async (command) => {
  const repository = TestRepository.init();
  repository.commit('base', { both: text('base'), ours: '0\n', theirs: '0\n' });
  repository.git('switch', '-qc', 'side');
  repository.commit('side', {
    both: text('side'),
    ours: null,
    theirs: '1\n',
    added: '1\n',
    clean: '1\n',
  });
  repository.commit('more', { more: '' });
  repository.git('switch', '-q', 'main');
  repository.commit('main', { both: text('main'), ours: '2\n', theirs: null, added: '2\n' });
  repository.run(command.split(' '));
  await expectSame(repository, [
    ...formats,
    'diff',
    'diff --name-status',
    'diff --numstat',
    'diff --cached',
    'diff HEAD',
    'ls-files -tmu',
  ]);
  const twin = twinOf(repository);
  twin.git('add', '-A');
  stage(repository);
  expect(stateOf(repository)).toEqual(stateOf(twin));
  await expectSame(repository, ['status']);
});

test('submodules: new commits, changes, untracked files, and the settings that hide them', async () => {
  const repository = TestRepository.init();
  const names = ['ahead', 'dirty', 'hidden', 'littered', 'unpopulated'];
  const [ahead, dirty, hidden, littered] = names.map((name) => {
    repository.git('init', '-q', name);
    const nested = new TestRepository(join(repository.path, name), repository.baseEnv);
    nested.commit(name, { f: '1' });
    return nested;
  });
  repository.write({ '.gitmodules': '[submodule "h"]\npath = hidden\nignore = dirty\n' });
  stage(repository);
  repository.git('commit', '-qm', 'one');
  expect(repository.git('status', '-s')).toBe('');
  ahead.commit('two', { f: '2' });
  for (const nested of [dirty, hidden]) nested.write({ f: 'edited' });
  for (const nested of [ahead, littered]) nested.write({ litter: '' });
  repository.write({ 'unpopulated/.git': null });
  const levels = ['all', 'dirty', 'untracked', 'none'].map(
    (level) => `status -s --ignore-submodules=${level}`,
  );
  await expectSame(repository, [
    ...formats,
    ...levels,
    'status -suno',
    'diff',
    'diff HEAD',
    'diff --stat',
    'diff --raw',
  ]);
  expect(() => stage(repository, ['dirty/f'])).toThrow(/in the submodule 'dirty'/);
});

test('with core.ignoreCase, a name in another case is the tracked one', async () => {
  const repository = TestRepository.init();
  repository.commit('one', { 'Dir/File': '' });
  repository.git('config', 'core.ignoreCase', 'true');
  repository.write({
    'Dir/file': '',
    'dir/FILE': '',
    'dir/new': '',
    'A.O': '',
    '.git/info/exclude': '*.o',
  });
  await expectSame(repository, ['status -s --ignored']);
  stage(repository);
  expect(repository.git('ls-files')).toBe('Dir/File\nDir/new');
});

test('decomposed names can be listed as composed, as core.precomposeUnicode asks on macOS', () => {
  const folder = new TestRepository(tempFolder());
  folder.write({ 'e\u0301': '' });
  expect(new DiskView(folder.path, true).list('').map(({ name }) => name)).toEqual(['\xc3\xa9']);
});

test('in a linked worktree', async () => {
  const repository = busyRepository();
  const linked = new TestRepository(tempFolder(), repository.baseEnv);
  repository.git('worktree', 'add', '-q', linked.path);
  linked.write({ mode: 'edited', new: '' });
  await expectSame(linked);
  await plaitGit(linked, ['read-tree', '--reset', '-u', 'HEAD']);
  expect(linked.git('status', '-s', '--ignored')).toBe('?? new');
});
