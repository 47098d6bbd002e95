import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { twinOf } from '../store/support';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { tempFolder, TestRepository } from '../support/git';

const repo = TestRepository.init();
new TestRepository(repo.env.HOME).write({
  '.gitconfig': '[a]\n\tk = home\n[include]\n\tpath = more\n',
  more: '[m]\n\tx = 1\n',
});
const settings =
  '# note\n[a]\n\tk = one\n\tk = two\n\tflag\n\tsize = 2k\n\tpath = ~/p\n[r "Sub"]\n\turl = u\n';
repo.write({
  '.git/config': readFileSync(join(repo.path, '.git/config'), 'utf8') + settings,
  'sub/file': settings,
});

test.each([
  '-l',
  '-lz',
  '-l --name-only',
  '-l --show-origin --show-scope',
  '--local -l',
  '--global -l',
  '--global --includes -l',
  '-f file -l --show-origin',
  '-f absent -l',
  '-f absent a.k',
  'a.k',
  'A.K',
  'a.flag',
  'a.none',
  'nodot',
  'r.sub.url',
  '--get a.k ^o',
  '--get a.k !two',
  '--get-all a.k',
  '-z --get-all a.k',
  '--fixed-value --get a.k on',
  '--get a.k (',
  '--get-regexp ^A\\.',
  '--name-only --get-regexp url',
  '--get-regexp a.k e$',
  '--bool a.flag',
  '--int a.size',
  '--type=bool a.path',
  '--bool-or-int a.size',
  '--path a.path',
  '--default 1k --int a.none',
  '--show-scope --get-all a.k',
  '--get',
])('config %s', async (command) => {
  await expectSameAsGit(repo, `config ${command}`, { cwd: 'sub' });
});

test.each([
  'n.k v',
  'a.size -1',
  'a.k v',
  'a.k v ^t',
  '--add a.k v',
  '--replace-all a.k v',
  '--bool n.k yes',
  '--int n.k 1k',
  '--int n.k x',
  '--unset a.k',
  '--unset a.k one',
  '--unset a.none',
  '--unset-all a.k',
  '--unset r.Sub.url',
  '--rename-section r.Sub r.New',
  '--rename-section none n',
  '--remove-section a',
  '--remove-section none',
  '--worktree n.k v',
  '-f sub/file n.k v',
  'nodot v',
  'a.1x v',
])('config %s', async (command) => {
  const [ours, theirs] = [twinOf(repo), twinOf(repo)];
  const args = ['config', ...command.split(' ')];
  const files = ({ path }) =>
    ['.git/config', 'sub/file'].map((name) => readFileSync(join(path, name), 'utf8'));
  expect((await plaitGit(ours, args)).status).toBe(theirs.run(args).status);
  expect(files(ours)).toEqual(files(theirs));
});

test.each([
  ['list --local', '--local -l'],
  ['get a.k', 'a.k'],
  ['get --all --value=o a.k', '--get-all a.k o'],
  ['get --all --show-names --regexp ^r', '--get-regexp ^r'],
  ['set --all --value=^t a.k v', '--replace-all a.k v ^t'],
  ['set --append a.k v', '--add a.k v'],
  ['unset --all a.k', '--unset-all a.k'],
  ['rename-section a b', '--rename-section a b'],
  ['remove-section r.Sub', '--remove-section r.Sub'],
])('config %s is config %s', async (current, older) => {
  const [ours, theirs] = [twinOf(repo), twinOf(repo)];
  expect(await plaitGit(ours, ['config', ...current.split(' ')])).toEqual(
    theirs.run(['config', ...older.split(' ')]),
  );
  expect(ours.git('config', '-l')).toBe(theirs.git('config', '-l'));
});

test('outside a repository only the global file is there', async () => {
  const nowhere = new TestRepository(tempFolder());
  expect((await plaitGit(nowhere, ['config', '--global', 'user.name', 'N'])).status).toBe(0);
  expect(nowhere.git('config', 'user.name')).toBe('N');
  for (const command of ['-c a.b=c config -l', 'config a.b c', 'config --local -l'])
    await expectSameAsGit(nowhere, command);
});
