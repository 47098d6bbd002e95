import { chownSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openRepository } from '../../core/store/repository';
import { tempFolder, TestRepository } from '../support/git';
import { failureOf, isRoot, open } from './support';

function sample(...initFlags: string[]) {
  const repo = TestRepository.init(...initFlags);
  const first = repo.commit('one', { 'sub/dir/file': '1' });
  return Object.assign(repo, { first, second: repo.commit('two', { other: '2' }) });
}

function expectOpensAsGit(repo: TestRepository, options = {}) {
  const ask = (...flags) =>
    repo.run(['rev-parse', '--path-format=absolute', ...flags], options).stdout.trim();
  const repository = open(repo, options);
  const { gitDir, commonDir, workTree, prefix, isBare } = repository;
  expect([gitDir, commonDir, String(isBare), repository.refs.head().id]).toEqual(
    ask('--git-dir', '--git-common-dir', '--is-bare-repository', 'HEAD').split('\n'),
  );
  expect([workTree ?? '', prefix]).toEqual([ask('--show-toplevel'), ask('--show-prefix')]);
  expect(repository.objects.readCommit(repository.refs.head().id).message).toBe('two\n');
}

describe('discovery', () => {
  const repo = sample();
  repo.git('clone', '-q', '--bare', '.', '../bare.git');
  repo.git('clone', '-q', '--separate-git-dir=../apart.git', '.', '../apart');
  repo.git('worktree', 'add', '-q', '../linked');
  repo.git('-C', '../bare.git', 'worktree', 'add', '-q', '../of-bare');
  repo.write({ '../relative/.git': 'gitdir: ../apart.git\r\n', 'caf\u00e9/x': '' });
  symlinkSync(join(repo.path, 'sub'), join(repo.path, '../link'));

  test.each([
    ['the top', {}],
    ['a subfolder', { cwd: 'sub/dir' }],
    ['a name outside ASCII', { cwd: 'caf\u00e9' }],
    ['a symbolic link', { cwd: '../link/dir' }],
    ['inside .git', { cwd: '.git/refs' }],
    ['a bare repository', { cwd: '../bare.git/objects' }],
    ['a .git file', { cwd: '../apart/sub' }],
    ['a relative .git file', { cwd: '../relative' }],
    ['a linked worktree', { cwd: '../linked/sub' }],
    ['a worktree of a bare repository', { cwd: '../of-bare' }],
    ['GIT_DIR', { cwd: 'sub', env: { GIT_DIR: '../.git' } }],
    ['GIT_DIR, bare', { env: { GIT_DIR: '../bare.git' } }],
    ['GIT_DIR, a file', { env: { GIT_DIR: '../linked/.git' } }],
    ['GIT_WORK_TREE', { cwd: 'sub/dir', env: { GIT_WORK_TREE: '..' } }],
    ['outside GIT_WORK_TREE', { env: { GIT_DIR: '../bare.git', GIT_WORK_TREE: 'sub' } }],
    ['GIT_COMMON_DIR', { env: { GIT_COMMON_DIR: join(repo.path, '../apart.git') } }],
    [
      'a ceiling at the start',
      { cwd: 'sub', env: { GIT_CEILING_DIRECTORIES: join(repo.path, 'sub') } },
    ],
  ])('opens from %s', (_, options) => expectOpensAsGit(repo, options));

  test('core.worktree', () => {
    const moved = sample();
    moved.git('config', 'core.worktree', '../sub');
    expectOpensAsGit(moved, { cwd: 'sub/dir' });
    expectOpensAsGit(moved, { cwd: '.git' });
  });

  test('objects kept elsewhere', () => {
    const moved = sample();
    const elsewhere = join(moved.path, '../ob:jects');
    renameSync(join(moved.path, '.git/objects'), elsewhere);
    expectOpensAsGit(moved, { env: { GIT_OBJECT_DIRECTORY: elsewhere } });
    mkdirSync(join(moved.path, '.git/objects'));
    expectOpensAsGit(moved, {
      env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: `${tempFolder()}:"${elsewhere}"` },
    });
  });

  test('what is no repository is named', () => {
    const env = { GIT_CEILING_DIRECTORIES: repo.path };
    repo.write({ '../lost/.git': 'gitdir: /gone/away\n', '../junk/.git': 'junk' });
    const cases = [
      [{ cwd: 'sub/dir', env }, 'sub/dir is not a Git repository'],
      [{ cwd: 'absent' }, 'absent does not exist'],
      [{ cwd: 'other' }, 'other is not a folder'],
      [{ cwd: '../lost' }, '/gone/away'],
      [{ cwd: '../junk' }, 'gitdir: <folder>'],
      [{ env: { GIT_DIR: 'sub' } }, 'GIT_DIR'],
    ];
    for (const [options, text] of cases) {
      expect(failureOf(() => open(repo, options))).toMatchObject({
        code: 'not-a-repository',
        message: expect.stringContaining(text),
      });
    }
  });

  test('a damaged HEAD does not open the enclosing repository', () => {
    repo.git('init', '-q', 'inner');
    repo.write({ 'inner/.git/HEAD': '' });
    expect(failureOf(() => open(repo, { cwd: 'inner' })).message).toContain(
      'inner/.git/HEAD is damaged',
    );
  });
});

