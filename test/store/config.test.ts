import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatPerson } from '../../core/format/person';
import { editConfig } from '../../core/store/config/config-writer';
import { identityOf, reflogIdentityOf } from '../../core/store/identity';
import { TestRepository } from '../support/git';
import { failureOf, open } from './support';

const homeOf = (repo: TestRepository) => new TestRepository(repo.env.HOME);

function expectListedAsGit(repo: TestRepository, options = {}) {
  const flags = (options.configOverrides ?? []).flatMap((setting) => ['-c', setting]);
  const { stdout } = repo.run(
    [...flags, 'config', '-lz', '--show-scope', '--show-origin'],
    options,
  );
  const expected = [
    ...stdout.matchAll(/(.*?)\0(?:file:(.*?)|command line:)\0([^\0\n]*)(?:\n([^\0]*))?\0/g),
  ].map(([, scope, file, key, value = null]) => ({
    scope,
    file: file ? resolve(repo.path, file) : null,
    key,
    value,
  }));
  const { config } = open(repo, options);
  expect(
    config.entries.map((entry) => ({ ...entry, file: entry.file && resolve(entry.file) })),
  ).toEqual(expected);
  return config;
}

test('every scope, in order, each entry knowing its file', () => {
  const repo = TestRepository.init();
  const set = (value) => `[a]\nk = ${value}\n`;
  homeOf(repo).write({
    system: set('system'),
    '.config/git/config': set('xdg'),
    '.gitconfig': set('home'),
  });
  repo.git('config', 'a.k', 'local');
  repo.git('config', 'extensions.worktreeConfig', 'true');
  repo.git('config', '--worktree', 'a.k', 'worktree');
  const env = {
    GIT_CONFIG_NOSYSTEM: '0',
    GIT_CONFIG_SYSTEM: join(repo.env.HOME, 'system'),
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: 'A.K',
    GIT_CONFIG_VALUE_0: 'counted',
    GIT_CONFIG_PARAMETERS: `'a.k=old' 'a.k'='it'\\''s' 'a.bare'=`,
  };
  const config = expectListedAsGit(repo, { env, configOverrides: ['a.Sub.k', 'a.k=x=y'] });
  expect(config.getAll('A.K').join()).toBe("system,xdg,home,local,worktree,counted,old,it's,x=y");
  expect([config.getBoolean('a.Sub.k'), config.get('a.sub.k')]).toEqual([true, undefined]);
  expectListedAsGit(repo, { env: { GIT_CONFIG_GLOBAL: env.GIT_CONFIG_SYSTEM } });
});

describe('includes', () => {
  const repo = TestRepository.init('-b', 'topic/one');
  repo.git('remote', 'add', 'origin', 'https://example.com/team/project');
  symlinkSync(dirname(repo.path), join(repo.env.HOME, 'work'));
  const home = homeOf(repo);
  home.write({
    extra: '[a]\nk = included\n[include]\npath = sub/../absent\npath = sub/inner\n',
    'sub/inner': '[a]\ninner\n',
  });

  test.each([
    [`gitdir:${repo.path}/`, true],
    [`gitdir:${repo.path}`, false],
    ['gitdir:repo/.git', true],
    ['gitdir:REPO/', false],
    ['gitdir/i:REPO/', true],
    ['gitdir:~/work/', true],
    ['gitdir:./work/', false],
    ['gitdir:./other/', false],
    ['onbranch:topic/', true],
    ['onbranch:topic/o*', true],
    ['onbranch:*', false],
    ['hasconfig:remote.*.url:https://example.com/**', true],
    ['hasconfig:remote.*.url:https://example.com/*', false],
    ['unheard:of', false],
  ])('includeIf "%s"', (condition, holds) => {
    home.write({
      '.gitconfig': `[a]\nk = before\n[includeIf "${condition}"]\npath = ~/extra\n[z]\nafter\n`,
    });
    const config = expectListedAsGit(repo, { env: { PWD: join(repo.env.HOME, 'work/repo') } });
    expect(config.get('a.k')).toBe(holds ? 'included' : 'before');
  });

  test('a pattern can be relative to its file', () => {
    repo.write({ '../beside': '[includeIf "gitdir:./repo/"]\npath = ~/extra\n' });
    const env = { GIT_CONFIG_GLOBAL: join(repo.path, '../beside') };
    expect(expectListedAsGit(repo, { env }).get('a.k')).toBe('included');
  });

  test('a refresh sees another branch and an edited include', () => {
    home.write({ '.gitconfig': '[includeIf "onbranch:next"]\npath = later\n' });
    const repository = open(repo);
    const afterRefresh = () => (repository.refresh(), repository.config.get('a.k'));
    home.write({ later: '[a]\nk = 1\n' });
    expect(afterRefresh()).toBeUndefined();
    repo.git('symbolic-ref', 'HEAD', 'refs/heads/next');
    expect(afterRefresh()).toBe('1');
    home.write({ later: '[a]\nk = 22\n' });
    expect(afterRefresh()).toBe('22');
  });

  test.each([
    ['[include]\npath = .gitconfig\n', 'includes itself'],
    ['[include]\npath\n', 'has no value'],
    ['[includeIf "hasconfig:remote.*.url:x"]\npath = url\n', "sets a remote's URL"],
  ])('%j is refused', (text, reason) => {
    home.write({ '.gitconfig': text, url: '[remote "r"]\nurl = y\n' });
    expect(repo.run(['config', '-l']).status).toBe(128);
    expect(failureOf(() => open(repo)).message).toContain(reason);
  });
});

