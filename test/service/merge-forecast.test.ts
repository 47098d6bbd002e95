import { expect, test } from 'vitest';
import { forecastMerge } from '../../core/service/merging/forecasts';
import { forkedProject } from '../support/forked-project';
import { filesIn } from '../support/snapshot';
import { inTestWorktree } from '../support/worktree';

test('a forecast names the files that git leaves in conflict, and writes and runs nothing', () => {
  const git = forkedProject();
  git.git('checkout', '-q', 'topic');
  git.commit('More', { notes: null, both: 'theirs\n', 'a/b': 'b\n' });
  git.git('checkout', '-q', 'main');
  git.commit('Other', {
    notes: 'edited\n',
    both: 'ours\n',
    a: 'a\n',
    '.gitattributes': 'f merge=own\n',
  });
  git.git('config', 'merge.own.driver', 'touch ran; false');
  git.write({ g: 'untracked\n' });
  const before = filesIn(git.path);
  const { conflicts, obstacles } = inTestWorktree(git, ({ repository }) =>
    forecastMerge(repository, { sources: ['refs/heads/topic'] }, () => {}),
  );
  expect(filesIn(git.path)).toEqual(before);
  expect(obstacles).toEqual([{ path: 'g', reason: 'untracked' }]);
  expect(conflicts.map(({ kind }) => kind)).toEqual([
    'file/folder',
    'add/add',
    'driver-not-run',
    'modify/delete',
  ]);
  git.write({ g: null });
  git.run(['merge', 'topic']);
  expect(conflicts.map(({ path }) => path).join('\n')).toBe(
    git.git('diff', '--name-only', '--diff-filter=U'),
  );
});