test('an unborn and a detached HEAD', () => {
  const repo = TestRepository.init();
  const { refs } = open(repo);
  expect(refs.head()).toEqual({ branch: 'refs/heads/main', id: null });
  const id = repo.commit('one');
  repo.git('checkout', '-q', '--detach');
  expect(refs.head()).toEqual({ branch: null, id });
});

describe('formats', () => {
  test('SHA-256', () => {
    const repo = sample('--object-format=sha256');
    expect(open(repo).hash.name).toBe('sha256');
    expectOpensAsGit(repo);
  });

  test.each([
    [1, 'teleport = true', 'extensions.teleport'],
    [1, 'objectFormat = md5', 'md5'],
    [1, 'refStorage = reftable:///elsewhere', 'reftable:///elsewhere'],
    [0, 'objectFormat = sha256', 'extensions.objectformat'],
    [2, 'noop', 'version 2'],
  ])('version %i with "%s" is refused by name', (version, line, named) => {
    const repo = TestRepository.init();
    repo.write({
      '.git/config': `[core]\nrepositoryformatversion = ${version}\n[extensions]\n${line}\n`,
    });
    expect(repo.run(['status']).status).toBe(128);
    expect(failureOf(() => open(repo))).toMatchObject({
      code: 'unsupported-repository',
      message: expect.stringContaining(named),
    });
  });

  test('version 0 has no unknown extensions', () => {
    const repo = sample();
    repo.git('config', 'extensions.teleport', 'true');
    expectOpensAsGit(repo);
  });
});

describe('history that is cut or altered', () => {
  test('a shallow, partial clone opens, and explains its missing blobs', () => {
    const repo = sample();
    repo.git('config', 'uploadpack.allowFilter', 'true');
    repo.git('clone', '-qn', '--depth=1', '--filter=blob:none', `file://${repo.path}`, '../cut');
    const clone = open(repo, { cwd: '../cut' });
    expect(clone.shallow).toEqual(new Set([repo.second]));
    expect(clone.grafts).toEqual(new Map([[repo.second, []]]));
    const blob = repo.git('rev-parse', 'HEAD:other');
    expect(failureOf(() => clone.objects.read(blob)).message).toContain('partial clone');
  });

  test('grafts and replacements become new maps only when they change', () => {
    const repo = sample();
    const repository = open(repo);
    const { grafts, replacements, config } = repository;
    repo.commit('three');
    repository.refresh();
    expect(repository.grafts).toBe(grafts);
    expect(repository.replacements).toBe(replacements);
    expect(repository.config).toBe(config);
    repo.git('replace', repo.second, repo.first);
    repo.write({ '.git/info/grafts': `# note\nnonsense\n${repo.first} ${repo.second}\n` });
    repository.refresh();
    expect(repository.grafts).toEqual(new Map([[repo.first, [repo.second]]]));
    expect(repository.objects.readCommit(repo.second).message).toBe('one\n');
  });

  test('replacements can be switched off or moved', () => {
    const repo = sample();
    repo.git('replace', repo.second, repo.first);
    repo.git('update-ref', `refs/other/${repo.first}`, repo.second);
    const replaced = (options) => [...open(repo, options).replacements.keys()];
    expect(replaced({})).toEqual([repo.second]);
    expect(replaced({ env: { GIT_NO_REPLACE_OBJECTS: '' } })).toEqual([]);
    expect(replaced({ configOverrides: ['core.useReplaceRefs=false'] })).toEqual([]);
    expect(replaced({ env: { GIT_REPLACE_REF_BASE: 'refs/other/' } })).toEqual([repo.first]);
  });
});

describe('safety', () => {
  test.runIf(isRoot)("another user's repository opens only by safe.directory", () => {
    const repo = sample();
    repo.git('config', 'safe.directory', '*');
    chownSync(repo.path, 12345, 12345);
    const opening =
      (...folders) =>
      () =>
        open(repo, { cwd: 'sub', configOverrides: folders.map((it) => `safe.directory=${it}`) });
    expect(repo.run(['status']).status).toBe(128);
    expect(failureOf(opening())).toMatchObject({ code: 'unsafe-owner', data: { path: repo.path } });
    expect(failureOf(opening('*', '')).code).toBe('unsafe-owner');
    expect(failureOf(opening(dirname(repo.path), `${repo.path}/*`)).code).toBe('unsafe-owner');
    for (const folder of ['*', repo.path, `${dirname(repo.path)}/*`]) {
      expect(opening(folder)().workTree).toBe(repo.path);
    }
    expect(open(repo, { env: { SUDO_UID: '12345' } }).workTree).toBe(repo.path);
    repo.git('config', '--global', 'safe.directory', repo.path);
    expectOpensAsGit(repo);
  });

  test('safe.bareRepository', () => {
    const { path, env } = TestRepository.init('--bare');
    const configOverrides = ['safe.bareRepository=explicit'];
    expect(failureOf(() => openRepository(path, { env, configOverrides })).code).toBe(
      'bare-repository',
    );
    expect(openRepository(path, { env: { ...env, GIT_DIR: '.' }, configOverrides }).isBare).toBe(
      true,
    );
  });
});