test('typed values, and errors that name the setting and its file', () => {
  const repo = TestRepository.init();
  repo.write({
    '.git/config': '[a]\nsize = 2k\npath = ~/x\nword = Input\n[r "b"]\nx\n[r "a.c"]\nx\ny\n',
  });
  const { config } = open(repo);
  expect(config.getInteger('a.size')).toBe(2048);
  expect(config.getPath('a.path')).toBe(`${repo.env.HOME}/x`);
  expect(config.getBooleanOr('a.word', 'input')).toBe('input');
  expect(config.subsections('r')).toEqual(['b', 'a.c']);
  expect(failureOf(() => config.getBoolean('a.word')).message).toContain(
    `a.word is "Input" in ${repo.path}/.git/config`,
  );
  expect(failureOf(() => open(repo, { env: { GIT_CONFIG_COUNT: '1' } })).message).toContain(
    'GIT_CONFIG_KEY_0',
  );
});

describe('saving', () => {
  test('goes through a link, keeps the mode, and shows at once', () => {
    const repo = TestRepository.init();
    homeOf(repo).write({ 'dotfiles/git': '# mine\n' });
    const [link, real] = ['.gitconfig', 'dotfiles/git'].map((name) => join(repo.env.HOME, name));
    symlinkSync('dotfiles/git', link);
    chmodSync(real, 0o600);
    const repository = open(repo);
    editConfig(repository, 'global', (document) => document.set('user.name', 'N'));
    expect(readFileSync(real, 'utf8')).toBe('# mine\n[user]\n\tname = N\n');
    expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o600]);
    expect(repository.config.entry('user.name')).toMatchObject({ value: 'N', scope: 'global' });
  });

  test('an edit that fails halfway saves nothing', () => {
    const repo = TestRepository.init();
    const before = repo.git('config', '-l');
    const edit = (document) => [document.set('a.b', '1'), document.set('bad', '2')];
    expect(failureOf(() => editConfig(open(repo), 'local', edit)).code).toBe('invalid-name');
    expect(repo.git('config', '-l')).toBe(before);
    repo.git('config', 'not.locked', 'true');
  });
});

describe('identity', () => {
  const repo = TestRepository.init();
  const anonymous = { GIT_AUTHOR_NAME: undefined, GIT_AUTHOR_EMAIL: undefined, EMAIL: undefined };

  test.each([
    [{ GIT_AUTHOR_NAME: ' "Ann <x> L\u00e9e", ', GIT_AUTHOR_EMAIL: '<a@b>' }, []],
    [{ GIT_AUTHOR_EMAIL: '' }, ['author.name=Loses']],
    [anonymous, ['user.name=User', 'user.email=u@b', 'author.email=a@b']],
    [{ ...anonymous, EMAIL: 'fallback@b' }, ['user.name=User']],
    [{ GIT_AUTHOR_DATE: 'Thu, 07 Apr 2005 22:13:13 +0200' }, []],
    [{ GIT_AUTHOR_DATE: '2005-04-07T22:13:13', TZ: 'Asia/Kolkata' }, []],
    [{ GIT_AUTHOR_DATE: '@5 -0330' }, []],
  ])('%j with %j', (env, configOverrides) => {
    const flags = configOverrides.flatMap((setting) => ['-c', setting]);
    const { stdout } = repo.run([...flags, 'var', 'GIT_AUTHOR_IDENT'], { env });
    expect(`${formatPerson(identityOf(open(repo, { env, configOverrides }), 'author'))}\n`).toBe(
      stdout,
    );
  });

  test('a missing one is asked for, except by a reflog', () => {
    const env = { ...anonymous, GIT_COMMITTER_NAME: undefined, USER: 'account' };
    const repository = open(repo, { env, configOverrides: ['user.email=u@b'] });
    expect(failureOf(() => identityOf(repository, 'author'))).toMatchObject({
      code: 'missing-identity',
      data: { missing: ['name'] },
    });
    expect(reflogIdentityOf(repository).name).toBe('account');
  });
});
