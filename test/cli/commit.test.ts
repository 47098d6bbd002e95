import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { TestRepository } from '../support/git';
import { twinOf } from '../support/worktree';
import { expectSameEffect } from './same-effect';

const history = (repository: TestRepository) => ({
  commit: repository.run(['cat-file', 'commit', 'HEAD']).stdout,
  reflog: repository.run(['log', '-g', '-1', '--format=%H %gs', 'HEAD']).stdout,
  state: readdirSync(join(repository.path, '.git')).filter((name) =>
    /^(MERGE_[HM]|SQUASH|CHERRY|REVERT|sequencer)|lock$/.test(name),
  ),
});

async function expectSameCommit(...args: Parameters<typeof expectSameEffect>) {
  const result = await expectSameEffect(...args);
  expect(history(result.ours), result.label).toEqual(history(result.theirs));
  return result;
}

let start: TestRepository;
beforeAll(() => {
  start = TestRepository.init();
  start.commit('first\n\nwith a body', { a: '1\n', b: '1\n', gone: '1\n', 'dir/c': '1\n' });
  start.write({ a: '2\n' });
  start.git('commit', '-qam', 'second', '--author', 'Other Writer <other@example.com>');
  start.write({ a: '3\n', fresh: 'new\n' });
  start.git('add', 'a', 'fresh');
  start.write({ a: '4\n', b: '2\n', gone: null, 'dir/c': '2\n', template: '\n# hint\nWhy:\n' });
});

const editing = (script: string) => ({ env: { GIT_EDITOR: `sed -i -e '${script}'` } });

describe('commit', () => {
  test.each([
    '-m one -m two -s',
    '-am all',
    '-m only b gone',
    '-m include -i dir',
    '-m typo nowhere',
    '-m both -a b',
    '--amend --no-edit',
    '--amend --only -m reworded --reset-author',
    '--amend -m earlier --date=2001-02-03T04:05:06+0530',
    '-m found --author=other',
    '-C HEAD~1 -q',
    '--fixup HEAD~1 -m more',
    '--squash HEAD -m more',
    '--allow-empty --only -m nothing',
    '--allow-empty-message --message=',
    '--message= -s',
  ])('%s', (flags) => expectSameCommit(start, `commit ${flags}`));

  test.each(['strip', 'whitespace', 'verbatim', 'scissors'])('cleans up by %s', async (mode) => {
    const input = '\n \nsubject \r\n\n\n# note\n\xa0body\t\n\nAcked-by: Someone\n\n; last';
    await expectSameCommit(start, `commit -F - -s --cleanup=${mode}`, { input });
  });

  test.each([
    ['', '1s/^/typed/'],
    [' -v -s', '1s/^/typed/'],
    [' --cleanup=scissors', '1s/^/# kept/'],
    [' -t template', ''],
    [' -t template', 's/Why:/Why: because/'],
    [' -c HEAD~1', '1s/$/ again/'],
    [' --fixup=reword:HEAD~1', 's/body/change/'],
  ])('edits the message with "%s" and %s', (flags, script) =>
    expectSameCommit(start, `commit${flags}`, editing(script)),
  );

  test('follows the comment character and the encoding', async () => {
    await expectSameCommit(start, '-c core.commentChar=; commit -e -m #1 -m ;no', editing(''));
    await expectSameCommit(start, '-c core.commentChar=auto commit -e -m #1', editing(''));
    const input = Buffer.from('caf\xe9\n', 'latin1');
    const encoded = '-c i18n.commitEncoding=ISO-8859-1 commit -qF -';
    const { ours } = await expectSameCommit(start, encoded, { input });
    await expectSameCommit(ours, 'commit -q --amend --no-edit');
  });

  test('starts a history, refuses an empty commit, and works detached and in SHA-256', async () => {
    const repository = TestRepository.init('--object-format=sha256');
    await expectSameCommit(repository, 'commit -m empty', { comparesOutput: false });
    await expectSameCommit(repository, 'commit --amend -m none');
    repository.write({ a: '1\n' });
    repository.git('add', 'a');
    const { ours } = await expectSameCommit(repository, 'commit -m root');
    await expectSameCommit(ours, 'commit -m again');
    ours.git('checkout', '-q', '--detach');
    const amended = await expectSameCommit(ours, 'commit --amend -m detached');
    amended.ours.git('fsck', '--strict');
  });
});

