import { beforeAll, expect, test } from 'vitest';
import { plaitGit } from '../../support/cli';
import type { TestRepository } from '../../support/git';
import { copyOf, isRebasing, Pair, project, rebaseWith, textOf, withList } from './support';

let start: TestRepository;
beforeAll(() => void (start = project()));

test('like Git, abort and skip overwrite no untracked file', async () => {
  const git = copyOf(start);
  git.commit('Remove the notes', { notes: null, f: 'other\n' });
  await rebaseWith('plait', git, '-i main', withList('pick topic'));
  git.write({ notes: 'mine\n', a: 'mine\n' });
  expect((await rebaseWith('plait', git, '--skip')).stderr).toContain("in the way: 'notes'");
  expect((await rebaseWith('plait', git, '--abort')).stderr).toContain("in the way: 'a'");
  expect(git.git('status', '-s')).toBe('UU f\nD  notes\n?? a\n?? notes');
  // Nothing is lost where the file is the very one that is wanted.
  git.write({ a: 'a\nmore\n' });
  expect((await rebaseWith('plait', git, '--abort')).status).toBe(0);
  expect(git.git('status', '-sb')).toBe('## topic\n?? notes');
});

test('an abort keeps commits that the branch has gained meanwhile', async () => {
  const git = copyOf(start);
  await rebaseWith('plait', git, '-i main', withList('break'));
  git.git('checkout', '-q', 'topic');
  const later = git.commit('Made with the rebase forgotten', { later: 'later\n' });
  expect((await rebaseWith('plait', git, '--abort')).stderr).toContain('topic has moved');
  expect([git.git('rev-parse', 'topic'), git.git('status', '-sb')]).toEqual([later, '## topic']);
  expect(isRebasing(git)).toBe(false);
});

test('what is committed while the list is being edited stays', async () => {
  const git = copyOf(start);
  const moving = { GIT_SEQUENCE_EDITOR: 'git branch -f stacked main; :' };
  const { stderr } = await rebaseWith('plait', git, '-i --empty=drop --update-refs calm', moving);
  expect(stderr).toContain('stacked has moved');
  expect(git.git('rev-parse', 'stacked')).toBe(git.git('rev-parse', 'main'));
  git.git('checkout', '-q', '--detach');
  const committing = { GIT_SEQUENCE_EDITOR: 'git commit -q --allow-empty -m Later; :' };
  expect((await rebaseWith('plait', git, '-i calm', committing)).stderr).toContain('has moved');
  expect(git.git('log', '-1', '--format=%s')).toBe('Later');
});

test('a stacked branch does not move under another worktree', async () => {
  const git = copyOf(start);
  git.git('worktree', 'add', '-q', '../other', 'stacked');
  const list = withList('pick one', 'update-ref refs/heads/stacked');
  expect((await rebaseWith('plait', git, '-i calm', list)).stderr).toContain('checked out');
  expect(git.git('rev-parse', 'stacked')).toBe(git.git('rev-parse', 'three'));
});

test('a command is rescheduled when it fails, and when it leaves changes', async () => {
  const pair = new Pair(start);
  const command = 'test -e .git/fixed && echo more >>notes';
  await pair.same(['--reschedule-failed-exec', '-x', command, 'calm']);
  pair.both((git) => git.write({ '.git/fixed': '' }));
  await pair.same('--continue');
  pair.expectSameText('.git/rebase-merge/git-rebase-todo');
  expect(textOf(pair.ours, '.git/rebase-merge/git-rebase-todo')).toMatch(/^exec/);
});

test('an amend carries notes as Git does', async () => {
  const pair = new Pair(start);
  pair.both((git) => git.git('notes', 'add', '-m', 'Reviewed'));
  const amend = ['-c', 'notes.rewriteRef=refs/notes/*', 'commit', '--amend', '-m', 'Amended'];
  pair.judge.git(...amend);
  await plaitGit(pair.ours, amend);
  expect(pair.ours.git('notes', 'show')).toBe('Reviewed');
  const logOf = (git) => git.git('log', '--format=%T %s', 'refs/notes/commits');
  expect(logOf(pair.ours)).toBe(logOf(pair.judge));
});

test('an autostash keeps a new file that only the index has', async () => {
  const pair = new Pair(start);
  pair.both((git) => {
    git.write({ fresh: 'only staged\n' });
    git.git('add', 'fresh');
    git.write({ fresh: null });
  });
  await pair.same('--autostash calm');
  expect(pair.ours.git('show', ':fresh')).toBe('only staged');
});
