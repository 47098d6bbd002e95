import { chmodSync, lstatSync, renameSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { switchTrees } from '../../core/worktree/checkout';
import { StatSweep } from '../../core/worktree/stat-sweep';
import { readStatus } from '../../core/worktree/status';
import { expectSameAsGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { widePath, wideRepository } from '../support/wide-tree';
import { inTestWorktree } from '../support/worktree';

test('a tree wide enough for helper threads and bulk writes switches and reports as in Git', async () => {
  const repository = wideRepository(10_000, { next: 30 });
  const [from, to] = repository.git('rev-parse', 'main^{tree}', 'next^{tree}').split('\n');
  inTestWorktree(repository, (worktree) => switchTrees(worktree, { from, to }));
  repository.git('symbolic-ref', 'HEAD', 'refs/heads/next');
  expect(repository.git('diff-index', 'HEAD')).toBe('');

  // The helpers start from the end of the index.
  const folder = join(repository.path, 'package4/module98');
  renameSync(folder, `${folder}-moved`);
  symlinkSync(`${folder}-moved`, folder);
  repository.write({ [widePath(9999)]: 'main 9998\n'.repeat(20), [widePath(9998)]: null });
  chmodSync(join(repository.path, widePath(9997)), 0o755);
  await expectSameAsGit(repository, 'status -s', { env: { GIT_OPTIONAL_LOCKS: '0' } });

  // They begin from the bytes of the index, where that file lists every entry by its whole name.
  const changes = ['add -N new', 'update-index --split-index', 'update-index --index-version 4'];
  repository.write({ new: '' });
  for (const change of availableParallelism() > 1 ? changes : []) {
    repository.git(...change.split(' '));
    const { index, sweep } = inTestWorktree(repository, (it) =>
      StatSweep.withIndex(it.repository, it.root),
    );
    expect(!!sweep, change).toBe(change === changes[0]);
    if (!sweep) continue;
    const at = 39 * 256;
    const { ino } = lstatSync(join(repository.path, index.entries[at].path));
    await expect.poll(() => sweep['isDone'][39], { timeout: 60_000 }).toBe(1);
    expect(sweep.factsAt(at)?.ino).toBe(ino);
  }
});

test('a file too large to read at once is still compared by content', () => {
  const repository = TestRepository.init();
  const content = Buffer.alloc(17 * 2 ** 20);
  repository.commit('large', { touched: content, edited: content });
  repository.write({ touched: content, edited: Buffer.from(content).fill(1, content.length - 1) });
  const { unstaged } = inTestWorktree(repository, readStatus);
  expect(unstaged.map(({ after }) => after.path)).toEqual(['edited']);
});