describe('commit concludes what git began', () => {
  let diverged: TestRepository;
  beforeAll(() => {
    diverged = TestRepository.init();
    diverged.commit('base', { a: 'base\n' });
    diverged.git('checkout', '-qb', 'side');
    diverged.commit('side one', { a: 'side\n' });
    diverged.commit('side two', { a: 'side again\n' });
    diverged.git('checkout', '-q', 'main');
    diverged.commit('main one', { a: 'main\n' });
    diverged.commit('main two', { a: 'main again\n' });
  });

  test.each(['merge side', 'merge --squash side', 'cherry-pick side~1 side', 'revert HEAD~1'])(
    '%s',
    async (command) => {
      const repository = twinOf(diverged);
      expect(repository.run(command.split(' ')).status).toBe(1);
      await expectSameCommit(repository, 'commit -m early', { comparesOutput: false });
      repository.write({ a: 'resolved\n' });
      await expectSameCommit(repository, 'commit -m part a');
      await expectSameCommit(repository, 'commit -a --amend --no-edit');
      const { ours } = await expectSameCommit(repository, 'commit -as', editing(''));
      if (!command.startsWith('cherry-pick')) return;
      expect(ours.run(['cherry-pick', '--continue']).status).toBe(1);
      await expectSameCommit(ours, 'commit -a --no-edit');
    },
  );

  test('and records the resolution, which Git then replays', async () => {
    const repository = twinOf(diverged);
    repository.git('config', 'rerere.enabled', 'true');
    repository.run(['merge', 'side']);
    repository.write({ a: 'resolved\n' });
    const { ours } = await expectSameCommit(repository, 'commit -am merged');
    ours.git('reset', '-q', '--hard', 'HEAD~');
    ours.run(['merge', 'side']);
    expect(readFileSync(join(ours.path, 'a'), 'utf8')).toBe('resolved\n');
  });
});

describe('commit hooks', () => {
  const hooks = ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit', 'post-rewrite'];

  test.each(['-m plain', '-am all', '--amend --no-edit b', '-n -m unverified'])(
    'see what they see under Git: %s',
    async (flags) => {
      const repository = twinOf(start);
      const report =
        'echo "${0##*/} $* $GIT_AUTHOR_NAME $GIT_AUTHOR_DATE"; cat; git diff --cached --name-only';
      for (const name of hooks) repository.addHook(name, report);
      repository.addHook(
        'pre-commit',
        `${report}; echo "$GIT_EDITOR"; echo made >made; git add made`,
      );
      repository.addHook('commit-msg', `${report}; echo "Change-Id: 1" >>"$1"`);
      const { actual, expected } = await expectSameCommit(repository, `commit ${flags}`);
      expect(actual.stderr).toContain('post-commit');
      expect(actual.stderr).toBe(expected.stderr);
    },
  );

  test.each(hooks.slice(0, 4))(
    'a failing %s has the effect that it has under Git',
    async (name) => {
      const repository = twinOf(start);
      repository.addHook(name, 'echo no >&2; exit 3');
      const { ours, actual } = await expectSameCommit(repository, 'commit -am precious');
      expect(actual.stderr).toContain('no\n');
      const file = join(ours.path, '.git/COMMIT_EDITMSG');
      if (name !== 'pre-commit')
        expect(existsSync(file) && readFileSync(file, 'utf8')).toBe('precious\n');
    },
  );
});
