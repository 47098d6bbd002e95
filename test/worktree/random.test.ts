import { describe, expect, test } from 'vitest';
import { hasErrorCode } from '../../core/format/errors';
import { parsePathspec } from '../../core/format/patterns/pathspec';
import { updateIndex } from '../../core/store/index-file';
import { applyCheckout, resetToTree, switchTrees } from '../../core/worktree/checkout';
import { planRestore } from '../../core/worktree/checkout-plans';
import { unstagePaths } from '../../core/worktree/staging';
import { expectSameAsGit, plaitGit } from '../support/cli';
import { TestRepository } from '../support/git';
import { seededRandom } from '../support/random';
import {
  filesOf,
  inTestWorktree,
  randomPath,
  scramble,
  seeds,
  stage,
  stateOf,
  twinOf,
} from '../support/worktree';

/** Two commits, `other` and HEAD, then staged and unstaged changes. */
function randomRepository(seed: number, localChanges: number) {
  const random = seededRandom(seed);
  const repository = TestRepository.init();
  scramble(repository, random, 12);
  repository.commit('one');
  repository.git('branch', 'other');
  scramble(repository, random, 5);
  repository.commit('two');
  const rules = ['*.o', 'b/', '/a/b', '!a/a.o', 'a-b/*', '**/c d/a'].filter(() =>
    random.chance(0.3),
  );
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
  expect(ours.git('diff-files', '--name-only')).toBe(
    gits.git('diff', '--name-only', '--no-renames'),
  );
  expect((await plaitGit(ours, ['write-tree'])).stdout.trim()).toBe(gits.git('write-tree'));
}

/** Around a file that became a folder, or the reverse, Git refuses needlessly or drops staged work. */
function localWork(repository: TestRepository) {
  const list = (...args: string[]) =>
    repository
      .git(...args)
      .split('\n')
      .filter(Boolean);
  const records = list('status', '-s', '-uall', '--no-renames').map((line) =>
    line.replaceAll('"', ''),
  );
  const paths = (code: RegExp) => records.filter((it) => code.test(it)).map((it) => it.slice(3));
  const known = ['HEAD', 'other'].flatMap((tree) => list('ls-tree', '-r', '--name-only', tree));
  const nests = (a: string, b: string) => a.startsWith(`${b}/`) || b.startsWith(`${a}/`);
  return {
    files: paths(/^.[MTA?]/),
    entries: list('ls-files', '-s', '-v').filter((line) =>
      paths(/^[MTA]/).includes(line.split('\t')[1]),
    ),
    swapsFileAndFolder: paths(/^([MTA]|.[A?])/).some((path) => known.some((it) => nests(path, it))),
  };
}

describe.each(seeds(5))('seed %i', (seed) => {
  test('status, diff and ls-files print what Git prints', async () => {
    const { repository, random } = randomRepository(seed, 10);
    const paths = [
      randomPath(random).split('/').slice(0, 2).join('/'),
      random.pick(['*.o', 'a*', ':!a', 'b/']),
    ];
    for (const command of [
      'status --ignored',
      'status --porcelain=v2 -b -uall --ignored',
      'status -sz --ignored=matching',
      'diff',
      'diff --cached --raw -p',
      'diff --stat -p -R other',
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
    const local = localWork(repository);
    const { status } = twin.run(['checkout', '-q', 'other']);
    try {
      inTestWorktree(repository, (worktree) => switchTrees(worktree, { from: head, to: other }));
    } catch (error) {
      if (!hasErrorCode(error, 'would-overwrite')) throw error;
      expect(stateOf(repository)).toEqual(before);
      expect(status !== 0 || local.swapsFileAndFolder, error.message).toBe(true);
      return;
    }
    const after = stateOf(repository);
    for (const path of local.files) expect(after.files[path], path).toBe(before.files[path]);
    expect(after.index.split('\n')).toEqual(expect.arrayContaining(local.entries));
    if (local.swapsFileAndFolder) return;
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
      updateIndex(opened, (index) =>
        unstagePaths(opened.objects, index, head, parsePathspec([unstaged])),
      ),
    );
    expect(stateOf(repository).index).toBe(stateOf(twin).index);

    twin.run(['checkout', 'other', '--', restored]);
    inTestWorktree(repository, (worktree) => {
      const request = {
        pathspec: parsePathspec([restored]),
        source: other,
        updatesIndex: true,
        overlay: true,
      };
      updateIndex(worktree.repository, (index) =>
        applyCheckout(worktree, planRestore(worktree, index, request)),
      );
    });
    expect(stateOf(repository).index).toBe(stateOf(twin).index);
    expect(withoutFolders(filesOf(repository))).toEqual(withoutFolders(filesOf(twin)));

    twin.git('reset', '-q', '--hard');
    inTestWorktree(repository, (worktree) => resetToTree(worktree, head));
    await expectSameState(repository, twin);
    repository.git('fsck');
  });
});
