import { join } from 'node:path';
import { expect, test } from 'vitest';
import { refFiles, twinOf } from '../store/support';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';

const repo = TestRepository.init();
repo.commit('one', { message: 'from a file' });
repo.git('checkout', '-q', '-b', 'topic');
repo.commit('two');
repo.git('checkout', '-q', 'main');
repo.git('symbolic-ref', 'refs/alias', 'refs/heads/topic');
repo.git('symbolic-ref', 'refs/chain', 'refs/alias');
const zero = '0'.repeat(40);

async function expectSameEffect(command: string, input = '') {
  const [ours, theirs] = [twinOf(repo), twinOf(repo)];
  const actual = await plaitGit(ours, command.split(' '), { input });
  const expected = theirs.run(command.split(' '), { input });
  expect(actual.stderr).not.toContain('bug of its own');
  expect([actual.status, actual.stdout], actual.stderr + expected.stderr).toEqual([
    expected.status,
    expected.stdout,
  ]);
  expect(refFiles(join(ours.path, '.git'))).toEqual(refFiles(join(theirs.path, '.git')));
}

test.each([
  'update-ref refs/heads/new topic',
  'update-ref -m why HEAD topic main',
  'update-ref HEAD topic topic',
  'update-ref HEAD main',
  'update-ref --no-deref HEAD topic',
  'update-ref --create-reflog refs/chain main',
  '-c core.logAllRefUpdates=false update-ref refs/heads/new topic',
  '-c core.logAllRefUpdates=always update-ref refs/tags/new topic',
  `update-ref refs/heads/topic main ${zero}`,
  `update-ref refs/heads/topic ${zero}`,
  'update-ref refs/heads/new nonsense',
  'update-ref refs/heads/a..b main',
  'update-ref -d refs/heads/topic',
  'update-ref -d refs/heads/topic main',
  'update-ref -d refs/heads/absent',
  'update-ref -d HEAD',
  'update-ref -d --no-deref refs/alias',
  'update-ref HEAD',
  'symbolic-ref HEAD',
  'symbolic-ref --short refs/chain',
  'symbolic-ref --no-recurse refs/chain',
  'symbolic-ref refs/heads/main',
  'symbolic-ref -q refs/heads/main',
  'symbolic-ref HEAD refs/heads/topic',
  'symbolic-ref -m why HEAD refs/heads/unborn',
  'symbolic-ref HEAD topic',
  'symbolic-ref -d refs/alias',
  'symbolic-ref -d refs/heads/topic',
  'symbolic-ref -d HEAD',
])('%s', (command) => expectSameEffect(command));

test.each([
  'create refs/heads/a topic\nupdate "refs/heads/m\\141in" topic main\ndelete refs/heads/topic\n',
  'create refs/heads/a topic\nverify refs/heads/topic main\n',
  'verify refs/heads/absent\noption no-deref\nupdate refs/alias main\n',
  'update refs/heads/topic  topic\n',
  'create refs/heads/a main\ncreate refs/heads/a topic\n',
  'start\ncreate refs/heads/a main\nprepare\ncommit\nstart\ncreate refs/heads/b main\nprepare\nabort\n',
  'start\ncreate refs/heads/a main\nprepare\n',
  'prepare\ncreate refs/heads/a main\n',
  'commit\ncreate refs/heads/a main\n',
  'create refs/heads/a main extra\n',
  'delete refs/heads/topic',
  'nonsense\n',
])('update-ref --stdin: %j', (input) => expectSameEffect('update-ref -m why --stdin', input));

test.each([
  'update refs/heads/a\0topic\0\0delete refs/heads/topic\0topic\0verify refs/heads/b\0\0',
  'start\0create refs/heads/a\0main\0commit\0',
  'update refs/heads/a\0topic\0',
  'delete refs/heads/topic',
])('update-ref --stdin -z: %j', (input) => expectSameEffect('update-ref --stdin -z', input));

test.each([
  [
    [],
    'symref-create refs/new refs/heads/main\nsymref-update HEAD refs/heads/topic ref refs/heads/main\nsymref-delete refs/chain\n',
  ],
  [
    ['-z'],
    'symref-delete refs/chain\0symref-update HEAD\0refs/heads/topic\0oid\0main\0symref-update refs/new\0refs/heads/main\0',
  ],
])('symbolic refs change in a transaction %j', async (flags, input) => {
  const twin = twinOf(repo);
  const args = ['update-ref', '--no-deref', '--stdin', ...flags];
  expect(await plaitGit(twin, args, { input })).toMatchObject({ status: 0, stderr: '' });
  const targets = ['HEAD', 'refs/new', 'refs/chain'].map(
    (name) => twin.run(['symbolic-ref', name]).stdout,
  );
  expect(targets).toEqual(['refs/heads/topic\n', 'refs/heads/main\n', '']);
  expect((await plaitGit(twin, args, { input })).status).toBe(128);
});

test.each([
  ['commit-tree main^{tree}', 'no newline'],
  ['commit-tree -p main -p topic -p main -m one -m two main^{tree}', ''],
  ['commit-tree main^{tree} -F message -m last -F -', 'input\n'],
  ['commit-tree main^{tree}', Buffer.from('caf\xe9 and caf\xc3\xa9\n', 'latin1')],
  ['-c i18n.commitEncoding=ISO-8859-1 commit-tree main^{tree}', Buffer.from('caf\xe9\n', 'latin1')],
  ['commit-tree main -m x', ''],
  ['commit-tree main^{tree} -p main^{tree} -m x', ''],
  ['check-ref-format refs/heads/a', ''],
  ['check-ref-format a', ''],
  ['check-ref-format --allow-onelevel --refspec-pattern a*', ''],
  ['check-ref-format --normalize //refs//heads/a', ''],
  ['check-ref-format --branch @{-1}', ''],
  ['check-ref-format --branch -a', ''],
  ['check-ref-format --branch HEAD', ''],
])('%s', async (command, input) => {
  await expectSameAsGit(repo, command, { input });
});
