import { describe, expect, test } from 'vitest';
import { hasErrorCode } from '../../core/format/errors';
import { parsePathspec } from '../../core/format/pathspec';
import { updateIndex } from '../../core/store/index-file';
import { applyCheckout, resetToTree, switchTrees } from '../../core/worktree/checkout';
import { planRestore } from '../../core/worktree/checkout-plans';
import { unstagePaths } from '../../core/worktree/staging';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import { filesOf, inTestWorktree, randomPath, scramble, seeds, stage, stateOf, twinOf } from '../support/worktree';

/** Two commits, `other` and HEAD, then staged and unstaged changes. */
function randomRepository(seed: number, localChanges: number) {
  const random = seededRandom(seed);
  const repository = TestRepository.init();
  scramble(repository, random, 12);
  repository.commit('one');
  repository.git('branch', 'other');
  scramble(repository, random, 5);
  repository.commit('two');
  const rules = ['*.o', 'b/', '/a/b', '!a/a.o', 'a-b/*', '**/c d/a'].filter(() => random.chance(0.3));
  repository.write({ '.git/info/exclude': rules.join('\n') });
  scramble(repository, random, random.below(localChanges));
  repository.git('add', '-A');
  scramble(repository, random, random.below(localChanges));
  if (random.chance(0.2)) repository.run(['add', '-N', '--ignore-removal', '.']);
  const [head, other] = repository.git('rev-parse', 'HEAD^{tree}', 'other^{tree}').split('\n');
  return { repository, random, head, other };
}

const withoutFolders = (files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !path.endsWith('/')));

async function expectSameState(ours: TestRepository, gits: TestRepository) {
  const [actual, expected] = [stateOf(ours), stateOf(gits)];
  expect(actual.index).toBe(expected.index);
  expect(withoutFolders(actual.files)).toEqual(withoutFolders(expected.files));
  expect(ours.git('diff-files', '--name-only')).toBe(gits.git('diff', '--name-only', '--no-renames'));
  expect((await plaitGit(ours, ['write-tree'])).stdout.trim()).toBe(gits.git('write-tree'));
}

describe.each(seeds(12))('seed %i', (seed) => {
  test('status and ls-files print what Git prints', async () => {
    const { repository, random } = randomRepository(seed, 10);
    const paths = [randomPath(random).split('/').slice(0, 2).join('/'), random.pick(['*.o', 'a*', ':!a', 'b/'])];
    for (const command of [
      'status --ignored',
      'status --porcelain=v2 -b -uall --ignored',
      'status -sz --ignored=matching',
      'ls-files -t -o -d -m --exclude-standard',
      'ls-files -o --directory --exclude-standard',
      ['status', '-s', '-uall', ...paths],
      ['status', '-s', paths[0]],
    ]) {
      await expectSameAsGit(repository, command, { env: { GIT_OPTIONAL_LOCKS: '0' } });
    }
  });

  test('a switch ends as Git ends it, or is refused with nothing changed', async () => {
    const { repository, head, other } = randomRepository(seed, 3);
    const twin = twinOf(repository);
    const before = stateOf(repository);
    const { status } = twin.run(['checkout', '-q', 'other']);
    try {
      inTestWorktree(repository, (worktree) => switchTrees(worktree, { from: head, to: other }));
    } catch (error) {
      if (!hasErrorCode(error, 'would-overwrite')) throw error;
      expect(stateOf(repository)).toEqual(before);
      // Git goes ahead over a staged file in the way of a folder, or the reverse, and loses it.
      const after = filesOf(twin);
      const isLostByGit = (path: string) => after[path] !== before.files[path] || !twin.git('ls-files').split('\n').includes(path);
      expect(status !== 0 || error.data.paths.every(isLostByGit), error.message).toBe(true);
      return;
    }
    expect(status).toBe(0);
    await expectSameState(repository, twin);
  });

  test('staging, unstaging, restoring and resetting end as Git ends them', async () => {
    const { repository, random, head, other } = randomRepository(seed, 8);
    const twin = twinOf(repository);
    const [added, unstaged, restored] = [1, 2, 3].map(() => random.pick(['a*', 'b*', '*.o', '.']));
    if (twin.run(['add', added]).status === 0) stage(repository, [added]);
    else for (const each of [twin, repository]) each.git('add', '-A');
    await expectSameState(repository, twin);

    twin.git('reset', '-q', '--', unstaged);
    inTestWorktree(repository, ({ repository: opened }) =>
      updateIndex(opened, (index) => unstagePaths(opened.objects, index, head, parsePathspec([unstaged]))),
    );
    expect(stateOf(repository).index).toBe(stateOf(twin).index);

    twin.run(['checkout', 'other', '--', restored]);
    inTestWorktree(repository, (worktree) => {
      const request = { pathspec: parsePathspec([restored]), source: other, updatesIndex: true, overlay: true };
      updateIndex(worktree.repository, (index) => applyCheckout(worktree, planRestore(worktree, index, request)));
    });
    expect(stateOf(repository).index).toBe(stateOf(twin).index);
    expect(withoutFolders(filesOf(repository))).toEqual(withoutFolders(filesOf(twin)));

    twin.git('reset', '-q', '--hard');
    inTestWorktree(repository, (worktree) => resetToTree(worktree, head));
    await expectSameState(repository, twin);
    repository.git('fsck');
  });
});
