import { expect, test } from 'vitest';
import { assertNoOperation, operationsInProgress } from '../../core/operations/in-progress';
import { TestRepository } from '../support/git';
import { opened } from '../support/opened';

function diverged() {
  const git = TestRepository.init();
  git.commit('Base', { a: 'base\n' });
  git.git('switch', '-qc', 'side');
  const first = git.commit('Side one', { a: 'side\n' });
  const second = git.commit('Side two', { b: 'side\n' });
  git.git('switch', '-q', 'main');
  return { git, first, second, main: git.commit('Main', { a: 'main\n' }) };
}

test('reads each operation that Git has begun', () => {
  const { git, first, second, main } = diverged();
  const rebase = { kind: 'rebase', branch: 'refs/heads/side', onto: main, step: 1, total: 2 };
  const cases = [
    [['merge', 'side'], { kind: 'merge', heads: [second] }],
    [['cherry-pick', first], { kind: 'cherry-pick', commit: first }],
    [['revert', first], { kind: 'revert', commit: first }],
    [['am'], { kind: 'am', step: 1, total: 1 }],
    [['rebase', 'main', 'side'], rebase],
    [['rebase', '--apply', 'main', 'side'], rebase],
  ] as const;
  const patch = git.git('format-patch', '--stdout', '-1', first);
  for (const [args, expected] of cases) {
    git.run([...args], { input: args[0] === 'am' ? patch : '' });
    expect(opened(git, operationsInProgress)).toEqual([expected]);
    git.git(args[0], '--abort');
    expect(opened(git, operationsInProgress)).toEqual([]);
  }
});

test('a series stays in progress between its steps, and a bisect bars nothing', () => {
  const { git } = diverged();
  const assertFree = () => opened(git, (it) => assertNoOperation(it, 'switch branches'));
  git.git('bisect', 'start');
  expect(assertFree).not.toThrow();
  git.run(['cherry-pick', 'main..side']);
  git.commit('Resolved', { a: 'both\n' });
  expect(opened(git, operationsInProgress)).toEqual([
    { kind: 'cherry-pick', commit: null },
    { kind: 'bisect', start: 'main' },
  ]);
  expect(assertFree).toThrow(
    'A cherry-pick is in progress. Finish or abort it before you switch branches.',
  );
});
